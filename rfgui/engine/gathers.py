"""Receiver functions side by side, singly or in bins, with their stack."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

import numpy as np

from rfgui.model.progress import Progress
from rfgui.model.receiver_functions import Measures, ReceiverFunctions
from rfgui.model.session import Session
from rfgui.model.table import Array
from rfgui.model.velocity import VelocityModel
from rfgui.model.verdicts import Status, Verdicts
from rfgui.receiver.filters import lowpass
from rfgui.receiver.moveout import move_out
from rfgui.receiver.stacks import Stacks, overlapping_bins

_BLOCK_TRACES = 256
_DAY_S = 86400.0
_BIN_STEPS = {"backazimuth": 5.0, "slowness": 0.001, "distance": 2.0, "snr": 0.05}
"""In degrees, s/km, degrees and decades. A bin reaches two steps to each side."""
_TIME_BINS = 60


@dataclass(frozen=True)
class GatherOptions:
    """Bins overlap along `order` and hold kept records only. Moveout is for Ps, to 6.4 s/deg."""

    order: Literal["backazimuth", "slowness", "distance", "time", "snr"] = "backazimuth"
    binned: bool = False
    moveout: bool = True
    lowpass_s: float = 0


@dataclass(frozen=True, eq=False)
class Gather:
    """`radial` and `transverse` are (traces, samples), in order; `members` are the record rows behind each.

    A bin's back-azimuth, distance and slowness are weighted means, except that bins by back-azimuth give
    their centre. The stacks are weighted means of the `stack_count` kept records, each counted once.
    """

    time_s: Array
    radial: Array
    transverse: Array
    members: list[Array]
    status: Array
    backazimuth_deg: Array
    distance_deg: Array
    slowness_s_km: Array
    radial_stack: Array
    transverse_stack: Array
    stack_count: int
    options: GatherOptions


def build_gather(
    session: Session, rows: Array, options: GatherOptions, model: VelocityModel, progress: Progress
) -> Gather:
    """Of `rows`, those without a receiver function are left out, which may leave a gather of no traces."""
    records, rfs = session.survey.records, session.rfs or _no_receiver_functions(session)
    verdicts = Verdicts(session)
    rows = np.unique(np.asarray(rows, np.int64))
    rows = rows[(verdicts.measures.waveform_row[rows] >= 0) & (verdicts.status[rows] != Status.FAILED)]
    if options.binned:
        rows = rows[verdicts.status[rows] == Status.KEPT]
    keys = _sort_keys(session, verdicts.measures, options)[rows]
    order = np.argsort(keys, kind="stable")
    rows, keys = rows[order], keys[order]

    weights, kept = rfs.measures.weight[rows], np.flatnonzero(verdicts.status[rows] == Status.KEPT)
    centres, bins = _bins(keys, options) if options.binned else (keys, [])
    shape = 2, len(rfs.time_s)
    stacks = Stacks([kept, *bins], weights, shape)
    singles = np.empty((2, 0 if options.binned else len(rows), shape[1]), np.float32)
    for first in range(0, len(rows), _BLOCK_TRACES):
        progress.report(first / len(rows), "Building the gather")
        block = rows[first : first + _BLOCK_TRACES]
        traces = np.stack([rfs.radial[block], rfs.transverse[block]], 1)
        traces = lowpass(traces, rfs.rate_hz, options.lowpass_s)
        if options.moveout:
            traces = move_out(traces, rfs.time_s, records.slowness_s_km[block], model)
        stacks.add(first, traces)
        if not options.binned:
            singles[:, first : first + len(block)] = traces.swapaxes(0, 1)
    means = stacks.means()

    def for_each_trace(values: Array) -> Array:
        if not options.binned:
            return values[rows]
        return np.array([np.average(values[rows[members]], weights=weights[members]) for members in bins])

    if options.order == "backazimuth":
        backazimuth_deg = centres
    elif options.binned:
        directions = for_each_trace(np.exp(1j * np.radians(records.backazimuth_deg)))
        backazimuth_deg = np.angle(directions, deg=True) % 360
    else:
        backazimuth_deg = records.backazimuth_deg[rows]
    radial, transverse = np.ascontiguousarray(means[1:].swapaxes(0, 1)) if options.binned else singles
    return Gather(
        time_s=rfs.time_s,
        radial=radial,
        transverse=transverse,
        members=[rows[members] for members in bins] if options.binned else list(rows[:, None]),
        status=np.full(len(bins), Status.KEPT, np.int8) if options.binned else verdicts.status[rows],
        backazimuth_deg=backazimuth_deg,
        distance_deg=for_each_trace(records.distance_deg),
        slowness_s_km=for_each_trace(records.slowness_s_km),
        radial_stack=means[0, 0],
        transverse_stack=means[0, 1],
        stack_count=len(kept),
        options=options,
    )


def _no_receiver_functions(session: Session) -> ReceiverFunctions:
    window, rate_hz = session.recipe.window, session.survey.waveforms.rate_hz
    none = np.empty((0, round((window.end_s - window.start_s) * rate_hz) + 1), np.float32)
    return ReceiverFunctions(session.recipe, rate_hz, window.start_s, none, none, Measures.of())


def _sort_keys(session: Session, measures: Measures, options: GatherOptions) -> Array:
    records = session.survey.records
    match options.order:
        case "backazimuth":
            return records.backazimuth_deg % 360
        case "slowness":
            return records.slowness_s_km
        case "distance":
            return records.distance_deg
        case "time":
            return session.survey.events.origin_time_s[records.event]
        case "snr":
            return np.log10(np.maximum(measures.snr, 1e-3, dtype=np.float64))


def _bins(keys: Array, options: GatherOptions) -> tuple[Array, list[Array]]:
    if options.order == "time":
        # A deployment lasts weeks or decades, so no fixed step would serve.
        span_s = np.ptp(keys) if len(keys) else 0.0
        return overlapping_bins(keys, max(span_s / _TIME_BINS, _DAY_S))
    return overlapping_bins(keys, _BIN_STEPS[options.order], 360 if options.order == "backazimuth" else 0)
