"""Overlays on the cross-section."""

from __future__ import annotations

from typing import TYPE_CHECKING

from rfgui.ui.layers.layer import Layer
from rfgui.ui.popup_panel import PopupPanel

if TYPE_CHECKING:
    from rfgui.ui.docks.section import SectionDock  # noqa: F401


class SectionOverlays(Layer["SectionDock"]):
    def build(self, panel: PopupPanel) -> None:
        pass

    def refresh(self) -> None:
        pass
