"""From raw synthetic recordings to the dip, direction and depth of their deepest interface."""

import shutil

import pytest

from tests.cli.runner import cli


@pytest.mark.parametrize("survey", ["crust", "slab60", "subduction"])
def test_the_scan_finds_the_true_interface_unaided(made_survey, tmp_path, survey):
    _, session, truth = made_survey(survey)
    session, model = shutil.copy(session, tmp_path), tmp_path / "above.txt"
    *above, below = truth["layers"]
    model.write_text("top vp vs\n" + "".join("{top_km} {vp} {vs}\n".format(**layer) for layer in above))
    line = "--start {},{} --end 10.2,-83.31".format(*truth["anchor"])
    best = cli(f"dip-scan {line} --vp-below {below['vp']} --depth 20:120 --model", model, session).rows[0]
    assert float(best["dip_deg"]) == pytest.approx(below["dip"], abs=2)
    assert float(best["dip_direction_deg"]) == pytest.approx(below["dip_direction"], abs=10)
    assert float(best["depth_km"]) == pytest.approx(below["top_km"], abs=3)
