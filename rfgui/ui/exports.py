"""The export commands of the window."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from PyQt6.QtWidgets import QFileDialog

from rfgui.engine import exports
from rfgui.engine.sections import build_section
from rfgui.model.progress import Progress

if TYPE_CHECKING:
    from rfgui.ui.window import Window

_TABLES = "CSV table (*.csv)"
_SECTIONS = "PDF figure (*.pdf);;PNG figure (*.png);;SVG figure (*.svg);;netCDF grid (*.nc)"


class Exports:
    def __init__(self, window: Window) -> None:
        self._window, self._document = window, window.document

    def picks(self) -> None:
        session = self._document.session
        self._to_file("picks", ".csv", _TABLES, lambda path, _: exports.export_picks(session, path))

    def records(self) -> None:
        session = self._document.session
        self._to_file("records", ".csv", _TABLES, lambda path, _: exports.export_records(session, path))

    def section(self) -> None:
        session, profile = self._document.session, self._document.profile
        assert profile is not None

        def write(path: Path, progress: Progress) -> None:
            exports.export_section(session, build_section(session, profile, progress), path)

        self._to_file("section", ".pdf", _SECTIONS, write)

    def receiver_functions(self) -> None:
        session, start = self._document.session, str(self._window.files.folder())
        if name := QFileDialog.getExistingDirectory(self._window, "Export receiver functions into", start):
            self._run("receiver functions", Path(name), lambda path, p: exports.export_rfs(session, path, p))

    def _to_file(self, what: str, suffix: str, kinds: str, write: Callable[[Path, Progress], object]) -> None:
        files = self._window.files
        if path := files.ask_where(f"Export {what}", files.folder() / f"{what}{suffix}", kinds):
            self._run(what, path, write)

    def _run(self, what: str, path: Path, write: Callable[[Path, Progress], object]) -> None:
        document = self._document
        document.jobs.submit(
            f"export {path}",
            lambda progress: write(path, progress),
            lambda _: document.informed.emit(f"Exported the {what} to {path}"),
            document.failed.emit,
        )
