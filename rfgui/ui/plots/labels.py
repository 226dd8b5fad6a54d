"""Text on plots: names beside points, a panel's caption, and names along an axis."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import product
from typing import Any

import pyqtgraph as pg
from PyQt6.QtCore import QPointF, QRectF, Qt
from PyQt6.QtGui import QColor, QPainter

from rfgui.model.figure import Corner, Mark, Names
from rfgui.ui.theme import colours, tint


class ViewItem(pg.GraphicsObject):
    """An item that fills the view, and paints in pixels."""

    def boundingRect(self) -> QRectF:
        return QRectF(self.viewRect() or QRectF())

    def viewTransformChanged(self) -> None:
        super().viewTransformChanged()
        self.prepareGeometryChange()


class PointLabels(ViewItem):
    """Names above symbols of radius `clear_px`. One that finds no room is left out until the user zooms in.

    With `around`, for a map, a name covers no symbol, and may stand beside or below its own instead.
    With `backed`, for an image, it stands on a patch of paper.
    """

    def __init__(self, clear_px: float = 6, *, around: bool = False, backed: bool = False) -> None:
        super().__init__()
        self._clear_px, self._around, self._backed = clear_px, around, backed
        self.boxes: dict[str, QRectF] = {}
        """Where each name was last painted, in pixels."""
        self._labels: list[tuple[float, float, str]] = []

    def show_labels(self, xs: Any, ys: Any, texts: Sequence[str] | Any) -> None:
        self._labels = list(zip(xs, ys, texts, strict=True))
        self.update()

    def marks(self) -> list[Mark]:
        return [Names(labels=[(float(x), float(y), str(text)) for x, y, text in self._labels])]

    def paint(self, painter: QPainter, *_: Any) -> None:
        to_pixels = painter.transform()
        view = to_pixels.mapRect(self.boundingRect())
        painter.resetTransform()
        font = painter.font()
        font.setPointSizeF(font.pointSizeF() * 0.85)
        painter.setFont(font)
        painter.setPen(QColor(colours().ink))
        metrics = painter.fontMetrics()
        points = [(to_pixels.map(QPointF(x, y)), text) for x, y, text in self._labels]
        points = [(point, text) for point, text in points if view.contains(point)]
        clear, height, taken = self._clear_px, metrics.ascent(), _Room()
        for point, _text in points if self._around else ():
            taken.add(QRectF(point.x() - clear + 1, point.y() - clear + 1, 2 * clear - 2, 2 * clear - 2))
        self.boxes = {}
        for point, text in points:
            width = metrics.horizontalAdvance(text) + 4
            aside, over = clear + width / 2, clear + 1 + height / 2
            for right, down in ((0, -over), (aside, 0), (-aside, 0), (0, over))[: 4 if self._around else 1]:
                box = QRectF(point.x() + right - width / 2, point.y() + down - height / 2, width, height)
                box.moveLeft(min(max(box.left(), view.left()), view.right() - width))
                in_view = view.top() <= box.top() and box.bottom() <= view.bottom()
                if (in_view or not self._around) and taken.is_free(box):
                    taken.add(box)
                    self.boxes[text] = box
                    if self._backed:
                        painter.fillRect(box.adjusted(0, -1, 0, 1), tint(colours().paper, 0.8))
                    painter.drawText(box, Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextDontClip, text)
                    break


class _Room:
    """Boxes, filed by the squares that they touch, so that a search costs the same however many there are."""

    def __init__(self) -> None:
        self._squares: dict[tuple[int, int], list[QRectF]] = {}

    def add(self, box: QRectF) -> None:
        for square in self._touched(box):
            self._squares.setdefault(square, []).append(box)

    def is_free(self, box: QRectF) -> bool:
        return not any(
            box.intersects(other) for at in self._touched(box) for other in self._squares.get(at, ())
        )

    @staticmethod
    def _touched(box: QRectF) -> Iterator[tuple[int, int]]:
        left, top, right, bottom = (int(edge // 32) for edge in box.getCoords() if edge is not None)
        return product(range(left, right + 1), range(top, bottom + 1))


class Caption(ViewItem):
    """A legend in a corner of the view: words, each in its own colour."""

    def __init__(self, *, right: bool = False, bottom: bool = False) -> None:
        super().__init__()
        self._right, self._bottom = right, bottom
        self.words: list[tuple[str, str]] = []

    def show_words(self, *words: str | tuple[str, str]) -> None:
        self.words = [(word, "") if isinstance(word, str) else word for word in words]
        self.update()

    def marks(self) -> list[Mark]:
        words = [(text, colour and QColor(colour).name()) for text, colour in self.words if text]
        return [Corner(words=words, right=self._right, bottom=self._bottom)] if words else []

    def paint(self, painter: QPainter, *_: Any) -> None:
        view = painter.transform().mapRect(self.boundingRect()).adjusted(4, 2, -4, -2)
        painter.resetTransform()
        metrics = painter.fontMetrics()
        widths = [metrics.horizontalAdvance(text) + 10 for text, _ in self.words]
        x = view.right() - sum(widths) if self._right else view.left()
        y = view.bottom() - metrics.height() if self._bottom else view.top()
        for (text, colour), width in zip(self.words, widths, strict=True):
            box = QRectF(x, y, width, metrics.height())
            painter.fillRect(box, tint(colours().paper, 0.8))
            painter.setPen(QColor(colour or colours().ink))
            painter.drawText(box, Qt.AlignmentFlag.AlignCenter, text)
            x += width


class RowAxis(pg.AxisItem):
    """A left axis that names the rows 0, 1, 2… of a stack of traces, as many as there is room for."""

    def __init__(self) -> None:
        super().__init__("left")
        self._count = 0
        self._name: Callable[[int], str] | None = None

    def name_rows(self, count: int, name: Callable[[int], str] | None) -> None:
        """With no `name` it is an ordinary axis."""
        self._count, self._name = count, name
        self.picture = None
        self.update()

    def row_names(self) -> list[str] | None:
        return None if self._name is None else [self._name(row) for row in range(self._count)]

    def tickValues(self, low: float, high: float, size: float) -> list[tuple[float, list[float]]]:
        if self._name is None:
            return super().tickValues(low, high, size)
        low, high = sorted((low, high))
        step = max(1, math.ceil((high - low) * 20 / max(size, 1)))
        first = max(0, math.ceil(low / step) * step)
        return [(step, list(range(first, min(self._count, math.floor(high) + 1), step)))]

    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        if self._name is None:
            return super().tickStrings(values, scale, spacing)
        return [self._name(int(value)) for value in values]
