"""The SNR histogram, with the two thresholds that the user drags."""

from __future__ import annotations

from typing import Any

import numpy as np
import pyqtgraph as pg

from rfgui.model.table import Array
from rfgui.model.verdicts import Status
from rfgui.ui.plots.plot import GRAB_PX, Drag, Plot
from rfgui.ui.signal import Signal
from rfgui.ui.theme import colours, tint

_LIMITS = (0.5, 200.0)
_EDGES = np.log10(np.geomspace(*_LIMITS, 66))


class SnrHistogram(Plot):
    """`dragged` carries the review and keep thresholds, and whether the button has been let go."""

    dragged = Signal(float, float, bool)

    def __init__(self) -> None:
        super().__init__("SNR", "Records")
        self.getAxis("bottom").setTicks([[(np.log10(snr), str(snr)) for snr in (1, 2, 5, 10, 20, 50, 100)]])
        self.view.setMouseEnabled(False, False)
        self.readout = lambda x, y: f"SNR {10**x:.2f}"
        self.begin_drag = self._begin_drag
        self._bars = [self.add(pg.BarGraphItem(x0=[0], width=0, height=0)) for _ in range(3)]
        self._lines = [self.add(pg.InfiniteLine(), 2) for _ in range(2)]
        self._current = self.add(pg.ScatterPlotItem(symbol="t1", size=11), 3)
        self._thresholds = (1.0, 1.0)
        self._top = 1.0
        for line in self._lines:
            line.addMarker("<|>", 0.85, 8)
            line.setCursor(pg.QtCore.Qt.CursorShape.SizeHorCursor)

    def show_records(self, snr: Array, status: Array, review_snr: float, keep_snr: float) -> None:
        scheme, base = colours(), np.zeros(len(_EDGES) - 1)
        for bars, each in zip(self._bars, (Status.KEPT, Status.REVIEW, Status.REJECTED), strict=True):
            counts = np.histogram(place(snr[(status == each) & np.isfinite(snr)]), _EDGES)[0]
            brush = tint(scheme.status[each], 0.75)
            bars.setOpts(
                x0=_EDGES[:-1], width=np.diff(_EDGES), y0=base, height=counts, brush=brush, pen=pg.mkPen(None)
            )
            base = base + counts
        self._thresholds, self._top = (review_snr, keep_snr), 1.1 * max(float(base.max()), 1.0)
        for line, value, each in zip(
            self._lines, self._thresholds, (Status.REVIEW, Status.KEPT), strict=True
        ):
            line.setValue(float(place(value)))
            line.setPen(pg.mkPen(scheme.status[each], width=2))
        self.set_home((_EDGES[0] - 0.05, _EDGES[-1] + 0.02), (0, self._top))

    def mark(self, snr: float) -> None:
        at = [float(place(snr))] if np.isfinite(snr) else []
        self._current.setData(at, [0.04 * self._top] * len(at), brush=colours().accent, pen=colours().paper)

    def _begin_drag(self, x: float, y: float, modifiers: Any) -> Drag | None:
        review, keep = self._thresholds
        middle = (place(review) + place(keep)) / 2
        moves_keep = x >= middle
        if abs(x - place(keep if moves_keep else review)) > 2 * GRAB_PX * self.view.viewPixelSize()[0]:
            return None

        def drag(to_x: float, _: float, finished: bool) -> None:
            snr = float(f"{10 ** np.clip(to_x, _EDGES[0], _EDGES[-1]):.3g}")
            pair = (min(review, snr), snr) if moves_keep else (snr, max(keep, snr))
            self.dragged.emit(*pair, finished)

        return drag


def place(snr: Any) -> Array:
    """On the axis. Values past its ends count in the outermost bars."""
    return np.log10(np.clip(np.asarray(snr, float), *_LIMITS))
