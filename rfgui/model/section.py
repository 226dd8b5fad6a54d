"""Migration settings, and the cross-section they give."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from rfgui.model.profile import Profile
from rfgui.model.settings import Settings, setting
from rfgui.model.table import Array

_DIRECT_WAVE_KM = 12.0


class Imaging(Settings):
    model: str = setting("iasp91", "Model", "The velocity model that turns delay into depth.")
    lowpass_s: float = setting(
        0.0, "Low-pass", "Corner period of a low-pass before migration.", "s", "off", ge=0, le=50
    )
    smoothing_km: float = setting(
        0.0, "Smoothing", "Along the profile; auto follows the station spacing.", "km", "auto", ge=0, le=1000
    )
    max_depth_km: float = setting(100.0, "Depth", "Bottom of the section.", "km", ge=5, le=1000)


@dataclass(frozen=True, eq=False)
class Section:
    """Grids are (depth, distance), on evenly spaced cell centres.

    `amplitude` is the weighted mean, NaN where no ray comes near. `hits` counts the rays in each cell.
    `coverage` is 0 where nothing is known and reaches 1 where the image can be trusted.
    `smoothing_km` is the Gaussian's full width at half height, also where the setting is auto.
    `standard_error` is that of `amplitude`, from the scatter of the rays; None where it is not known.
    """

    profile: Profile
    imaging: Imaging
    distance_km: Array
    depth_km: Array
    amplitude: Array
    hits: Array
    coverage: Array
    smoothing_km: float
    record_count: int
    standard_error: Array | None = None

    @property
    def column_km(self) -> float:
        return float(self.distance_km[1] - self.distance_km[0])

    @property
    def row_km(self) -> float:
        return float(self.depth_km[1] - self.depth_km[0])

    def row_at(self, depth_km: float) -> int:
        """The nearest row."""
        return int(abs(self.depth_km - depth_km).argmin())

    @property
    def colour_limit(self) -> float:
        """An amplitude for full colour, taken below the direct wave so that it does not drown the rest."""
        deep = self.depth_km >= min(_DIRECT_WAVE_KM, self.imaging.max_depth_km / 2)
        values = np.abs(self.amplitude[deep][self.coverage[deep] >= 0.5 * self.coverage[deep].max()])
        values = values[values > 0]
        return float(np.percentile(values, 99)) if values.size else 1.0

    def column_at(self, distance_km: float) -> int:
        """The nearest column."""
        return int(abs(self.distance_km - distance_km).argmin())
