"""Cross-sections and piercing points of a session's kept receiver functions."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from rfgui.engine.models import find_model
from rfgui.imaging.migration import Traces, loudness_weights, migrate
from rfgui.imaging.rays import Rays, conversion_points
from rfgui.model.errors import RfguiError
from rfgui.model.profile import Profile
from rfgui.model.progress import Progress
from rfgui.model.section import Section
from rfgui.model.session import Session
from rfgui.model.table import Array
from rfgui.model.verdicts import Verdicts
from rfgui.receiver.filters import lowpass


def build_section(session: Session, profile: Profile, progress: Progress) -> Section:
    """Migrate the kept radial receiver functions onto `profile`, with the session's imaging settings."""
    rfs, imaging = session.rfs, session.imaging
    if rfs is None:
        raise RfguiError("There are no receiver functions yet: process the records first.")
    rows, rays = _usable_rays(session)
    if len(rows) == 0:
        raise RfguiError("No record is kept: keep some in Triage, or lower the recipe's thresholds.")

    def read(chosen: Array) -> Array:
        return lowpass(rfs.radial[rows[chosen]], rfs.rate_hz, imaging.lowpass_s)

    energy = np.nan_to_num(np.einsum("ij,ij->i", rfs.radial, rfs.radial)[rows]).astype(float)
    rays = replace(rays, weight=rays.weight * loudness_weights(energy))
    traces = Traces(read, rfs.start_s, rfs.rate_hz, _recorded_until_s(session, rows))
    section = migrate(rays, traces, find_model(session, imaging.model), profile, imaging, progress)
    if section.record_count == 0:
        raise RfguiError(
            f"No ray crosses the {profile.width_km:g} km swath of the profile above "
            f"{imaging.max_depth_km:g} km: move it over the stations, or widen it."
        )
    return section


def piercing_points(session: Session, depth_km: float) -> tuple[Array, Array, Array]:
    """Record rows, latitudes and longitudes of the usable records whose rays reach `depth_km`."""
    rows, rays = _usable_rays(session)
    reached, latitude, longitude = conversion_points(
        rays, find_model(session, session.imaging.model), depth_km
    )
    return rows[reached], latitude, longitude


def _recorded_until_s(session: Session, rows: Array) -> Array:
    """A short recording is padded with zeros, which must not pass for an Earth without interfaces."""
    waveforms, end_sample = session.survey.waveforms, session.survey.records.end_sample[rows]
    end_s = waveforms.start_s + end_sample / waveforms.rate_hz - session.adjustment_columns[0][rows]
    return np.where(end_sample > 0, end_s, np.inf)


def _usable_rays(session: Session) -> tuple[Array, Rays]:
    verdicts = Verdicts(session)
    rows = verdicts.usable_rows()
    records, stations = session.survey.records, session.survey.stations
    station = records.station[rows]
    rays = Rays(
        station=station,
        latitude=stations.latitude[station],
        longitude=stations.longitude[station],
        elevation_km=stations.elevation_km[station],
        backazimuth_deg=records.backazimuth_deg[rows],
        slowness_s_km=records.slowness_s_km[rows],
        weight=verdicts.measures.weight[rows],
    )
    # One NaN would blank every cell that its ray touches.
    sound = np.isfinite([getattr(rays, name) for name in rays.columns()]).all(axis=0) & (rays.weight > 0)
    return rows[sound], rays.take(sound)
