"""A piecewise-linear clock error, with steps, from measured offsets among which some are wild."""

from __future__ import annotations

from itertools import combinations, pairwise
from typing import NamedTuple

import numpy as np

from rfgui.model.clock import ClockCorrection
from rfgui.model.table import Array

_SEEDS = 5
_LEAST_STEADY, _LEAST_DRIFTING = 3, 5
_FASTEST_DRIFT = 30 / 86_400
"""In seconds per second: half a minute a day."""


class Stretch(NamedTuple):
    """The offsets at `members` lie on a line that has `offset_s` at `time_s`.

    Late is positive, and `rate` is in seconds per second.
    """

    members: Array
    time_s: float
    offset_s: float
    rate: float

    def at(self, time_s: Array | float) -> Array:
        return np.asarray(self.offset_s + self.rate * (time_s - self.time_s))


def stretches(times_s: Array, offsets_s: Array, tolerance_s: float) -> list[Stretch]:
    """From the earliest offset on, the longest line that most offsets follow; then the next."""
    found, first = [], 0
    while first <= len(times_s) - _LEAST_STEADY:
        seeds = range(first, min(first + _SEEDS, len(times_s)))
        starts = [[seed] for seed in seeds] + [list(pair) for pair in combinations(seeds, 2)]
        lines = [_grown(times_s, offsets_s, first, np.array(start), tolerance_s) for start in starts]
        lines = [s for s in lines if len(s.members) >= (_LEAST_DRIFTING if s.rate else _LEAST_STEADY)]
        if lines := [line for line in lines if line.members[0] == first]:
            # A slope must earn its place, or it would join the two sides of a small step.
            found.append(max(lines, key=lambda line: len(line.members) - 1.5 * bool(line.rate)))
            first = found[-1].members[-1]
        first += 1
    return found


def correction(
    lines: list[Stretch], times_s: Array, span_s: tuple[float, float], least_s: float
) -> ClockCorrection:
    """Stretches meet in a step half-way between them. One that stays within `least_s` is taken as right."""
    joins_s = [(times_s[a.members[-1]] + times_s[b.members[0]]) / 2 for a, b in pairwise(lines)]
    edges_s = np.round([span_s[0] - 1, *joins_s, span_s[1] + 1])
    points: list[tuple[float, float]] = []
    for at, line in enumerate(lines):
        wrong = largest_s(line, times_s) >= least_s
        points += [(time, round(float(line.at(time)), 2) * wrong + 0.0) for time in edges_s[at : at + 2]]
    points = list(dict.fromkeys(points))
    level = [
        0 < k < len(points) - 1 and points[k - 1][1] == p[1] == points[k + 1][1] for k, p in enumerate(points)
    ]
    return ClockCorrection.through(point for point, idle in zip(points, level, strict=True) if not idle)


def largest_s(line: Stretch, times_s: Array) -> float:
    return float(np.abs(line.at(times_s[line.members])).max())


def _grown(times_s: Array, offsets_s: Array, first: int, members: Array, tolerance_s: float) -> Stretch:
    line = _line(times_s, offsets_s, members, tolerance_s)
    for _ in range(12):
        near = np.abs(offsets_s[first:] - line.at(times_s[first:])) <= tolerance_s
        # It ends before three misses in a row, which could be a stretch of their own.
        missed = np.flatnonzero(np.convolve(~near, np.ones(_LEAST_STEADY), "valid") == _LEAST_STEADY)
        members = first + np.flatnonzero(near[: missed[0] if len(missed) else None])
        if not len(members) or np.array_equal(members, line.members):
            return line._replace(members=members)
        line = _line(times_s, offsets_s, members, tolerance_s)
    return line


def _line(times_s: Array, offsets_s: Array, members: Array, tolerance_s: float) -> Stretch:
    times_s, offsets_s = times_s[members], offsets_s[members]
    since_s = times_s - times_s.mean()
    rate = float(since_s @ offsets_s / (since_s @ since_s)) if since_s.any() else 0.0
    if abs(rate) * np.ptp(times_s) <= tolerance_s or abs(rate) > _FASTEST_DRIFT:
        return Stretch(members, times_s.mean(), float(np.median(offsets_s)), 0.0)
    return Stretch(members, times_s.mean(), offsets_s.mean(), rate)
