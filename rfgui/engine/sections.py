"""Cross-sections and piercing points of a session's kept receiver functions."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from rfgui.engine.models import find_model
from rfgui.imaging.migration import loudness_weights, migrate
from rfgui.imaging.rays import Rays, conversion_points
from rfgui.imaging.sampling import Traces
from rfgui.model.errors import RfguiError
from rfgui.model.profile import Profile
from rfgui.model.progress import Progress
from rfgui.model.section import Section
from rfgui.model.session import Session
from rfgui.model.table import Array
from rfgui.model.verdicts import Verdicts
from rfgui.receiver.filters import lowpass


def migration_inputs(session: Session) -> tuple[Array, Rays, Traces]:
    """The record rows that the session's imaging settings choose, with their rays and low-passed traces.

    Give the rays to `imaging.paths.imaging_paths`, and those paths to `imaging.sampling.amplitudes_along`.
    """
    rfs, imaging = session.rfs, session.imaging
    if rfs is None:
        raise RfguiError("There are no receiver functions yet: process the records first.")
    rows, rays = _usable_rays(session)
    if len(rows) == 0:
        raise RfguiError("No record is kept: keep some in Triage, or lower the recipe's thresholds.")
    chosen = _in_subset(session, rows)
    if not chosen.any():
        raise RfguiError("No kept record is of the chosen phase, back-azimuths and events: widen the choice.")
    rows, rays = rows[chosen], rays.take(chosen)

    def reader(samples: Array) -> Callable[[Array], Array]:
        return lambda some: lowpass(samples[rows[some]], rfs.rate_hz, imaging.lowpass_s)

    energy = np.nan_to_num(np.einsum("ij,ij->i", rfs.radial, rfs.radial)[rows]).astype(float)
    rays = replace(rays, weight=rays.weight * loudness_weights(energy))
    end_s = _recorded_until_s(session, rows)
    return rows, rays, Traces(reader(rfs.radial), rfs.start_s, rfs.rate_hz, end_s, reader(rfs.transverse))


def build_section(session: Session, profile: Profile, progress: Progress) -> Section:
    """Migrate the kept receiver functions onto `profile`, with the session's imaging settings."""
    imaging = session.imaging
    _, rays, traces = migration_inputs(session)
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


def _in_subset(session: Session, rows: Array) -> Array:
    imaging, records = session.imaging, session.survey.records
    span_deg = imaging.backazimuth_to_deg - imaging.backazimuth_from_deg
    turned_deg = (records.backazimuth_deg[rows] - imaging.backazimuth_from_deg) % 360
    chosen = turned_deg <= (span_deg if span_deg >= 0 else span_deg + 360)
    if imaging.phase != "all":
        chosen &= records.phase[rows] == imaging.phase
    if imaging.events != "all":
        # Counted over all events, so that rejecting a record moves no other to the opposite half.
        number = 1 + np.argsort(np.argsort(session.survey.events.origin_time_s, kind="stable"))
        chosen &= number[records.event[rows]] % 2 == (imaging.events == "odd")
    return chosen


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
    rays = Rays.of(
        len(rows),
        station=station,
        latitude=stations.latitude[station],
        longitude=stations.longitude[station],
        elevation_km=stations.elevation_km[station],
        backazimuth_deg=records.backazimuth_deg[rows],
        slowness_s_km=records.slowness_s_km[rows],
        weight=verdicts.measures.weight[rows],
        event=records.event[rows],
    )
    # One NaN would blank every cell that its ray touches.
    sound = np.isfinite([getattr(rays, name) for name in rays.columns()]).all(axis=0) & (rays.weight > 0)
    return rows[sound], rays.take(sound)
