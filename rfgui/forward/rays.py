"""A plane P wave through planar dipping layers, after Frederiksen and Bostock (2000).

Each leg of a path is a plane wave. At an interface its slowness along the plane and its phase carry over
to the waves it excites, whose amplitudes make displacement and traction continuous. What depends on the
material is in `Layer`; `_excited` alone relies on both S waves having one speed.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from rfgui.forward.layers import Layer, Modes
from rfgui.model.errors import RfguiError
from rfgui.model.table import Array

UP = np.array([0.0, 0.0, 1.0])


@dataclass(frozen=True, eq=False)
class Arrivals:
    """What reaches the surface for each ray, along each path. The direct P is the first path.

    A path lists the layer (0 is the top) and wave of each leg, with capitals going up: 1P0P0p0S is PpPs.
    `delay_s` (rays, paths) counts from the direct P. `displacement` (rays, paths, 3) is Z (up), N and E
    for an incident wave of amplitude 1, and is complex past a critical angle (see `forward.layers`).
    Where a ray cannot take a path, the delay is NaN and the displacement 0.
    """

    paths: tuple[str, ...]
    delay_s: Array
    displacement: Array


@dataclass(frozen=True, eq=False)
class _Wave:
    """One leg, for all rays. It passes the point x at `origin_time_s` + slowness · x."""

    path: str
    layer: int
    rising: bool
    slowness_s_km: Array
    displacement: Array
    origin_time_s: Array
    exists: Array


def trace_rays(
    layers: Sequence[Layer],
    backazimuth_deg: ArrayLike,
    slowness_s_km: ArrayLike,
    station_km: ArrayLike = (0.0, 0.0, 0.0),
    *,
    multiples: bool = False,
    min_amplitude: float = 0.0,
) -> Arrivals:
    """The arrivals of P waves that come up through the last of `layers`, a half-space.

    `station_km` is north, east and height: one point, or one for each ray. `multiples` adds the paths that
    reflect once at the free surface and once at an interface. Their number grows as 8 to the power of the
    number of interfaces, so a path can be left once it is weaker than `min_amplitude` for every ray.
    """
    station = np.atleast_2d(np.asarray(station_km, float))
    azimuth, horizontal, _ = np.broadcast_arrays(np.radians(backazimuth_deg), slowness_s_km, station[:, 0])
    station = np.broadcast_to(station, (len(azimuth), 3))
    _check(layers, horizontal, station)
    along = -horizontal[:, None] * np.stack([np.cos(azimuth), np.sin(azimuth), 0 * azimuth], axis=1)
    slowness, polarisation = (vectors[:, 0] for vectors in layers[-1].modes(along, UP))
    last, everywhere = len(layers) - 1, np.ones(len(along), bool)
    incident = _Wave(f"{last}P", last, True, slowness.real, polarisation, np.zeros(len(along)), everywhere)

    def follow(wave: _Wave, may_bounce: bool) -> Iterator[tuple[str, Array, Array]]:
        if wave.rising and wave.layer == 0:
            time_s, motion, onward = _at_surface(wave, layers[0], station)
            yield wave.path, time_s, motion
            onward, may_bounce = onward if may_bounce else [], False
        else:
            onward = _at_interface(wave, layers)
        for leg in onward:
            direct_p = not leg.path.strip("0123456789P")
            strong = leg.exists & (np.linalg.norm(leg.displacement, axis=1) >= min_amplitude)
            if strong.any() or direct_p:
                yield from follow(leg, may_bounce)

    paths, times_s, motions = zip(*follow(incident, multiples and last > 0), strict=True)
    delay_s = np.stack(times_s, axis=1) - times_s[0][:, None]
    displacement = np.stack(motions, axis=1)[..., [2, 0, 1]]
    return Arrivals(paths, delay_s, np.where(np.isnan(delay_s)[..., None], 0, displacement))


def _check(layers: Sequence[Layer], slowness_s_km: Array, station_km: Array) -> None:
    limit = 1 / layers[-1].vp_km_s
    if not ((slowness_s_km >= 0) & (slowness_s_km < limit)).all():
        raise RfguiError(f"The slowness must be from 0 to under {limit:.4f} s/km (1/Vp in the half-space).")
    north, east, height = station_km.T
    tops_km = [-height, *(layer.top_below_km(north, east) for layer in layers[1:])]
    if (np.diff(tops_km, axis=0) < 0).any():
        raise RfguiError("The interfaces are out of order under a station: deepen the lower ones.")


def _at_interface(wave: _Wave, layers: Sequence[Layer]) -> list[_Wave]:
    """The waves that go on: transmitted, and for a descending wave also reflected."""
    beyond = wave.layer - 1 if wave.rising else wave.layer + 1
    here, there, lower = layers[wave.layer], layers[beyond], layers[max(wave.layer, beyond)]
    ahead = lower.normal if wave.rising else -lower.normal
    along, meets = _incidence(wave, ahead)
    reflected, transmitted = here.modes(along, -ahead), there.modes(along, ahead)

    def state(layer: Layer, slowness: Array, displacement: Array) -> Array:
        return np.concatenate([displacement, layer.traction(slowness, displacement, ahead)], axis=-1)

    outgoing = np.concatenate([-state(here, *reflected), state(there, *transmitted)], axis=1)
    amplitude = _balance(outgoing, state(here, wave.slowness_s_km, wave.displacement))
    point, onward = -lower.top_km * UP, []
    if not wave.rising:
        onward += _excited(wave, meets, point, reflected, amplitude[:, :3], wave.layer, rising=True)
    if beyond < len(layers) - 1:
        onward += _excited(wave, meets, point, transmitted, amplitude[:, 3:], beyond, rising=wave.rising)
    return onward


def _at_surface(wave: _Wave, layer: Layer, station_km: Array) -> tuple[Array, Array, list[_Wave]]:
    """The time and the ground's motion at the station, and the waves that go back down."""
    along, meets = _incidence(wave, UP)
    reflected = layer.modes(along, -UP)
    load = layer.traction(wave.slowness_s_km, wave.displacement, UP)
    amplitude = _balance(-layer.traction(*reflected, UP), load)
    motion = wave.displacement + np.einsum("rm,rmi->ri", amplitude, reflected.polarisation)
    time_s = np.where(meets, wave.origin_time_s + np.sum(wave.slowness_s_km * station_km, axis=1), np.nan)
    return time_s, motion, _excited(wave, meets, station_km, reflected, amplitude, 0, rising=False)


