"""From raw synthetic recordings to the dip, direction and depth of their deepest interface."""

import json
import subprocess
import sys

import pytest

from tests.cli.runner import cli


@pytest.mark.parametrize("survey", ["crust", "slab60", "subduction"])
def test_the_scan_finds_the_true_interface_unaided(reference_data, tmp_path, survey):
    maker, table = reference_data / "tools/make_survey.py", reference_data / f"reference/survey_{survey}.npz"
    raw, session, model = tmp_path / "raw", tmp_path / "survey.h5", tmp_path / "above.txt"
    subprocess.run([sys.executable, maker, table, raw], check=True, capture_output=True)
    cli("import", session, raw)
    cli("process", session)
    truth = json.loads((raw / "truth.json").read_text())
    *above, below = truth["layers"]
    model.write_text("top vp vs\n" + "".join("{top_km} {vp} {vs}\n".format(**layer) for layer in above))
    line = "--start {},{} --end 10.2,-83.31".format(*truth["anchor"])
    best = cli(f"dip-scan {line} --vp-below {below['vp']} --depth 20:120 --model", model, session).rows[0]
    assert float(best["dip_deg"]) == pytest.approx(below["dip"], abs=2)
    assert float(best["dip_direction_deg"]) == pytest.approx(below["dip_direction"], abs=10)
    assert float(best["depth_km"]) == pytest.approx(below["top_km"], abs=3)
