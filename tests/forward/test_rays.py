import csv
from collections import defaultdict
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from rfgui.forward.layers import Layer
from rfgui.forward.rays import trace_rays
from rfgui.model.errors import RfguiError


def wedge(dip_deg, direction_deg=90.0):
    return [Layer(7.0, 4.0, 2900), Layer(8.0, 4.57, 3300, 80.0, dip_deg, direction_deg)]


MODELS = {
    "flat": [Layer(6.3, 3.7, 2700), Layer(7.2, 4.1, 2900, 17.0), Layer(8.0, 4.57, 3300, 35.0)],
    "dip20": wedge(20.0),
    "dip60": wedge(60.0),
}


def raysum_arrivals():
    """Raysum's rows, with the two shear waves of each path together."""
    lines = Path(__file__).with_name("raysum_arrivals.csv").read_text(encoding="utf-8").splitlines()
    groups = defaultdict(list)
    for row in csv.DictReader(lines[1:]):
        key = (
            row["model"],
            float(row["backazimuth"]),
            float(row["slowness_s_km"]),
            row["path"].replace("T", "S"),
        )
        groups[key].append([float(row[name] or "nan") for name in ("delay_s", "z", "n", "e")])
    return [(*key, rows[0][0], np.sum(rows, axis=0)[1:]) for key, rows in groups.items()]


@pytest.mark.parametrize(("model", "backazimuth", "slowness", "path", "delay_s", "motion"), raysum_arrivals())
def test_arrivals_match_raysum(model, backazimuth, slowness, path, delay_s, motion):
    arrivals = trace_rays(MODELS[model], backazimuth, slowness, multiples=True)
    index = arrivals.paths.index(path)
    ours = arrivals.displacement[0, index] / arrivals.displacement[0, 0, 0]
    assert arrivals.delay_s[0, index] == pytest.approx(delay_s, abs=1e-3)
    if np.isnan(motion).any():
        assert np.abs(ours.imag).max() > 1e-6
    else:
        np.testing.assert_allclose(ours, motion, atol=2e-4)


def test_flat_delays_count_from_the_stations_height():
    arrivals = trace_rays(wedge(0.0), 200.0, 0.06, (30.0, -12.0, 2.5), multiples=True)
    p, s = 82.5 * np.sqrt(np.array([7.0, 4.0]) ** -2 - 0.06**2)
    delays = dict(zip(arrivals.paths, arrivals.delay_s[0], strict=True))
    expected = {"1P0S": s - p, "1P0P0p0S": s + p, "1P0P0s0S": 2 * s, "1P0S0p0S": 2 * s, "1P0S0s0S": 3 * s - p}
    assert {path: delays[path] for path in expected} == pytest.approx(expected)


def test_vertical_incidence_follows_the_impedances():
    arrivals = trace_rays(wedge(0.0), 0.0, 0.0, multiples=True)
    upper, lower = 7.0 * 2900, 8.0 * 3300
    direct = 2 * 2 * lower / (upper + lower)
    motion = dict(zip(arrivals.paths, arrivals.displacement[0], strict=True))
    np.testing.assert_allclose(motion["1P0P"], [direct, 0, 0], atol=1e-12)
    np.testing.assert_allclose(
        motion["1P0P0p0P"], [direct * (upper - lower) / (upper + lower), 0, 0], atol=1e-12
    )
    np.testing.assert_allclose(motion["1P0S"], 0, atol=1e-12)


def test_a_half_space_moves_at_wiecherts_apparent_angle():
    z, north, _ = trace_rays([Layer(6.0, 3.5, 2700)], 180.0, 0.07, multiples=True).displacement[0, 0].real
    assert np.arctan2(north, z) == pytest.approx(2 * np.arcsin(0.07 * 3.5))


def test_a_post_critical_shear_wave_has_the_phase_of_a_decaying_p_wave():
    slowness = Layer(7.0, 4.0, 2900).modes(np.array([[0.2, 0.0, 0.0]]), np.array([0.0, 0.0, -1.0]))[0][0, 0]
    assert abs(np.exp(-1j * slowness @ [0.0, 0.0, -10.0])) == pytest.approx(
        np.exp(-10 * np.sqrt(0.04 - 1 / 49))
    )


def test_ps_from_up_dip_reverses_beyond_23_6_degrees():
    east = [trace_rays(wedge(dip), 270.0, 0.05).displacement[0, 1, 2].real for dip in (23.5, 23.7)]
    assert east[0] > 0 > east[1]


def test_a_ray_that_runs_away_from_the_interface_has_no_arrivals():
    arrivals = trace_rays(wedge(75.0), [90.0, 270.0], 0.07)
    assert np.isnan(arrivals.delay_s[0]).all()
    assert not arrivals.displacement[0].any()
    assert arrivals.delay_s[1, 0] == 0


@given(st.floats(0, 35), st.floats(0, 360), st.floats(0, 360), st.floats(0, 0.08), st.floats(-50, 50))
def test_ps_delay_follows_the_closed_form(dip, direction, backazimuth, slowness, north_km):
    layers = wedge(dip, direction)
    delta, alpha, beta = np.radians([dip, direction, backazimuth])
    normal = np.array([np.sin(delta) * np.cos(alpha), np.sin(delta) * np.sin(alpha), np.cos(delta)])
    incident = np.array([-slowness * np.cos(beta), -slowness * np.sin(beta), np.sqrt(1 / 64 - slowness**2)])
    along_squared = 1 / 64 - (incident @ normal) ** 2
    depth_km = 80 + north_km * np.cos(alpha) * np.tan(delta)
    expected = depth_km * np.cos(delta) * (np.sqrt(1 / 16 - along_squared) - np.sqrt(1 / 49 - along_squared))
    assert trace_rays(layers, backazimuth, slowness, (north_km, 0, 0)).delay_s[0, 1] == pytest.approx(
        expected
    )


def test_leaving_weak_paths_keeps_the_strong_ones_as_they_are():
    every = trace_rays(MODELS["flat"], 45.0, 0.05, multiples=True)
    strong = trace_rays(MODELS["flat"], 45.0, 0.05, multiples=True, min_amplitude=0.01)
    assert len(strong.paths) < len(every.paths) == 4 + 4 * (4 + 16)
    loud = np.linalg.norm(every.displacement[0], axis=1) > 0.025
    assert set(np.array(every.paths)[loud]) <= set(strong.paths)
    kept = [every.paths.index(path) for path in strong.paths]
    np.testing.assert_array_equal(strong.displacement, every.displacement[:, kept])


def test_impossible_rays_and_layers_are_refused():
    with pytest.raises(RfguiError, match="slowness"):
        trace_rays(wedge(20.0), 0.0, 6.4)
    with pytest.raises(RfguiError, match="out of order"):
        trace_rays(wedge(60.0), 0.0, 0.05, (0.0, -100.0, 0.0))
    with pytest.raises(RfguiError, match="Vs < Vp"):
        Layer(3.0, 4.0, 2700)
