"""Directions and rotations. Vectors are (Z up, N, E); angles are in degrees."""

from __future__ import annotations

import numpy as np

from rfgui.model.table import Array


def channel_directions(azimuth_deg: Array, dip_deg: Array) -> Array:
    """Unit vectors along a new last axis. Dip is below horizontal; a vertical channel needs no azimuth."""
    azimuth = np.radians(np.where((np.abs(dip_deg) == 90) & np.isnan(azimuth_deg), 0, azimuth_deg))
    dip = np.radians(dip_deg)
    return np.stack([-np.sin(dip), np.cos(dip) * np.cos(azimuth), np.cos(dip) * np.sin(azimuth)], -1)


def ray_frames(backazimuth_deg: Array, incidence_deg: Array) -> Array:
    """(records, 3, 3) matrices from ZNE to LQT, which at zero incidence is ZRT.

    L is along the upgoing ray. R and Q point away from the source, and T 90° clockwise from R, seen from
    above. ObsPy has the same R, L and T, and the opposite Q.
    """
    backazimuth, incidence = np.radians(backazimuth_deg), np.radians(incidence_deg)[:, None]
    zero = np.zeros_like(backazimuth)
    up = np.stack([zero + 1, zero, zero], -1)
    radial = np.stack([zero, -np.cos(backazimuth), -np.sin(backazimuth)], -1)
    transverse = np.stack([zero, np.sin(backazimuth), -np.cos(backazimuth)], -1)
    along = np.cos(incidence) * up + np.sin(incidence) * radial
    across = np.cos(incidence) * radial - np.sin(incidence) * up
    return np.stack([along, across, transverse], 1)


def theoretical_incidence_deg(slowness_s_km: Array, surface_vp_km_s: float) -> Array:
    """From the vertical, by Snell's law. NaN where no P wave of that slowness reaches the surface."""
    sine = slowness_s_km * surface_vp_km_s
    return np.degrees(np.arcsin(np.where(np.abs(sine) < 1, sine, np.nan)))


def polarisation_deg(zne: Array, spans: Array) -> tuple[Array, Array]:
    """Back-azimuth and incidence of the main axis of motion in each span; NaN where nothing moves.

    A P wave moves the ground up and away from the source, or down and toward it, which settles the 180°.
    """
    covariance = np.zeros((len(zne), 3, 3))
    for record, (first, end) in enumerate(spans.tolist()):
        motion = zne[record, :, first:end].astype(np.float64)
        covariance[record] = np.einsum("is,js->ij", motion, motion)
    moves = np.isfinite(covariance).all((1, 2)) & covariance.any((1, 2))
    axis = np.full((len(zne), 3), np.nan)
    axis[moves] = np.linalg.eigh(covariance[moves]).eigenvectors[:, :, -1]
    up, north, east = (axis * np.copysign(1, axis[:, :1])).T
    return np.degrees(np.arctan2(-east, -north)) % 360, np.degrees(np.arctan2(np.hypot(north, east), up))


def turn_deg(to_deg: Array, from_deg: Array | float) -> Array:
    """The shortest turn between two azimuths, clockwise positive."""
    return (to_deg - from_deg + 180) % 360 - 180
