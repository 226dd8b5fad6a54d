"""Ps moveout: stretching receiver functions to the delays of a reference slowness."""

from __future__ import annotations

import numpy as np

from rfgui.model.table import Array
from rfgui.model.velocity import EARTH_RADIUS_KM, KM_PER_DEGREE, VelocityModel

REFERENCE_SLOWNESS_S_KM = 6.4 / KM_PER_DEGREE

# Fine in the crust, and deep enough for the longest window.
_DEPTH_KM = np.concatenate([np.arange(0, 100, 0.5), np.arange(100, 2001, 5.0)])


def ps_delays_s(slowness_s_km: Array, model: VelocityModel, depth_km: Array) -> Array:
    """(rays, depths): ∫(ηs − ηp)dz on the sphere, from the first depth down. NaN once P has turned."""
    middle_km = (depth_km[1:] + depth_km[:-1]) / 2
    vp, vs = model.at(middle_km)
    horizontal = slowness_s_km[:, None] * EARTH_RADIUS_KM / (EARTH_RADIUS_KM - middle_km)
    with np.errstate(invalid="ignore"):
        per_km = np.sqrt(vs**-2 - horizontal**2) - np.sqrt(vp**-2 - horizontal**2)
    return np.pad(np.cumsum(per_km * np.diff(depth_km), axis=1), ((0, 0), (1, 0)))


def move_out(traces: Array, time_s: Array, slowness_s_km: Array, model: VelocityModel) -> Array:
    """`traces` (records, components, samples) as if they had arrived at 6.4 s/deg.

    Lags before zero stay. Those that a record cannot supply, past its end or its ray's turning, are zero.
    """
    delays_s = ps_delays_s(np.append(slowness_s_km, REFERENCE_SLOWNESS_S_KM), model, _DEPTH_KM)
    reached = np.isfinite(delays_s) & np.isfinite(delays_s[-1])
    late = int(np.searchsorted(time_s, 0))
    moved = traces.astype(np.float32)
    for record, (own_s, valid) in enumerate(zip(delays_s[:-1], reached[:-1], strict=True)):
        from_s = np.interp(time_s[late:], delays_s[-1, valid], own_s[valid], right=np.inf)
        for component, trace in enumerate(traces[record]):
            moved[record, component, late:] = np.interp(from_s, time_s, trace, right=0)
    return moved
