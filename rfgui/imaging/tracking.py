"""Following an interface across a section from one seed."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from rfgui.imaging.features import Features, find_features, nearest_significant, reach_km
from rfgui.model.horizon import Snap
from rfgui.model.section import Section
from rfgui.model.table import Array

_LEAST_COVERAGE = 0.15
_FADED = 0.2
"""Below this part of the seed's strength, a feature is not followed."""
_STRONG = 1.5
"""Beyond this many times the seed's strength a feature earns no more, so brighter ones do not lure."""
_STEEPEST_DEG = 75.0
_BRIDGE = 2.0
"""The longest weak stretch that is crossed, in smoothing lengths."""
_GATE = 1.0
"""The greatest departure from the predicted depth, in pulse widths."""
_SWERVE_COST = 1.0


@dataclass(frozen=True)
class _Scales:
    """What the tracker measures steps against: the seed's strength, a pulse's width, a lateral length."""

    strength: float
    pulse_km: float
    lateral_km: float


def track(section: Section, distance_km: float, depth_km: float, snap: Snap) -> Features:
    """The features of the interface through the seed, by distance; none if the seed has nothing to snap to.

    Each way from the seed, this is the chain of features that gathers most strength for least swerving.
    Judging whole chains, not single steps, keeps one noisy column from leading the track astray.
    """
    lateral_km = max(section.smoothing_km, 4 * section.column_km, 5.0)
    stride = max(1, int(lateral_km / 6 / section.column_km))
    start = section.column_at(distance_km)
    columns = np.arange(start % stride, len(section.distance_km), stride)
    features = find_features(section, snap, columns)
    features = features.take(features.coverage >= _LEAST_COVERAGE)
    along_km = section.distance_km[features.column_index]
    seed = _seed(features, along_km, section.distance_km[start], depth_km, lateral_km, reach_km(section))
    if seed is None:
        return Features.of()

    strong = features.strength >= features.strength[seed] / 2
    scales = _Scales(features.strength[seed], float(np.median(features.width_km[strong])), lateral_km)
    slope = _slope_at(section, features.take(np.array([seed])), scales)
    alive = features.strength >= _FADED * scales.strength
    rows = [seed]
    for way in (-1, 1):
        ahead = np.flatnonzero(alive & (way * (along_km - along_km[seed]) > 0))[::way]
        ahead = np.append(seed, ahead)
        rows += list(ahead[_best_chain(way * along_km[ahead], features.take(ahead), way * slope, scales)])
    return features.take(np.unique(rows))


def _seed(
    features: Features,
    along_km: Array,
    distance_km: float,
    depth_km: float,
    aside_km: float,
    within_km: float,
) -> int | None:
    """What the seed snaps to, in its own column or else in the closest one that has something."""
    near_km = np.unique(along_km[np.abs(along_km - distance_km) <= aside_km / 2])
    for column_km in near_km[np.argsort(np.abs(near_km - distance_km))]:
        rows = np.flatnonzero(along_km == column_km)
        found = rows[nearest_significant(features.take(rows), depth_km, within_km)]
        if found.size:
            return int(found[0])
    return None


def _slope_at(section: Section, seed: Features, scales: _Scales) -> float:
    """Depth gained per km along the profile: the tilt at which nearby columns look most like the seed's."""
    slopes = np.tan(np.radians(np.linspace(-_STEEPEST_DEG, _STEEPEST_DEG, 61)))
    window_km = seed.depth_km[0] + np.linspace(-1, 1, 15) * seed.width_km[0]
    centre = seed.column_index[0]
    aside_km = section.distance_km - section.distance_km[centre]

    def sampled(column: int, depth_km: Array) -> Array:
        return np.interp(depth_km, section.depth_km, np.nan_to_num(section.amplitude[:, column]), 0, 0)

    pattern, misfit = sampled(centre, window_km), np.zeros(len(slopes))
    for column in np.flatnonzero(np.abs(aside_km) <= scales.lateral_km):
        misfit += ((sampled(column, window_km + slopes[:, None] * aside_km[column]) - pattern) ** 2).sum(
            axis=1
        )
    return float(slopes[misfit.argmin()])


def _best_chain(along_km: Array, features: Features, seed_slope: float, scales: _Scales) -> list[int]:
    """Rows of the best chain that sets out from row 0, with `along_km` increasing.

    Column by column, each feature keeps its best predecessor, and the slope with which that chain arrives.
    """
    depth_km = features.depth_km
    score, slope = np.full(len(features), -np.inf), np.zeros(len(features))
    previous = np.zeros(len(features), int)
    score[0], slope[0] = 0.0, seed_slope
    places_km, starts = np.unique(along_km, return_index=True)
    step_km = np.diff(places_km).min(initial=scales.lateral_km)
    gain = (
        np.minimum(features.strength / scales.strength, _STRONG)
        * features.coverage
        * step_km
        / scales.lateral_km
    )
    for first, end in zip(starts[1:], np.append(starts, len(features))[2:], strict=True):
        oldest = np.searchsorted(along_km, along_km[first] - _BRIDGE * scales.lateral_km)
        live = oldest + np.flatnonzero(np.isfinite(score[oldest:first]))
        if live.size == 0:
            break
        gap_km = along_km[first] - along_km[live]
        miss_km = depth_km[first:end, None] - (depth_km[live] + slope[live] * gap_km)
        swerve = np.abs(miss_km) / scales.pulse_km
        offers = np.where(swerve <= _GATE, score[live] - _SWERVE_COST * swerve**2, -np.inf)
        best, own = offers.argmax(axis=1), np.arange(end - first)
        score[first:end] = offers[own, best] + gain[first:end]
        previous[first:end] = live[best]
        slope[first:end] = slope[live[best]] + miss_km[own, best] / (gap_km[best] + scales.lateral_km)

    chain = [int(score.argmax())]
    while chain[-1] != 0:
        chain.append(int(previous[chain[-1]]))
    return chain
