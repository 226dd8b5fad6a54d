"""Pre-stack depth migration: each receiver function is laid back along its ray and averaged in cells."""

from __future__ import annotations

import numba
import numpy as np

from rfgui.imaging.grid import Grid, choose_grid
from rfgui.imaging.paths import Paths, imaging_paths
from rfgui.imaging.rays import Rays
from rfgui.imaging.sampling import Traces, amplitudes_along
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
        paths = imaging_paths(block, model, grid.depth_km, imaging)
        along_km, across_km = _on_profile(block, paths, station_km[rows], profile)
        inside = (along_km >= low_km[0]) & (along_km <= high_km[0]) & (abs(across_km) <= high_km[1])
        near = np.flatnonzero(inside.any(axis=1))
        sums = np.zeros(shape)
        if len(near) == 0:
            return sums, near
        crossed = _add_rays(
            amplitudes_along(paths.take(near), traces, rows[near]),
            along_km[near],
            across_km[near],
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


def _on_profile(rays: Rays, paths: Paths, start_km: Array, profile: Profile) -> tuple[Array, Array]:
    """Each conversion point along and across the profile.

    The station and a point at the ray's reach are projected exactly. They give the turn from (north, east)
    to (along, across), which changes by far less than a cell over the length of a ray.
    """
    reach_km = np.fmax.reduce(paths.offset_km, axis=1, initial=1.0).astype(float)
    latitude, longitude, _ = travel(rays.latitude, rays.longitude, rays.backazimuth_deg, reach_km)
    moved_km = np.column_stack(profile.project(latitude, longitude)) - start_km
    # On the far side of the Earth distance wraps around, and the chord would run the length of the profile.
    moved_km[np.abs(moved_km[:, 0]) > np.pi * EARTH_RADIUS_KM] = np.nan
    turn = moved_km @ [1, 1j] / reach_km * np.exp(-1j * np.radians(rays.backazimuth_deg))
    cos, sin = turn.real[:, None], turn.imag[:, None]
    return (
        start_km[:, :1] + cos * paths.north_km - sin * paths.east_km,
        start_km[:, 1:] + sin * paths.north_km + cos * paths.east_km,
    )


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
    values: Array,
    along_km: Array,
    across_km: Array,
    weights: Array,
    column_km: float,
    margin: int,
    half_width_km: float,
    sums: Array,
) -> Array:
    """Add to `sums` (column, depth, quantity), and say which rays fell in the swath itself."""
    crossed = np.zeros(len(values), np.bool_)
    for ray in range(len(values)):
        weight = weights[ray]
        for row in range(values.shape[1]):
            value, place = values[ray, row], along_km[ray, row] / column_km + margin + 0.5
            if not (
                np.isfinite(value) and 0 <= place < len(sums) and abs(across_km[ray, row]) <= half_width_km
            ):
                continue
            column = int(place)
            sums[column, row, _HITS] += 1
            sums[column, row, _WEIGHT] += weight
            sums[column, row, _WEIGHT2] += weight * weight
            sums[column, row, _AMPLITUDE] += weight * value
            sums[column, row, _AMPLITUDE2] += weight * value * value
            if margin <= column < len(sums) - margin:
                crossed[ray] = True
    return crossed
