"""Steps in a line of picks that its dip and its uncertainties do not explain."""

from __future__ import annotations

import numpy as np

from rfgui.model.table import Array

_LEAST_KM = 3.0


def find_jumps(distance_km: Array, depth_km: Array, uncertainty_km: Array) -> Array:
    """Each index i at which the step from pick i to pick i + 1 is a jump. `distance_km` increases.

    It may be a real step, or the tracker changing pulses where it had no rays: the user must judge.
    """
    gap_km, step_km = np.diff(distance_km), np.diff(depth_km)
    slope = step_km / np.maximum(gap_km, 1e-3)
    allowed_km = np.fmax(_LEAST_KM, np.hypot(uncertainty_km[1:], uncertainty_km[:-1]))
    found = []
    for link in np.flatnonzero(np.abs(step_km) > allowed_km):
        around = np.r_[slope[max(link - 3, 0) : link], slope[link + 1 : link + 4]]
        # A dip taken from a few picks is rough, so it excuses a step of up to half as much again.
        dip_km = np.median(around) * gap_km[link] if len(around) else step_km[link]
        if abs(step_km[link] - dip_km) > allowed_km[link] + abs(dip_km) / 2:
            found.append(link)
    return np.array(found, int)
