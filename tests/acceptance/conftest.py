import subprocess
import sys

import pytest


@pytest.fixture(scope="session")
def survey_crust(reference_data, tmp_path_factory):
    """A folder of synthetic raw recordings over a flat Moho 35 km below sea level, with its truth.json."""
    folder = tmp_path_factory.mktemp("survey_crust")
    maker, table = reference_data / "tools/make_survey.py", reference_data / "reference/survey_crust.npz"
    subprocess.run([sys.executable, maker, table, folder], check=True, capture_output=True)
    return folder
