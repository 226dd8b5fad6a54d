"""The Moho from H-κ stacking on the cross-section, at each station in the swath."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
import pyqtgraph as pg

from rfgui.engine import hk_results
from rfgui.model.hk import STABLE
from rfgui.ui.controls import Switch
from rfgui.ui.layers.layer import Layer
from rfgui.ui.plots.plot import curve
from rfgui.ui.popup_panel import PopupPanel
from rfgui.ui.theme import colours

if TYPE_CHECKING:
    from rfgui.ui.docks.section import SectionDock  # noqa: F401


class HkDepths(Layer["SectionDock"]):
    def build(self, panel: PopupPanel) -> None:
        tip = "From Stations ▸ H-κ of all stations, with 95 % bars. Doubtful and outdated results are hollow."
        self.shown = Switch("H-κ depths", self.dock.sync, tip, on=True)
        panel.add("", self.shown)
        self._bars = self.dock.plot.add(curve(), 6, name="H-κ 95 % interval")
        self.marks = self.dock.plot.add(pg.ScatterPlotItem(symbol="d", size=9), 7, name="H-κ depths")

    def refresh(self) -> None:
        session, section = self.document.session, self.dock.section
        results = session.hk_results if self.shown.value() else {}
        self.shown.setEnabled(bool(session.hk_results))
        inputs = section and section.profile, results, self.document.verdicts, session.hk, session.hk_choices
        if not self.watch.changed("hk", *inputs):
            return
        if section is None or not results:
            self.document.views.abandon("hk depths")
            self._show(None)
        else:
            self.document.views.submit(
                "hk depths",
                lambda p: hk_results.outdated_stations(session, p),
                self._show,
                self.document.failed.emit,
            )

    def _show(self, outdated: frozenset[str] | None) -> None:
        session, section, scheme = self.document.session, self.dock.section, colours()
        rows, stations = session.survey.station_rows, session.survey.stations
        for item in (self._bars, self.marks):
            item.setVisible(section is not None and outdated is not None)
        if section is None or outdated is None:
            return
        names = np.array([name for name in session.hk_results if name in rows], object)
        at, profile = np.array([rows[name] for name in names], int), section.profile
        along_km, aside_km = profile.project(stations.latitude[at], stations.longitude[at])
        inside = (np.abs(aside_km) <= profile.width_km / 2) & (
            np.abs(along_km / profile.length_km - 0.5) <= 0.5
        )
        results = [session.hk_results[name] for name in names[inside]]
        depths_km = np.reshape(
            [(r.depth_low_km, r.depth_high_km, np.nan, r.depth_km) for r in results], (-1, 4)
        )
        depths_km = depths_km - stations.elevation_km[at[inside], None]
        self._bars.setData(
            np.repeat(along_km[inside], 3), depths_km[:, :3].ravel(), pen=pg.mkPen(scheme.ink, width=1.5)
        )
        trusted = [
            r.verdict == STABLE and name not in outdated
            for r, name in zip(results, names[inside], strict=True)
        ]
        brushes = [pg.mkBrush(scheme.ink if each else scheme.paper) for each in trusted]
        self.marks.setData(along_km[inside], depths_km[:, 3], brush=brushes, pen=scheme.ink)
        self.dock.plot.set_values(self.marks, {"Station": names[inside]})
