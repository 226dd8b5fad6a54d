"""The scan for dip, direction and depth."""

from rfgui.ui.docks.dock import Dock


class DipScanDock(Dock):
    title = "Dip scan"

    def build(self) -> None:
        pass

    def refresh(self) -> None:
        self.say("Empty")
