"""The horizons, and the picks of the current one."""

from __future__ import annotations

from collections import Counter
from dataclasses import replace
from typing import Any

import numpy as np
from PyQt6.QtCore import QSignalBlocker, Qt
from PyQt6.QtGui import QColor
from PyQt6.QtWidgets import QColorDialog, QHBoxLayout, QListWidget, QListWidgetItem, QVBoxLayout

from rfgui.engine import picking
from rfgui.ui.controls import Choice, Text, action_button, button, natural_order
from rfgui.ui.docks.dock import Dock
from rfgui.ui.docks.section_tools import SNAP_WORDS
from rfgui.ui.table_view import Cells, TableView
from rfgui.ui.theme import swatch


class PicksDock(Dock):
    title = "Picks"

    def build(self) -> None:
        self.controls.hide()
        self._names: list[str] = []
        self._ids: list[str] = []
        self.horizons = QListWidget()
        self.horizons.setAccessibleName("Horizons")
        self.horizons.setToolTip("Double-click or F2 renames a horizon.")
        self.horizons.setFixedHeight(3 * self.fontMetrics().height() + 16)
        self.horizons.currentRowChanged.connect(self._choose)
        # Queued, because renaming rebuilds the list whose editor is still closing.
        self.horizons.itemChanged.connect(self._rename, Qt.ConnectionType.QueuedConnection)
        self.snap = Choice(
            SNAP_WORDS, lambda snap: self._change(snap=snap), "What picks settle on, going down."
        )
        self.colour = button("Colour…", self._choose_colour)
        self.summary = Text(muted=True)
        self.table = TableView("Picks", many=True)
        self.table.chosen.connect(lambda rows: self.document.choose_picks(self._ids[row] for row in rows))
        side, top, rule, foot = QVBoxLayout(), QHBoxLayout(), QHBoxLayout(), QHBoxLayout()
        for key in ("add_horizon", "delete_horizon"):
            side.addWidget(action_button(self.commands[key], text=False))
        top.addWidget(self.horizons)
        top.addLayout(side)
        rule.addWidget(Text("Snap to"))
        rule.addWidget(self.snap, 1)
        rule.addWidget(self.colour)
        foot.addWidget(self.summary, 1)
        foot.addWidget(action_button(self.commands["delete_picks"], text=False))
        foot.addWidget(action_button(self.commands["export_picks"]))
        column = QVBoxLayout(self.body)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(4)
        column.addLayout(top)
        column.addLayout(rule)
        column.addWidget(self.table, 1)
        column.addLayout(foot)

    def refresh(self) -> None:
        document, session, horizon = self.document, self.document.session, self.document.horizon
        with QSignalBlocker(self.horizons):
            if self.watch.changed("horizons", session.horizons):
                self._names = natural_order(session.horizons)
                self.horizons.clear()
                for name in self._names:
                    item = QListWidgetItem(swatch(session.horizons[name].colour), name, self.horizons)
                    item.setFlags(item.flags() | Qt.ItemFlag.ItemIsEditable)
            self.horizons.setCurrentRow(self._names.index(horizon.name) if horizon else -1)
        for control in (self.snap, self.colour):
            control.setEnabled(horizon is not None)
        self.snap.show_value(horizon.snap if horizon else "peak")
        if self.watch.changed("picks", session.picks, session.selection.horizon):
            self._list_picks()
        self.table.show_selected(n for n, key in enumerate(self._ids) if key in document.chosen_picks)

    def _list_picks(self) -> None:
        session = self.document.session
        mine = {key: pick for key, pick in session.picks.items() if pick.horizon == session.selection.horizon}
        self._ids = sorted(mine, key=lambda key: (mine[key].profile, mine[key].distance_km))
        picks = [mine[key] for key in self._ids]

        def values(name: str, dtype: Any = float) -> Any:
            return np.array([getattr(pick, name) for pick in picks], dtype)

        def tip(row: int) -> str:
            pick = picks[row]
            return f"{pick.latitude:.4f}°, {pick.longitude:.4f}°, on {pick.profile}, in model {pick.model}"

        columns = [
            Cells("Profile", values("profile", object)),
            Cells("At km", values("distance_km"), "{:.1f}"),
            Cells("Depth km", values("depth_km"), "{:.1f}"),
            Cells("± km", values("uncertainty_km"), "{:.1f}"),
            Cells("Source", values("source", object)),
        ]
        self.table.show_items(np.arange(len(picks)), columns, tip)
        if picks:
            count, models = len(picks), Counter(pick.model for pick in picks)
            mixed = f", in {len(models)} models" if len(models) > 1 else ""
            self.summary.setText(
                f"{count:,} pick{'s' * (count > 1)}, median {np.median(columns[2].values):.1f} km{mixed}"
            )
        else:
            self.summary.setText("Click the section to pick.")

    def _choose(self, row: int) -> None:
        if row >= 0:
            self.document.select(horizon=self._names[row])

    def _rename(self, *_: object) -> None:
        for row, name in enumerate(self._names):
            if (item := self.horizons.item(row)) and item.text() != name:
                self.watch.forget("horizons")
                self._change(name, name=item.text())
                return

    def _choose_colour(self) -> None:
        if horizon := self.document.horizon:
            colour = QColorDialog.getColor(QColor(horizon.colour), self, "Horizon colour")
            if colour.isValid():
                self._change(colour=colour.name())

    def _change(self, which: str = "", /, **values: Any) -> None:
        session = self.document.session
        old = session.horizons[which or session.selection.horizon]
        self.document.attempt(lambda: picking.change_horizon(session, old.name, replace(old, **values)))
