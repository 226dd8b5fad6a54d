"""A station's receiver functions in order, radial beside transverse, under their stack."""

from __future__ import annotations

import numpy as np
import pyqtgraph as pg

from rfgui.engine.gathers import Gather, GatherOptions, build_gather
from rfgui.engine.models import find_model
from rfgui.model.progress import Progress
from rfgui.model.survey import iso_time
from rfgui.model.verdicts import Status
from rfgui.ui.controls import Choice, Number, Switch, Text
from rfgui.ui.docks.trace_dock import TraceDock
from rfgui.ui.plots.labels import Caption
from rfgui.ui.plots.plot import Plot, equalise, grid, link
from rfgui.ui.plots.raster import compile_kernels
from rfgui.ui.plots.traces import TraceItem, Traces
from rfgui.ui.theme import colours

_ORDERS = {
    "backazimuth": "Back-azimuth",
    "slowness": "Slowness",
    "distance": "Distance",
    "time": "Origin time",
    "snr": "SNR",
}
_STRIPS = (
    ("backazimuth_deg", "Baz (°)", (0, 360), (90, 270)),
    ("distance_deg", "Dist (°)", (0, 180), (45, 135)),
    ("slowness_s_km", "p (s/km)", (0, 0.1), (0.05,)),
)
_SHOWN_S = (-3.0, 30.0)
_AXIS_PX = 78
_STRIPS_FROM_PX = 640