def _incidence(wave: _Wave, ahead: Array) -> tuple[Array, Array]:
    """The slowness along a plane, and which rays travel toward it."""
    toward = wave.slowness_s_km @ ahead
    return wave.slowness_s_km - toward[:, None] * ahead, wave.exists & (toward > 0)


def _balance(outgoing: Array, incoming: Array) -> Array:
    """The amplitudes with which the `outgoing` (rays, modes, values) add up to `incoming` (rays, values)."""
    return np.linalg.solve(outgoing.transpose(0, 2, 1), incoming[..., None])[..., 0]


def _excited(
    wave: _Wave, meets: Array, point_km: Array, modes: Modes, amplitude: Array, layer: int, *, rising: bool
) -> list[_Wave]:
    """The P and the S wave on one side of the plane through `point_km`. Evanescent ones end there."""
    motion = amplitude[..., None] * modes.polarisation
    waves = []
    for letter, slowness, displacement in (
        ("P", modes.slowness_s_km[:, 0], motion[:, 0]),
        ("S", modes.slowness_s_km[:, 1], motion[:, 1] + motion[:, 2]),
    ):
        path = f"{wave.path}{layer}{letter if rising else letter.lower()}"
        time_s = wave.origin_time_s + np.sum((wave.slowness_s_km - slowness.real) * point_km, axis=1)
        exists = meets & ~slowness.imag.any(axis=1)
        waves.append(_Wave(path, layer, rising, slowness.real, displacement, time_s, exists))
    return waves
