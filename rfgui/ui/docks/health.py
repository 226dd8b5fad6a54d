"""Field faults, their evidence and their fixes."""

from rfgui.ui.docks.dock import Dock


class HealthDock(Dock):
    title = "Station health"

    def build(self) -> None:
        pass

    def refresh(self) -> None:
        self.say("Empty")
