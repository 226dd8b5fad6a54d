"""Overlays as they stand on one profile, ready for the window or for print to draw."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

import numpy as np

from rfgui.model.table import Array

ALONG_PROFILE = "Distance along profile (km)"


@dataclass(frozen=True, eq=False)
class Projected:
    """`distance_km` is from the profile's start, and `depth_km` is as drawn, so land is exaggerated.

    Lines break at NaN, and `dash` counts their patterns from solid. A band reaches down to `lower_km`.
    Earthquakes have a `magnitude` each, and points a name in `labels`.
    """

    name: str
    shape: Literal["ground", "band", "line", "earthquakes", "points"]
    colour: str
    distance_km: Array
    depth_km: Array
    lower_km: Array | None = None
    magnitude: Array | None = None
    labels: tuple[str, ...] = ()
    dash: int = 0


@dataclass(frozen=True)
class Origin:
    """The zero of the distance axis, `km` from the profile's start. `problem` says why it is the start."""

    km: float = 0.0
    name: str = ""
    problem: str = ""

    @property
    def axis_label(self) -> str:
        return f"Distance from {self.name} (km)" if self.name else ALONG_PROFILE


@dataclass(frozen=True)
class ProfileOverlays:
    items: tuple[Projected, ...] = ()
    origin: Origin = Origin()
    exaggeration: float = 1.0
    summit_km: float = 0.0
    """The depth at which the highest ground, station or named point is drawn; at most zero."""

    def names(self) -> list[tuple[float, float, float, str]]:
        """Distance, depth, the depth of its name, and the name, for each named point.

        Names of points on land stand in a row at the summit, where no station hides them.
        """
        return [
            (x, z, self.summit_km if z <= 0 else z, label)
            for item in self.items
            if item.labels
            for x, z, label in zip(item.distance_km, item.depth_km, item.labels, strict=True)
            if label
        ]


def lifted(depth_km: Array, exaggeration: float) -> Array:
    """The sea floor stays where it is, since it shares the depths of the image."""
    return np.where(depth_km < 0, depth_km * exaggeration, depth_km)


def earthquake_size(magnitude: Array) -> Array:
    """The diameter of each symbol in pixels, in whole steps so that few symbols are rendered."""
    return np.round(np.clip(1 + 1.3 * np.nan_to_num(magnitude, nan=3.0), 3, 13))
