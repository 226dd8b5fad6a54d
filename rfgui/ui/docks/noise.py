"""Noise spectra against Peterson's models, and when each station gave usable data."""

from rfgui.ui.docks.dock import Dock


class NoiseDock(Dock):
    title = "Noise and uptime"

    def build(self) -> None:
        pass

    def refresh(self) -> None:
        self.say("Empty")
