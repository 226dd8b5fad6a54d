"""What the mouse and the keys do on the cross-section."""

from __future__ import annotations

from typing import Any, ClassVar

import numpy as np
from PyQt6.QtCore import QEvent, QObject, Qt
from PyQt6.QtGui import QKeyEvent

from rfgui.engine import picking
from rfgui.model.section import Section
from rfgui.ui.controls import Text
from rfgui.ui.document import Document
from rfgui.ui.plots.plot import Drag
from rfgui.ui.plots.section_plot import SectionPlot

SNAP_WORDS = {
    "peak": "peak",
    "trough": "trough",
    "rising": "zero crossing, − to +",
    "falling": "zero crossing, + to −",
}
_ARROWS: dict[int, tuple[int, int]] = {
    Qt.Key.Key_Left: (-1, 0),
    Qt.Key.Key_Right: (1, 0),
    Qt.Key.Key_Up: (0, -1),
    Qt.Key.Key_Down: (0, 1),
}
_FREE = Qt.KeyboardModifier.ShiftModifier


class SectionTools(QObject):
    """`section` is None while there is no image that a pick could be made on."""

    HINTS: ClassVar = {
        "select": "Click a pick or a station to choose it. Drag to pan, scroll to zoom.",
        "pick": "Click to pick {horizon} on its {snap}; Shift picks freely. "
        "Drag a pick to move it, right-click deletes.",
        "track": "Click on {horizon} to track its {snap} both ways. Manual picks stay.",
    }

    def __init__(self, document: Document, plot: SectionPlot, hint: Text) -> None:
        super().__init__(plot)
        self._document, self._plot, self._hint = document, plot, hint
        self.section: Section | None = None
        self.picks = picking.ProfilePicks.of()
        self._pointer: tuple[float, float] | None = None
        plot.clicked.connect(self._click)
        plot.right_clicked.connect(self._delete)
        plot.begin_drag = self._begin_drag
        plot.installEventFilter(self)
        self.use("pick")

    def use(self, tool: str) -> None:
        self.tool = tool
        self._plot.setCursor(Qt.CursorShape.ArrowCursor if tool == "select" else Qt.CursorShape.CrossCursor)
        self.explain()

    def explain(self) -> None:
        horizon = self._document.horizon
        name, snap = (horizon.name, horizon.snap) if horizon else ("Moho", "peak")
        self._hint.setText(self.HINTS[self.tool].format(horizon=name, snap=SNAP_WORDS[snap]))

    def eventFilter(self, watched: QObject | None, event: QEvent | None) -> bool:
        """The arrow keys move a pointer and Enter clicks, so that picking needs no mouse."""
        if not isinstance(event, QKeyEvent) or event.type() != QEvent.Type.KeyPress or self.section is None:
            return False
        if event.key() in _ARROWS:
            view = np.array(self._plot.view.viewRange())
            at = np.array(self._pointer or view.mean(axis=1))
            at = np.clip(at + np.array(_ARROWS[event.key()]) * np.ptp(view, axis=1) / 80, *view.T)
            self._pointer = (float(at[0]), float(at[1]))
            self._plot.show_pointer(self._pointer)
            self._plot.pointed.emit(self._plot.readout(*self._pointer))
            return True
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and self._pointer:
            self._act(*self._pointer, event.modifiers())
            return True
        return False

    def _pick_at(self, x: float, y: float) -> str | None:
        own = self.picks.take(self.picks.on_line)
        index = self._plot.nearest(x, y, own.distance_km, own.depth_km)
        return None if index is None else own.id[index]

    def _click(self, x: float, y: float, modifiers: Any) -> None:
        self._pointer = None
        self._plot.show_pointer(None)
        self._act(x, y, modifiers)

    def _act(self, x: float, y: float, modifiers: Any) -> None:
        document, plot, section = self._document, self._plot, self.section
        if section is None:
            return
        session, horizon = document.session, document.session.selection.horizon
        inside = 0 <= x <= section.profile.length_km and section.depth_km[0] <= y <= section.depth_km[-1]
        if (station := plot.nearest(x, y, plot.station_km, plot.station_depth_km)) is not None:
            document.select_station(int(plot.station_rows[station]))
        elif self.tool == "select":
            key = self._pick_at(x, y)
            document.choose_picks([key] if key else [])
            if key:
                document.select(horizon=session.picks[key].horizon)
        elif inside and self.tool == "pick":
            document.attempt(lambda: picking.add_pick(session, section, horizon, x, y, not modifiers & _FREE))
        elif inside:
            document.attempt(lambda: picking.track_horizon(session, section, horizon, x, y))

    def _delete(self, x: float, y: float) -> None:
        if key := self._pick_at(x, y):
            self._document.apply(picking.delete_picks(self._document.session, [key]))

    def _begin_drag(self, x: float, y: float, modifiers: Any) -> Drag | None:
        key, section, document = self._pick_at(x, y), self.section, self._document
        if key is None or section is None:
            return None
        document.choose_picks([key])

        def move(to_x: float, to_y: float, finished: bool) -> None:
            self._plot.show_pointer(None if finished else (to_x, to_y))
            if finished:
                snap = not modifiers & _FREE
                document.attempt(lambda: picking.move_pick(document.session, section, key, to_x, to_y, snap))

        return move
