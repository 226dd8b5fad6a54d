import json

import pytest
from scipy.io import netcdf_file

from tests.cli.runner import cli

PROFILE = ("--start", "9.19,-83.90", "--end", "10.10,-83.37")


def test_the_flags_and_settings_reach_the_grid(demo_file, tmp_path):
    steering = ("--dip", "20", "--dip-direction", "30", "--vp-below", "8.2")
    settings = ("--set", "steer_below_km=40", "--set", "confidence_percent=95")
    result = cli("section", demo_file, tmp_path / "a.nc", *PROFILE, *steering, *settings)
    assert "steered 20° toward 30° below 40 km, masked under 95 %" in result.err
    with netcdf_file(tmp_path / "a.nc", mmap=False) as file:
        assert json.loads(file.imaging)["vp_below_km_s"] == 8.2
        assert 0 < file.variables["significant"][:].mean() < 1


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (("--dip", "20"), "needs its direction"),
        (("--dip", "95", "--dip-direction", "0"), "from 0 to 85°"),
        (("--set", "compnent=transverse"), "Did you mean component?"),
        (("--set", "mode=SsPp"), "not SsPp"),
    ],
)
def test_a_slip_is_named(demo_file, tmp_path, flags, words):
    assert words in cli("section", demo_file, tmp_path / "a.nc", *PROFILE, *flags, status=1).err
    assert not (tmp_path / "a.nc").exists()
