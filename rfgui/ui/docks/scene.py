"""Horizons, sections, stations and earthquakes in three dimensions."""

from rfgui.ui.docks.dock import Dock


class SceneDock(Dock):
    title = "3-D"

    def build(self) -> None:
        pass

    def refresh(self) -> None:
        self.say("Empty")
