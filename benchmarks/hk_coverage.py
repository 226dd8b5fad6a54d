"""How often the 95 % intervals of H and κ hold the truth, over noise seeds of a synthetic survey.

Run from the checkout, with RFGUI_REFERENCE_DATA set: python -m benchmarks.hk_coverage [SEEDS]
"""

import csv
import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np


def run(*arguments):
    return subprocess.run(
        [sys.executable, *map(str, arguments)], check=True, capture_output=True, text=True
    ).stdout


def outcomes(seed):
    """For each station: the errors of H and κ, and whether each interval holds the truth."""
    reference = Path(os.environ["RFGUI_REFERENCE_DATA"])
    with tempfile.TemporaryDirectory() as folder:
        raw, session = Path(folder, "raw"), Path(folder, "survey.h5")
        run(reference / "tools/make_survey.py", reference / "reference/survey_crust.npz", raw, "--seed", seed)
        run("-m", "rfgui", "import", session, raw)
        stations = json.loads((raw / "truth.json").read_text())["stations"]
        true_km = {code: 35 + metres / 1000 for code, _, _, metres in stations}
        for row in csv.DictReader(run("-m", "rfgui", "hk", session).splitlines()):
            depth_km = true_km[row["station"]]
            yield (
                abs(float(row["depth_km"]) - depth_km),
                abs(float(row["kappa"]) - 1.75),
                float(row["depth_low_km"]) <= depth_km <= float(row["depth_high_km"]),
                float(row["kappa_low"]) <= 1.75 <= float(row["kappa_high"]),
            )


if __name__ == "__main__":
    seeds = range(100, 100 + int(sys.argv[1] if len(sys.argv) > 1 else 10))
    table = np.array([outcome for seed in seeds for outcome in outcomes(seed)])
    print(f"{len(table)} results; medians {np.median(table[:, 0]):.3f} km and {np.median(table[:, 1]):.4f}")
    print(f"The interval holds H in {table[:, 2].mean():.0%} and κ in {table[:, 3].mean():.0%}")
