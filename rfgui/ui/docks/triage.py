"""SNR triage: the thresholds, the queue, and the record to be judged."""

from __future__ import annotations

import numpy as np
from PyQt6.QtWidgets import QHBoxLayout, QProgressBar, QSplitter, QStackedWidget, QVBoxLayout, QWidget

from rfgui.engine import triage
from rfgui.engine.inspection import RecordDetail, inspect_record
from rfgui.model.progress import Progress
from rfgui.model.table import Array
from rfgui.model.verdicts import Status, Verdicts
from rfgui.ui.controls import Choice, Number, Switch, Text, action_button
from rfgui.ui.docks.dock import Dock
from rfgui.ui.plots.histogram import SnrHistogram
from rfgui.ui.plots.raster import compile_kernels
from rfgui.ui.plots.record_view import RecordView
from rfgui.ui.table_view import Cells, TableView
from rfgui.ui.theme import STATUS_MARKS, STATUS_WORDS, colours, tally


class TriageDock(Dock):
    title = "SNR triage"

    def build(self) -> None:
        self.controls.hide()
        splitter = QSplitter()
        splitter.setChildrenCollapsible(False)
        splitter.addWidget(self._build_queue())
        splitter.addWidget(self._build_record())
        splitter.setStretchFactor(1, 1)
        splitter.setSizes([360, 600])
        column = QVBoxLayout(self.body)
        column.setContentsMargins(0, 0, 0, 0)
        column.addWidget(splitter)

    def _build_queue(self) -> QWidget:
        self.histogram = SnrHistogram()
        self.histogram.dragged.connect(self._set_thresholds)
        self.review_snr = Number(
            1.4, (0, 1000), lambda snr: self._set_thresholds(snr, max(snr, self.keep_snr.value()))
        )
        self.keep_snr = Number(
            2, (0, 1000), lambda snr: self._set_thresholds(min(snr, self.review_snr.value()), snr)
        )
        self.tally = Text(wrap=True)
        lists = {Status.REVIEW: "To review", None: "All records", Status.KEPT: "Kept by the rules"}
        lists |= {Status.REJECTED: "Rejected by the rules", Status.FAILED: "Failed"}
        self.which = Choice(lists, self.sync, "The records that the keys step through.")
        self.one_station = Switch(
            "This station", False, self.sync, "List the current station's records alone."
        )
        self.queue = TableView("Queue", stretch=1)
        self.queue.item_chosen.connect(self.document.select_record)
        self.judged = QProgressBar()
        thresholds, choices = QHBoxLayout(), QHBoxLayout()
        for label, number in (("Review from", self.review_snr), ("Keep from", self.keep_snr)):
            number.setAccessibleName(f"{label} SNR")
            number.setFixedWidth(64)
            thresholds.addWidget(Text(label))
            thresholds.addWidget(number)
            thresholds.addStretch()
        choices.addWidget(self.which, 1)
        choices.addWidget(self.one_station)
        pane = QWidget()
        column = QVBoxLayout(pane)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(4)
        column.addWidget(self.histogram, 2)
        column.addLayout(thresholds)
        column.addWidget(self.tally)
        column.addLayout(choices)
        column.addWidget(self.queue, 3)
        column.addWidget(self.judged)
        return pane

    def _build_record(self) -> QWidget:
        self.heading, self.verdict, self.no_record = Text(), Text(), Text(muted=True, wrap=True)
        font = self.heading.font()
        font.setBold(True)
        self.heading.setFont(font)
        self.no_record.setAlignment(self.message.alignment())
        self.view = RecordView()
        self._record_pages = QStackedWidget()
        self._record_pages.addWidget(self.view)
        self._record_pages.addWidget(self.no_record)
        buttons = QHBoxLayout()
        for key in ("previous_record", "", "keep", "reject", "undecide", "", "next_record"):
            buttons.addWidget(action_button(self.commands[key], key=True)) if key else buttons.addStretch()
        pane = QWidget()
        column = QVBoxLayout(pane)
        column.setContentsMargins(2, 0, 0, 0)
        column.setSpacing(3)
        column.addWidget(self.heading)
        column.addWidget(self.verdict)
        column.addWidget(self._record_pages, 1)
        column.addLayout(buttons)
        return pane

    def needs(self) -> str:
        return self.needs_receiver_functions()

    def enter(self) -> None:
        """Starts on the first record that awaits judgement, so that the first key is not spent elsewhere."""
        self.queue.setFocus()
        if self.document.session.rfs is not None and not len(self.queue.items):
            self.which.show_value(None)
            self.sync()
        waiting = self.queue.items[~self.document.verdicts.by_hand[self.queue.items]]
        if len(waiting) and self.document.record not in self.queue.items:
            self.document.select_record(waiting[0])

    def clear(self) -> None:
        self.queue.show_items(np.zeros(0, int), [])

    def record_order(self) -> Array:
        return self.queue.items

    def refresh(self) -> None:
        document = self.document
        session, verdicts, row = document.session, document.verdicts, document.record
        assert row is not None
        quality = session.recipe.quality
        if self.watch.changed("histogram", verdicts):
            self._show_bands(verdicts, quality.review_snr, quality.keep_snr)
        station = document.station if self.one_station.value() else None
        if self.watch.changed("queue", verdicts, self.which.value(), station):
            self._list(station)
        self.queue.show_selected([row])
        self.histogram.mark(verdicts.measures.snr[row])
        self._describe(row)
        if self.watch.changed("record", row, session.recipe, session.adjustments):

            def job(_: Progress) -> RecordDetail:
                compile_kernels()
                return inspect_record(session, row)

            document.details.submit(self.title, job, self._show_record, self._show_fault)

    def _show_record(self, detail: RecordDetail) -> None:
        self._record_pages.setCurrentWidget(self.view)
        self.view.show_record(detail)

    def _show_fault(self, reason: str) -> None:
        self._record_pages.setCurrentWidget(self.no_record)
        self.no_record.setText(reason)

    def _describe(self, row: int) -> None:
        survey, verdicts = self.document.session.survey, self.document.verdicts
        records, status, fit = survey.records, verdicts.status[row], verdicts.measures.fit[row]
        magnitude = survey.events.magnitude[records.event[row]]
        facts = [survey.record_label(row), "" if np.isnan(magnitude) else f"M {magnitude:.1f}"]
        facts += [f"Δ {records.distance_deg[row]:.0f}°", f"baz {records.backazimuth_deg[row]:.0f}°"]
        self.heading.setText("   ".join(filter(None, [*facts, "" if np.isnan(fit) else f"fit {fit:.0f} %"])))
        self.verdict.setText(f"{STATUS_MARKS[status]} {STATUS_WORDS[status]}: {verdicts.reason(row)}")
        self.verdict.set_colour(colours().status[status])

    def _list(self, station: int | None) -> None:
        survey, verdicts = self.document.session.survey, self.document.verdicts
        rows = triage.queue(verdicts, self.which.value())
        rows = rows if station is None else rows[survey.records.station[rows] == station]
        columns = [
            Cells("", verdicts.status, STATUS_MARKS.__getitem__, colours().status.__getitem__),
            Cells("Record", np.arange(len(survey.records)), lambda row: _short(survey.record_label(row))),
            Cells("SNR", verdicts.measures.snr, "{:.2f}"),
            Cells("Fit %", verdicts.measures.fit, "{:.0f}"),
        ]
        self.queue.show_items(rows, columns, verdicts.reason)
        judged = int(verdicts.by_hand[rows].sum())
        self.judged.setRange(0, max(len(rows), 1))
        self.judged.setValue(judged)
        self.judged.setFormat(
            f"{judged:,} of {len(rows):,} judged by hand" if len(rows) else "This list is empty"
        )

    def _show_bands(self, verdicts: Verdicts, review_snr: float, keep_snr: float) -> None:
        self.histogram.show_records(verdicts.measures.snr, verdicts.status, review_snr, keep_snr)
        self.review_snr.show_value(review_snr)
        self.keep_snr.show_value(keep_snr)
        self.tally.setText(tally(np.bincount(verdicts.status, minlength=len(Status))))

    def _set_thresholds(self, review_snr: float, keep_snr: float, final: bool = True) -> None:
        edit = triage.set_rules(self.document.session, review_snr=review_snr, keep_snr=keep_snr)
        self._show_bands(Verdicts(edit.applied(self.document.session)), review_snr, keep_snr)
        if final:
            self.document.apply(edit)


def _short(label: str) -> str:
    station, origin, phase = label.rsplit("  ", 2)
    return f"{station}  {origin[:10]}  {phase}"
