"""What the benchmarks of the window share."""

import time
from dataclasses import replace

import numpy as np
from PyQt6.QtCore import QEvent, QObject
from PyQt6.QtTest import QTest
from PyQt6.QtWidgets import QApplication


class Paints(QObject):
    def __init__(self, plot):
        super().__init__()
        self.count = 0
        plot.viewport().installEventFilter(self)

    def eventFilter(self, _, event):
        self.count += event.type() == QEvent.Type.Paint
        return False

    def wait(self):
        """Until the plot has been painted since `count` was set to zero."""
        deadline = time.monotonic() + 5
        while not self.count:
            assert time.monotonic() < deadline, "the plot was not painted"
            QApplication.processEvents()


def enlarged(session, count):
    survey, rfs = session.survey, session.rfs
    copy, rows = np.divmod(np.arange(count), len(survey.records))
    stations = survey.stations.take(np.tile(np.arange(len(survey.stations)), copy[-1] + 1))
    stations = replace(stations, name=[f"SY.S{row}" for row in range(len(stations))])
    records = survey.records.take(rows)
    records = replace(
        records, id=[str(row) for row in range(count)], station=records.station + copy * len(survey.stations)
    )
    return replace(
        session,
        survey=replace(survey, stations=stations, records=records),
        rfs=replace(
            rfs, radial=rfs.radial[rows], transverse=rfs.transverse[rows], measures=rfs.measures.take(rows)
        ),
        decisions=dict.fromkeys(records.id[::2], "kept"),
    )


def settle(window):
    QTest.qWait(20)
    while any(worker.topics for worker in window.document.workers):
        QTest.qWait(5)
    QTest.qWait(20)
