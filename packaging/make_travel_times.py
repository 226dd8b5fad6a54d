"""Write resources/travel_times.npz: the first P, PP and PKIKP arrivals of ak135, from ObsPy's TauP.

Run it from anywhere: python packaging/make_travel_times.py
"""

from pathlib import Path

import numpy as np
from obspy.taup import TauPyModel
from obspy.taup.seismic_phase import SeismicPhase

TAUP_NAMES = {"P": "P", "PP": "PP", "PKP": "PKIKP"}
DISTANCES_DEG = np.linspace(0, 180, 361)
# Travel time has a kink where the source crosses a discontinuity, so each of those is a node.
DEPTHS_KM = np.union1d([10, 20, 35, 210, 410, 660], np.arange(0, 801, 25)).astype(float)


def first_arrivals(phase: SeismicPhase) -> np.ndarray:
    """Time in s and ray parameter in s/rad at each distance, between the rays that TauP has traced."""
    wanted = np.radians(DISTANCES_DEG)[:, None]
    near, far = phase.dist[:-1], phase.dist[1:]
    with np.errstate(divide="ignore", invalid="ignore"):
        part = (wanted - near) / (far - near)
    part[~((part >= -1e-9) & (part <= 1 + 1e-9))] = np.nan
    parameter = phase.ray_param[:-1] + part * np.diff(phase.ray_param)
    # The ray parameter is the slope of the travel-time curve: integrate it from both ends and blend.
    from_near = phase.time[:-1] + (wanted - near) * (phase.ray_param[:-1] + parameter) / 2
    from_far = phase.time[1:] + (wanted - far) * (phase.ray_param[1:] + parameter) / 2
    time = (1 - part) * from_near + part * from_far
    first = np.argmin(np.nan_to_num(time, nan=np.inf), axis=1)
    return np.array([time, parameter])[:, np.arange(len(wanted)), first]


def main() -> None:
    model = TauPyModel("ak135").model
    tables = {}
    for name, taup_name in TAUP_NAMES.items():
        rows = [first_arrivals(SeismicPhase(taup_name, model.depth_correct(depth))) for depth in DEPTHS_KM]
        time_s, parameter_s_rad = np.swapaxes(rows, 0, 1)
        tables[name] = np.array([time_s, parameter_s_rad / model.radius_of_planet], np.float32)
    target = Path(__file__).resolve().parent.parent / "resources" / "travel_times.npz"
    np.savez_compressed(target, distance_deg=DISTANCES_DEG, depth_km=DEPTHS_KM, **tables)


if __name__ == "__main__":
    main()
