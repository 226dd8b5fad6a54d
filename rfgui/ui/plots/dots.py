"""Thousands of like dots, which a scatter item would style and file one by one."""

from __future__ import annotations

from typing import Any

import numpy as np
import pyqtgraph as pg
from PyQt6.QtCore import Qt
from PyQt6.QtGui import QColor, QImage, QPainter, QPen, QPolygonF

from rfgui.model.figure import Mark, Points
from rfgui.model.table import Array
from rfgui.ui.plots.labels import ViewItem

_ROUND_UP_TO = 1000
"""More are small enough to be drawn square, which is much quicker."""
_TURN = np.linspace(0, 2 * np.pi, 17)
_DISC = 0.5 * np.column_stack([np.cos(_TURN), np.sin(_TURN)])


class Dots(ViewItem):
    def __init__(self) -> None:
        super().__init__()
        self.show_dots(np.zeros(0), np.zeros(0), 1, QColor())

    def show_dots(self, x: Array, y: Array, size_px: float, colour: QColor) -> None:
        self._places, self._size_px, self._colour = np.column_stack([x, y]), size_px, colour
        self._drawn_for: tuple[object, ...] = ()
        self._polygon = pg.functions.create_qpolygonf(len(x))
        if len(x):
            pg.functions.ndarray_from_qpolygonf(self._polygon)[:] = self._places
        self.update()

    def marks(self) -> list[Mark]:
        x, y = self._places.T
        fill = "#" + bytes(part or 0 for part in self._colour.getRgb()).hex()
        sizes = np.array([self._size_px])
        return [Points(x=x, y=y, symbols=[_DISC], sizes=sizes, fills=[fill])] if len(x) else []

    def paint(self, painter: QPainter, *_: Any) -> None:
        to_pixels, device = painter.transform(), painter.device()
        area = to_pixels.mapRect(self.boundingRect()).toAlignedRect()
        ratio = device.devicePixelRatioF() if device else 1.0
        if area.isEmpty() or not len(self._places):
            return
        # A plot is painted again for every change to any of its items.
        if self._drawn_for != (to_pixels, area, ratio):
            self._drawn_for = (to_pixels, area, ratio)
            self._image = QImage(area.size() * ratio, QImage.Format.Format_ARGB32_Premultiplied)
            self._image.setDevicePixelRatio(ratio)
            self._image.fill(0)
            with QPainter(self._image) as own:
                self._draw(own, to_pixels.map(self._polygon).translated(-area.x(), -area.y()))
        painter.resetTransform()
        painter.drawImage(area.topLeft(), self._image)

    def _draw(self, painter: QPainter, pixels: QPolygonF) -> None:
        few = len(self._places) <= _ROUND_UP_TO
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, few)
        cap = Qt.PenCapStyle.RoundCap if few else Qt.PenCapStyle.SquareCap
        painter.setPen(QPen(self._colour, self._size_px, cap=cap))
        painter.drawPoints(pixels)
