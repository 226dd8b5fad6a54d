"""Overlays on the map."""

from __future__ import annotations

from typing import TYPE_CHECKING

from rfgui.ui.layers.layer import Layer
from rfgui.ui.popup_panel import PopupPanel

if TYPE_CHECKING:
    from rfgui.ui.docks.map import MapDock  # noqa: F401


class MapOverlays(Layer["MapDock"]):
    def build(self, panel: PopupPanel) -> None:
        pass

    def refresh(self) -> None:
        pass
