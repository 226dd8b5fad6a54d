"""The surfaces of a session's horizons."""

from __future__ import annotations

from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np

from rfgui.model.errors import RfguiError
from rfgui.model.session import Session

if TYPE_CHECKING:
    from rfgui.imaging.surface import Surface

LEAST_PICKS = 3


def horizon_surface(session: Session, name: str) -> Surface:
    """The smooth surface through a horizon's picks. It is kept, so asking again costs little."""
    if name not in session.horizons:
        known = f"choose {', '.join(session.horizons)}" if session.horizons else "the session has none"
        raise RfguiError(f"There is no horizon named {name}: {known}.")
    rows = [
        (pick.latitude, pick.longitude, pick.depth_km, pick.uncertainty_km)
        for pick in session.picks.values()
        if pick.horizon == name
    ]
    picks = np.array(rows, float).reshape(-1, 4)
    picks = picks[np.isfinite(picks[:, :3]).all(axis=1)]
    if len(picks) < LEAST_PICKS:
        raise RfguiError(f"A surface needs {LEAST_PICKS} picks, and {name} has {len(picks)}: add some.")
    horizon = session.horizons[name]
    return _fitted(picks.tobytes(), horizon.smoothing, horizon.reach_km)


@lru_cache(maxsize=16)
def _fitted(picks: bytes, smoothing: float, reach_km: float) -> Surface:
    from rfgui.imaging.surface import fit_surface

    latitude, longitude, depth_km, uncertainty_km = np.frombuffer(picks).reshape(-1, 4).T
    known = np.isfinite(uncertainty_km)
    usual_km = np.median(uncertainty_km[known]) if known.any() else 1.0
    uncertainty_km = np.where(known, uncertainty_km, usual_km)
    return fit_surface(latitude, longitude, depth_km, uncertainty_km, smoothing, reach_km)