class GatherDock(TraceDock):
    title = "Gather"

    def build(self) -> None:
        self.order = Choice(_ORDERS, self.sync)
        self.binned = Switch("Bins", False, self.sync, "Average the kept records in overlapping bins.")
        self.moveout = Switch("Moveout", True, self.sync, "Correct Ps to a slowness of 6.4 s/°.")
        self.all_records = Switch("Not kept too", False, self.sync, "Also show the other records, in grey.")
        self.lowpass = Number(0, (0, 50), self.sync, unit="s", off="off", tip="Corner period of a low-pass.")
        self.gain = Number(1, (0.1, 50), self.sync, unit="×")
        for box in (self.lowpass, self.gain):
            box.setFixedWidth(62)
        self.controls.add("Order", self.order)
        for switch in (self.binned, self.moveout, self.all_records):
            self.controls.add("", switch)
        self.controls.add("Low-pass", self.lowpass)
        self.controls.add("Gain", self.gain)

        self.gather: Gather | None = None
        self.heading = Text()
        self.make_panels(2, "Delay (s)")
        self.panels[0].getAxis("left").setWidth(_AXIS_PX)
        self.stacks = [Plot(y_label="Stack"), Plot()]
        self.stacks[0].getAxis("left").setWidth(_AXIS_PX)
        self.stacks[1].hideAxis("left")
        self._stack_items = [plot.add(TraceItem()) for plot in self.stacks]
        self._stack_captions = [plot.add(Caption(right=True), 5) for plot in self.stacks]
        self.strips = [Plot(label) for _, label, _, _ in _STRIPS]
        self._dots = [strip.add(pg.ScatterPlotItem(size=4, pen=None)) for strip in self.strips]
        layout = grid(self.body)
        layout.addWidget(self.heading, 0, 0, 1, 5)
        for number, (stack, panel) in enumerate(zip(self.stacks, self.panels, strict=True)):
            stack.hideAxis("bottom")
            stack.setFixedHeight(96)
            stack.view.setMouseEnabled(True, False)
            stack.readout = lambda x, y: f"{x:.2f} s, amplitude {y:.3f}"
            layout.addWidget(stack, 1, number)
            layout.addWidget(panel, 2, number)
        equalise(layout, self.panels)
        for number, (strip, (_, _, _, ticks)) in enumerate(zip(self.strips, _STRIPS, strict=True)):
            strip.hideAxis("left")
            strip.setFixedWidth(72)
            strip.getAxis("bottom").setTicks([[(tick, f"{tick:g}") for tick in ticks]])
            strip.showGrid(x=True, alpha=0.25)
            strip.view.setMouseEnabled(False, True)
            layout.addWidget(strip, 2, 2 + number)
        layout.setRowStretch(2, 1)
        layout.addWidget(Text("Right-click or Shift-drag rejects and keeps.", muted=True), 3, 0, 1, 5)
        link([self.panels[0], *self.stacks], "x")
        link([self.panels[0], *self.strips], "y")

    def resizeEvent(self, event: object) -> None:
        for strip in self.strips:
            strip.setVisible(self.width() >= _STRIPS_FROM_PX)

    def needs(self) -> str:
        return self.needs_receiver_functions()

    def clear(self) -> None:
        super().clear()
        self.gather = None

    def refresh(self) -> None:
        document = self.document
        session, verdicts, station = document.session, document.verdicts, document.station
        options = GatherOptions(
            order=self.order.value(),
            binned=self.binned.value(),
            moveout=self.moveout.value(),
            lowpass_s=self.lowpass.value(),
        )
        worst = Status.REJECTED if self.all_records.value() else Status.KEPT
        # A record rejected by hand stays in view, in grey, so that a slip is seen and can be mended.
        listed = (verdicts.status <= worst) | verdicts.by_hand
        listed[document.record] = True
        rows = np.flatnonzero((session.survey.records.station == station) & listed)
        shown = (station, rows.tobytes(), verdicts.status[rows].tobytes())
        if self.watch.changed("gather", shown, session.rfs, options, session.imaging.model):
            name = str(session.survey.stations.name[station])

            def job(progress: Progress) -> Gather:
                compile_kernels()
                model = find_model(session, session.imaging.model)
                return build_gather(session, rows, options, model, progress)

            self.compute(job, lambda gather: self._take(gather, name))
        self._draw()

    def _take(self, gather: Gather, name: str) -> None:
        if not gather.members:
            self.clear()
            self.say(f"{name} has no receiver function to show with these settings.")
            return
        self.gather, self.members = gather, gather.members
        what = "bins" if gather.options.binned else "traces"
        self.heading.setText(
            f"{name}: {len(gather.members):,} {what}, {gather.stack_count:,} kept records stacked"
        )
        self.watch.forget("drawing")
        self._draw()

    def _draw(self) -> None:
        gather = self.gather
        if gather is not None and self.watch.changed("drawing", self.gain.value()):
            count, muted = len(gather.members), gather.status != Status.KEPT
            rows = (-1.0 - 0.01 * count, count + 1.0 + 0.02 * count)
            typical = float(np.median(np.abs(gather.radial).max(axis=1))) or 1.0
            gain = self.gain.value() * float(np.clip(count / 12, 2, 3)) / typical
            stacks = (gather.radial_stack, gather.transverse_stack)
            peak = max(float(np.abs(stacks).max()), 1e-6)
            rfs = self.document.session.rfs
            names = ("Q" if rfs and rfs.recipe.rotation.system == "lqt" else "Radial", "Transverse")
            for number, samples in enumerate((gather.radial, gather.transverse)):
                self.panels[number].show_traces(Traces(samples, gather.time_s, gain, muted), "")
                self.panels[number].set_home(_SHOWN_S, rows)
                stack = Traces(stacks[number][None], gather.time_s, 1 / peak, np.zeros(1, bool), spacing=peak)
                self._stack_items[number].show_traces(stack)
                self._stack_captions[number].show_words(names[number])
                self.stacks[number].set_home(_SHOWN_S, (min(-0.4 * peak, 1.1 * np.min(stacks)), 1.1 * peak))
            for strip, dots, (name, _, limits, _) in zip(self.strips, self._dots, _STRIPS, strict=True):
                dots.setData(getattr(gather, name), np.arange(count), brush=colours().accent)
                strip.set_home(limits, rows)
            self.panels[0].rows.name_rows(count, self._name)
            self.panels[0].setLabel(
                "left", _ORDERS[gather.options.order] + " (count)" * gather.options.binned
            )
        self.mark_current()

    def _name(self, trace: int) -> str:
        gather, survey = self.gather, self.document.session.survey
        if gather is None or gather.members[trace].max() >= len(survey.records):
            return ""
        rows = gather.members[trace]
        value = {
            "backazimuth": f"{gather.backazimuth_deg[trace]:.0f}°",
            "slowness": f"{gather.slowness_s_km[trace]:.3f}",
            "distance": f"{gather.distance_deg[trace]:.0f}°",
            "time": iso_time(survey.events.origin_time_s[survey.records.event[rows]].mean())[:7],
            "snr": f"{self.document.verdicts.measures.snr[rows].mean():.1f}",
        }[gather.options.order]
        return f"{value} ({len(rows)})" if gather.options.binned else self.status_mark(trace) + value
