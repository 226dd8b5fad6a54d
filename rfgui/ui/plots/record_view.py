"""One record in full: its three components with the SNR windows, and its receiver functions."""

from __future__ import annotations

import numpy as np
import pyqtgraph as pg
from PyQt6.QtWidgets import QWidget

from rfgui.engine.inspection import RecordDetail
from rfgui.ui.plots.labels import Caption, RowAxis
from rfgui.ui.plots.plot import Plot, grid
from rfgui.ui.plots.traces import TraceItem, Traces
from rfgui.ui.theme import colours, tint

_RF_SPACING = 0.4


class RecordView(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._axes = RowAxis(), RowAxis()
        self.waveforms = Plot("Time from onset (s)", axes={"left": self._axes[0]})
        self.rfs = Plot("Delay after the direct wave (s)", axes={"left": self._axes[1]})
        self._traces = [plot.add(TraceItem()) for plot in (self.waveforms, self.rfs)]
        self._captions = [plot.add(Caption(right=True), 5) for plot in (self.waveforms, self.rfs)]
        self._windows = [self.waveforms.add(pg.LinearRegionItem(movable=False), -1) for _ in range(2)]
        self._onset = self.waveforms.add(pg.InfiniteLine(0), 1)
        layout = grid(self)
        for number, plot in enumerate((self.waveforms, self.rfs)):
            plot.getAxis("left").setWidth(62)
            plot.view.setMouseEnabled(True, False)
            plot.readout = lambda x, y: f"{x:.2f} s"
            layout.addWidget(plot, number, 0)
            layout.setRowStretch(number, 1)

    def show_record(self, detail: RecordDetail) -> None:
        scheme, none_muted = colours(), np.zeros(3, bool)
        shown_s = (detail.noise_window_s[0] - 2, max(detail.signal_window_s[1], detail.rf_time_s[-1]))
        shown = (detail.time_s >= shown_s[0]) & (detail.time_s <= shown_s[1])
        gain = 0.62 / max(float(np.abs(np.nan_to_num(detail.components[:, shown])).max()), 1e-30)
        self._traces[0].show_traces(Traces(detail.components[::-1], detail.time_s, gain, none_muted, False))
        self._axes[0].name_rows(3, lambda row: detail.names[2 - row])
        self.waveforms.set_home(shown_s, (-0.7, 2.9))
        self._onset.setPen(pg.mkPen(scheme.status[0], width=2))
        windows = ((detail.noise_window_s, scheme.muted), (detail.signal_window_s, scheme.accent))
        for region, (window_s, colour) in zip(self._windows, windows, strict=True):
            region.setRegion(window_s)
            region.setBrush(tint(colour, 0.12))
            for line in region.lines:
                line.setPen(None)
        self._captions[0].show_words(("noise window", scheme.muted), ("signal window", scheme.accent))

        peak = max(float(np.abs(detail.radial).max()), float(np.abs(detail.transverse).max()))
        spacing = max(_RF_SPACING, peak / 1.2)
        rfs = np.stack([detail.averaging * 0.8 * spacing, detail.transverse, detail.radial])
        self._traces[1].show_traces(Traces(rfs, detail.rf_time_s, 1 / spacing, none_muted))
        self._axes[1].name_rows(3, lambda row: ("Aver. fn", "T RF", f"{detail.names[1]} RF")[row])
        self.rfs.set_home((max(-10.0, detail.rf_time_s[0]), min(40.0, detail.rf_time_s[-1])), (-0.5, 3.3))
        self._captions[1].show_words((f"RF baselines are {spacing:.2g} apart in amplitude", scheme.muted))
