"""The synthetic surveys of the reference data, made once in a test run and shared by its workers."""

import json
import subprocess
import sys
import tempfile
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import pytest

from tests.cli.runner import cli


class MadeSurvey(NamedTuple):
    """`session` holds the recordings of `raw`, processed by the default recipe. Copy it before saving."""

    raw: Path
    session: Path
    truth: dict


@pytest.fixture(scope="session")
def made_survey(reference_data, tmp_path_factory, worker_id):
    """By name: crust (a flat Moho 35 km below sea level), slab60 or subduction."""
    base = tmp_path_factory.getbasetemp()
    common = base if worker_id == "master" else base.parent

    def make(name, folder):
        maker, table = (
            reference_data / "tools/make_survey.py",
            reference_data / f"reference/survey_{name}.npz",
        )
        subprocess.run([sys.executable, maker, table, folder / "raw"], check=True, capture_output=True)
        with pytest.MonkeyPatch.context() as patch:
            patch.setenv("RFGUI_HOME", str(tmp_path_factory.mktemp("home")))
            cli("import", folder / "survey.h5", folder / "raw")
            cli("process", folder / "survey.h5")

    def made(name):
        folder = common / f"survey_{name}"
        if not folder.exists():
            draft = Path(tempfile.mkdtemp(dir=common))
            make(name, draft)
            with suppress(OSError):  # Another worker was first.
                draft.rename(folder)
        truth = json.loads((folder / "raw/truth.json").read_text())
        return MadeSurvey(folder / "raw", folder / "survey.h5", truth)

    return made
