"""Pre-stack depth migration: each receiver function is laid back along its ray and averaged in cells."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numba
import numpy as np

from rfgui.imaging.grid import Grid, choose_grid
from rfgui.imaging.rays import Paths, Rays, trace_paths
from rfgui.model.parallel import map_on_cores
from rfgui.model.profile import Profile, travel
from rfgui.model.progress import Progress
from rfgui.model.section import Imaging, Section
from rfgui.model.table import Array
from rfgui.model.velocity import EARTH_RADIUS_KM, VelocityModel

_BLOCK = 1024
_HITS, _WEIGHT, _WEIGHT2, _AMPLITUDE, _AMPLITUDE2 = range(5)
_FEWEST_TRUSTED_RAYS, _ALWAYS_TRUSTED_RAYS = 3.0, 30.0
_BUSY = 4.0
"""No station outweighs this many ordinary ones, or smoothing would spread it over its neighbours."""
_LOUD = 4.0


@dataclass(frozen=True, eq=False)
class Traces:
    """`read` gives the (rays, samples) of some rows of the rays, on any thread.

    `end_s` is, for each ray, the time past which its trace holds no data.
    """

    read: Callable[[Array], Array]
    start_s: float
    rate_hz: float
    end_s: Array


def loudness_weights(energy: Array) -> Array:
    """1 for ordinary traces, and the inverse variance for those far louder than the median.

    A record with one faulty channel can pass the SNR test on Z, yet outshine a whole array.
    """
    most = _LOUD**2 * np.median(energy)
    return np.divide(most, energy, out=np.ones_like(energy), where=(energy > most) & (most > 0))


def migrate(
    rays: Rays, traces: Traces, model: VelocityModel, profile: Profile, imaging: Imaging, progress: Progress
) -> Section:
    """The weighted mean of Ps amplitudes in the swath, smoothed along the profile by a Gaussian."""
    grid = choose_grid(rays, profile, imaging)
    _, first, station, counts = np.unique(rays.station, True, True, True)
    station_km = np.column_stack(profile.project(rays.latitude[first], rays.longitude[first]))[station]
    most_rays = max(_BUSY * float(np.median(counts)), _ALWAYS_TRUSTED_RAYS)
    weight = rays.weight * np.minimum(1, most_rays / counts)[station]
    shape = (len(grid.distance_km) + 2 * grid.margin, len(grid.depth_km), 5)
    low_km = np.array([-(grid.margin + 0.5) * grid.column_km, -profile.width_km / 2])
    high_km = np.array([low_km[0] + shape[0] * grid.column_km, profile.width_km / 2])

    def stack(rows: Array) -> tuple[Array, Array]:
        block = rays.take(rows)
        paths = trace_paths(block, model, grid.depth_km)
        start_km = station_km[rows]
        end_km, heading = _ends_and_headings(block, paths, start_km, profile)
        near = np.flatnonzero(
            ((np.maximum(start_km, end_km) >= low_km) & (np.minimum(start_km, end_km) <= high_km)).all(axis=1)
        )
        sums = np.zeros(shape)
        if len(near) == 0:
            return sums, near
        crossed = _add_rays(
            np.require(traces.read(rows[near]), np.float32, ["C", "W"]),
            float(traces.start_s),
            float(traces.rate_hz),
            traces.end_s[rows[near]].astype(float),
            paths.delay_s[near],
            paths.offset_km[near],
            start_km[near],
            heading[near],
            weight[rows[near]],
            grid.column_km,
            grid.margin,
            profile.width_km / 2,
            sums,
        )
        return sums, rows[near[crossed]]

    blocks = np.array_split(np.arange(len(rays)), -(-len(rays) // _BLOCK))
    total, used = np.zeros(shape), np.zeros(len(rays), bool)
    for done, (sums, rows) in enumerate(map_on_cores(stack, blocks), 1):
        total += sums
        used[rows] = True
        progress.report(0.9 * done / len(blocks), "Migrating")

    amplitude, error, nearby_rays = _smoothed_mean(total, grid)
    hits = total[grid.margin : shape[0] - grid.margin, :, _HITS].T
    return Section(
        profile=profile,
        imaging=imaging,
        distance_km=grid.distance_km,
        depth_km=grid.depth_km,
        amplitude=np.ascontiguousarray(amplitude, np.float32),
        hits=np.ascontiguousarray(hits, np.int32),
        coverage=np.ascontiguousarray(np.minimum(1, nearby_rays / _trusted_rays(station[used])), np.float32),
        smoothing_km=grid.smoothing_km,
        record_count=int(used.sum()),
        standard_error=np.ascontiguousarray(error, np.float32),
    )


def _ends_and_headings(rays: Rays, paths: Paths, start_km: Array, profile: Profile) -> tuple[Array, Array]:
    """Each ray's far end as (along, across) the profile, and the change in those per km of offset.

    Both ends are projected exactly; between them the chord is far closer to the arc than a cell is wide.
    """
    reach_km = np.fmax.reduce(paths.offset_km, axis=1, initial=1.0).astype(float)
    latitude, longitude, _ = travel(rays.latitude, rays.longitude, paths.azimuth_deg, reach_km)
    end_km = np.column_stack(profile.project(latitude, longitude))
    # On the far side of the Earth distance wraps around, and the chord would run the length of the profile.
    end_km[np.abs(end_km[:, 0] - start_km[:, 0]) > np.pi * EARTH_RADIUS_KM] = np.nan
    return end_km, (end_km - start_km) / reach_km[:, None]


def _smoothed_mean(sums: Array, grid: Grid) -> tuple[Array, Array, Array]:
    """Mean amplitude, its standard error, and the rays felt in each cell (a ray in the cell counts 1)."""
    apart = np.arange(len(grid.distance_km)) - np.arange(len(sums))[:, None] + grid.margin
    taper = 0.5 ** ((2 * np.arange(grid.margin + 1) * grid.column_km / grid.smoothing_km) ** 2)
    kernel = np.append(taper, 0.0)[np.minimum(np.abs(apart), grid.margin + 1)]
    hits, weights, weights2, amplitudes, amplitudes2 = np.ascontiguousarray(sums.T)
    weight = weights @ kernel
    weight[weight <= 0] = np.nan
    mean = amplitudes @ kernel / weight
    variance = np.maximum(amplitudes2 @ kernel / weight - mean**2, 0)
    effective_rays = weight**2 / (weights2 @ kernel**2)
    # A ray or two show no scatter of their own, so every cell borrows one ray's worth of the usual scatter.
    known = variance[effective_rays >= 2]
    usual = np.median(known) if known.size else 0.0
    error = np.sqrt(variance / effective_rays + usual / effective_rays**2)
    return mean, error, hits @ kernel


def _trusted_rays(stations: Array) -> float:
    """A quarter of an ordinary station's rays: the busiest cell would be a poor yardstick."""
    counts = np.unique(stations, return_counts=True)[1]
    ordinary = np.quantile(counts, 0.5, method="lower") if counts.size else 0
    return float(np.clip(ordinary / 4, _FEWEST_TRUSTED_RAYS, _ALWAYS_TRUSTED_RAYS))


