"""The public Python API, over which the command line is a thin layer. Its signatures are kept for good.

Jobs are imported where they are used: listing picks should not wait for ObsPy or numba.
"""

from __future__ import annotations

import os
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any, TextIO, get_args

from rfgui.engine import exports
from rfgui.engine.saving import check_unchanged, is_vacant, lock_session
from rfgui.engine.scratch import Scratch, sweep
from rfgui.io.atomic import check_writable
from rfgui.io.session_file import read_save_id, read_session, write_session
from rfgui.model.errors import RfguiError
from rfgui.model.history import Edit
from rfgui.model.horizon import Snap
from rfgui.model.profile import Profile
from rfgui.model.progress import Listener, Progress
from rfgui.model.section import Section
from rfgui.model.session import Session
from rfgui.model.table import Array

PathLike = str | os.PathLike[str]
Point = tuple[float, float]


class SessionFile:
    """An open session. Changes stay in memory until `save`, and nothing needs closing.

    With `create`, a `path` that does not exist starts an empty session. Long jobs call
    `progress(fraction, text)`. A method that raises `RfguiError` leaves the session as it was.
    """

    def __init__(self, path: PathLike, *, create: bool = False, progress: Listener | None = None) -> None:
        self._path = _path(path)
        self._progress = Progress(progress)
        self._save_id: str | None = None
        if create and is_vacant(self._path):
            check_writable(self._path)
            self._session = Session()
        else:
            self._save_id = read_save_id(self._path)
            self._session = read_session(self._path, self._progress)

    def __repr__(self) -> str:
        records, picks = len(self._session.survey.records), len(self._session.picks)
        return f"<rfgui.SessionFile {self._path}: {records:,} records, {picks:,} picks>"

    @property
    def path(self) -> Path:
        return self._path

    def import_files(self, *paths: PathLike) -> str:
        """Add the recordings in files and folders, and return a summary for people to read.

        A bad file or record is named in the summary. It is an error only if there is no record at all.
        """
        from rfgui.engine.importing import import_files

        result = import_files(self._session.survey, [_path(p) for p in paths], self._spool, self._progress)
        if not (result.added or result.failed or result.duplicates):
            raise RfguiError(" ".join(result.summary().split()))
        self._session = Edit("Import", {"survey": result.survey}).applied(self._session)
        return result.summary()

    def process(self, recipe: PathLike | None = None, settings: Mapping[str, Any] | None = None) -> None:
        """Bring the receiver functions up to date. Manual decisions are kept.

        `recipe` is a built-in name or a TOML file, and by default the session's own. `settings` changes
        it by dotted key: `{"deconvolution.gaussian": 1.0}`.
        """
        from rfgui.io.recipes import load_recipe

        chosen = self._session.recipe if recipe is None else load_recipe(_name_or_path(recipe))
        self._session = self._processed(replace(self._session, recipe=chosen.changed(dict(settings or {}))))

    def records(self) -> dict[str, Array]:
        """The columns of the records table, by name."""
        return exports.record_columns(self._session)

    def picks(self, horizon: str | None = None) -> dict[str, Array]:
        """The columns of the picks table, by name, for one horizon or for all."""
        return exports.pick_columns(self._session, horizon)

    def section(
        self,
        start: Point,
        end: Point,
        *,
        width_km: float | None = None,
        model: PathLike | None = None,
        max_depth_km: float | None = None,
    ) -> Section:
        """Migrate onto the profile between two (latitude, longitude) points, which is not stored.

        `model` is a name or a file. It and `max_depth_km` default to the session's.
        """
        session, profile = self._set_up(start, end, width_km, model, max_depth_km)
        if profile.name not in self._session.profiles:
            profile = replace(profile, name="")
        return self._migrated(session, profile)[1]

    def track(
        self,
        horizon: str,
        start: Point,
        end: Point,
        *,
        seed: tuple[float, float],
        snap: Snap | None = None,
        width_km: float | None = None,
        model: PathLike | None = None,
        max_depth_km: float | None = None,
    ) -> dict[str, Array]:
        """Follow an interface from `seed` (distance, depth in km), and return the horizon's picks.

        The profile, the model and the picks are stored. `snap` defaults to the horizon's rule, which for a
        new horizon is peak.
        """
        from rfgui.engine.picking import track_horizon

        horizon = horizon.strip()
        if not horizon:
            raise RfguiError("A horizon needs a name.")
        if snap not in (None, *get_args(Snap)):
            raise RfguiError(f"There is no snap rule {snap}: choose {', '.join(get_args(Snap))}.")
        session, section = self._migrated(*self._set_up(start, end, width_km, model, max_depth_km))
        session = track_horizon(session, section, horizon, *seed, snap).applied(session)
        selection = replace(session.selection, profile=section.profile.name, horizon=horizon)
        self._session = replace(session, selection=selection)
        return self.picks(horizon)

    def export_records(self, out: PathLike | TextIO) -> None:
        """CSV, to a path or an open text file."""
        exports.export_records(self._session, _path_or_stream(out))

    def export_picks(self, out: PathLike | TextIO, horizon: str | None = None) -> None:
        """CSV, to a path or an open text file."""
        exports.export_picks(self._session, _path_or_stream(out), horizon)

    def export_rfs(self, folder: PathLike) -> int:
        """Write the kept receiver functions as SAC, and return the number of records."""
        self._session = self._processed(self._session)
        return exports.export_rfs(self._session, _path(folder), self._progress)

    def export_section(self, section: Section, path: PathLike) -> None:
        """A grid (.nc) or a figure (.png, .pdf, .svg)."""
        exports.export_section(self._session, section, _path(path))

    def save(self, path: PathLike | None = None) -> None:
        """Save in place, or under a new name, which the session then keeps.

        The only file ever replaced is the one that was opened, and only if nobody has saved it since and
        no window has it open.
        """
        target = self._path if path is None else _path(path)
        lock = lock_session(target)
        try:
            if self._save_id is not None and target.resolve() == self._path.resolve():
                check_unchanged(target, self._save_id)
            elif not is_vacant(target):
                raise RfguiError(f"{target} already exists. Choose another name, or delete it first.")
            write_session(self._session, target, self._progress)
            self._path, self._save_id = target, read_save_id(target)
        finally:
            lock.release()

    @property
    def _spool(self) -> Path:
        """For imported waveforms."""
        return self._scratch.folder

    @cached_property
    def _scratch(self) -> Scratch:
        with suppress(RfguiError):
            sweep()
        return Scratch()

    def _processed(self, session: Session) -> Session:
        if session.rfs is not None and not len(session.stale_rows):
            return session
        from rfgui.engine.processing import process

        return replace(session, rfs=process(session, self._progress))

    def _set_up(
        self, start: Point, end: Point, width_km: float | None, model: PathLike | None, depth_km: float | None
    ) -> tuple[Session, Profile]:
        """The session with this model, depth and profile. A profile of the same geometry is used again."""
        from rfgui.engine.models import choose_model
        from rfgui.engine.profiles import add_profile

        session = self._session
        if model is not None:
            session = choose_model(session, _name_or_path(model)).applied(session)
        if depth_km is not None:
            session = replace(session, imaging=session.imaging.changed({"max_depth_km": depth_km}))
        added = add_profile(session, start, end, width_km).applied(session)
        wanted = added.profiles[added.selection.profile]
        for profile in session.profiles.values():
            if replace(profile, name=wanted.name) == wanted:
                return session, profile
        return added, wanted

    def _migrated(self, session: Session, profile: Profile) -> tuple[Session, Section]:
        from rfgui.engine.sections import build_section

        session = self._processed(session)
        self._session = replace(self._session, rfs=session.rfs)
        return session, build_section(session, profile, self._progress)


def create_demo(path: PathLike, *, progress: Listener | None = None) -> SessionFile:
    """Build the synthetic demo survey, processed and ready to pick, and save it as a new file."""
    from rfgui.engine.demo import build_demo

    check_demo_path(_path(path))
    opened = SessionFile(path, create=True, progress=progress)
    opened._session = build_demo(opened._spool, opened._progress)
    opened.save()
    return opened


def check_demo_path(path: Path) -> None:
    if not is_vacant(path):
        raise RfguiError(f"{path} already exists, and the demo will not replace it. Give a new name.")
    check_writable(path)


def _path(path: PathLike) -> Path:
    """Absolute, so that a script may change its working folder."""
    return Path(os.path.expanduser(path)).absolute()  # noqa: PTH111 (Path's raises on "~lock.h5")


def _name_or_path(choice: PathLike) -> str | Path:
    return choice if isinstance(choice, str) else _path(choice)


def _path_or_stream(out: PathLike | TextIO) -> Path | TextIO:
    return _path(out) if isinstance(out, str | os.PathLike) else out
