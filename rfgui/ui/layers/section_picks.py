"""Picks on the cross-section."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from typing import TYPE_CHECKING

import numpy as np
import pyqtgraph as pg

from rfgui.engine.picking import ProfilePicks, picks_along
from rfgui.model.horizon import Horizon
from rfgui.ui.layers.layer import Layer
from rfgui.ui.plots.labels import Caption
from rfgui.ui.popup_panel import PopupPanel
from rfgui.ui.theme import colours, tint

if TYPE_CHECKING:
    from rfgui.ui.docks.section import SectionDock  # noqa: F401


class SectionPicks(Layer["SectionDock"]):
    def build(self, panel: PopupPanel) -> None:
        plot = self.dock.plot
        self._ghosts = plot.add(pg.ScatterPlotItem(size=6, brush=None), 4, name="Picks off the line")
        self._picks = plot.add(pg.ScatterPlotItem(), 5, name="Picks")
        self._horizon_names = plot.add(Caption(bottom=True), 6)

    def refresh(self) -> None:
        session, section, chosen = self.document.session, self.dock.section, self.document.chosen_picks
        if section and self.watch.changed(
            "own picks", section.profile, session.picks, session.horizons, chosen
        ):
            self.dock.tools.picks = picks_along(session, section.profile)
            self._show(self.dock.tools.picks, session.horizons, chosen)

    def _show(self, picks: ProfilePicks, horizons: Mapping[str, Horizon], chosen: Collection[str]) -> None:
        """Manual picks are diamonds, tracked ones dots, and those from elsewhere in the swath rings."""
        brushes = {name: pg.mkBrush(horizon.colour) for name, horizon in horizons.items()}
        pens = {name: pg.mkPen(tint(horizon.colour, 0.7)) for name, horizon in horizons.items()}
        own, ghosts = picks.take(picks.on_line), picks.take(~picks.on_line)
        manual, lit = own.source == "manual", np.array([key in chosen for key in own.id], bool)
        rims = pg.mkPen("#101010", width=0.8), pg.mkPen(colours().ink, width=2.5)
        self._picks.setData(
            own.distance_km,
            own.depth_km,
            symbol=np.where(manual, "d", "o").tolist(),
            size=6 + 7 * manual + 4 * lit,
            brush=[brushes[name] for name in own.horizon],
            pen=[rims[int(each)] for each in lit],
        )
        self._ghosts.setData(ghosts.distance_km, ghosts.depth_km, pen=[pens[name] for name in ghosts.horizon])
        for item, some in ((self._picks, own), (self._ghosts, ghosts)):
            self.dock.plot.set_values(item, {"Horizon": some.horizon, "Source": some.source})
        self._horizon_names.show_words(*((f"● {n}", horizons[n].colour) for n in sorted(set(picks.horizon))))