@numba.njit(cache=True, nogil=True, error_model="numpy")
def _add_rays(
    traces: Array,
    start_s: float,
    rate_hz: float,
    end_s: Array,
    delay_s: Array,
    offset_km: Array,
    start_km: Array,
    heading: Array,
    weights: Array,
    column_km: float,
    margin: int,
    half_width_km: float,
    sums: Array,
) -> Array:
    """Add to `sums` (column, depth, quantity), and say which rays fell in the swath itself."""
    crossed = np.zeros(len(traces), np.bool_)
    for ray in range(len(traces)):
        weight = weights[ray]
        last = min(traces.shape[1] - 1.0, (end_s[ray] - start_s) * rate_hz)
        for row in range(delay_s.shape[1]):
            sample = (delay_s[ray, row] - start_s) * rate_hz
            place = (start_km[ray, 0] + heading[ray, 0] * offset_km[ray, row]) / column_km + margin + 0.5
            across_km = start_km[ray, 1] + heading[ray, 1] * offset_km[ray, row]
            if not (0 <= sample < last and 0 <= place < len(sums) and abs(across_km) <= half_width_km):
                continue
            before, column = int(sample), int(place)
            value = traces[ray, before] + (sample - before) * (traces[ray, before + 1] - traces[ray, before])
            if not np.isfinite(value):
                continue
            sums[column, row, _HITS] += 1
            sums[column, row, _WEIGHT] += weight
            sums[column, row, _WEIGHT2] += weight * weight
            sums[column, row, _AMPLITUDE] += weight * value
            sums[column, row, _AMPLITUDE2] += weight * value * value
            if margin <= column < len(sums) - margin:
                crossed[ray] = True
    return crossed
