"""The main job from end to end, against Earths whose Moho is known."""

import numpy as np

import rfgui


def test_the_tracked_moho_of_a_flat_crust_is_level_under_high_and_low_stations(survey_crust, tmp_path):
    model = tmp_path / "crust.txt"
    model.write_text("depth vp vs\n0 6.3 3.6\n35 6.3 3.6\n35 8.0 4.57\n")
    session = rfgui.SessionFile(tmp_path / "crust.h5", create=True)
    session.import_files(survey_crust)
    # From the Pacific foothills over the 3 km high Talamanca range to the Caribbean lowland.
    picks = session.track("Moho", (9.2, -83.9), (10.15, -83.38), seed=(40, 33), width_km=40, model=model)

    assert np.ptp(picks["distance_km"]) > 100
    assert np.abs(picks["depth_km"] - 35).max() < 1
