"""Stepping through records, stations, events, profiles and horizons by key."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from rfgui.engine import triage
from rfgui.model.session import Decision
from rfgui.model.table import Array
from rfgui.model.verdicts import Status
from rfgui.ui.controls import natural_order
from rfgui.ui.document import Document


class Navigator:
    """`listed` gives the records in the order in which the user sees them, if a dock lists any."""

    def __init__(self, document: Document, listed: Callable[[], Array | None]) -> None:
        self._document, self._listed = document, listed

    def judge(self, decision: Decision) -> None:
        """Decide on the current record, and go to the next one that has not been judged by hand."""
        document, row = self._document, self._document.record
        assert row is not None
        if document.verdicts.status[row] == Status.FAILED:
            document.informed.emit(f"A record that failed cannot be judged: {document.verdicts.reason(row)}")
            self.step_record(1)
            return
        order = self._order()
        after = np.roll(order, -1 - self._place(order))
        waiting = after[~document.verdicts.by_hand[after] & (after != row)]
        edit = triage.decide(document.session, [row], decision)
        document.apply(edit, next_record=waiting[0] if len(waiting) else None)
        status = document.verdicts.status[row]
        overruled = f", but {document.verdicts.reason(row)}" if Status(status).word != decision else ""
        done = "" if len(waiting) else ". Every record in this list has been judged."
        document.informed.emit(
            f"{decision.title()} {document.session.survey.record_label(row)}{overruled}{done}"
        )

    def undecide(self) -> None:
        assert self._document.record is not None
        self._document.apply(triage.decide(self._document.session, [self._document.record], None))

    def step_record(self, step: int) -> None:
        order = self._order()
        if len(order):
            place = self._place(order)
            self._document.select_record(order[(place + step) % len(order) if place >= 0 else 0])

    def step_station(self, step: int) -> None:
        survey = self._document.session.survey
        rows = np.unique(survey.records.station)
        order = list(rows[np.argsort(survey.stations.name[rows])])
        self._document.select_station(_beside(order, self._document.station, step))

    def step_event(self, step: int) -> None:
        survey = self._document.session.survey
        rows = np.unique(survey.records.event)
        order = list(rows[np.argsort(survey.events.origin_time_s[rows])])
        self._document.select_event(_beside(order, self._document.event_row, step))

    def step_profile(self, step: int) -> None:
        session = self._document.session
        self._document.select(
            profile=_beside(natural_order(session.profiles), session.selection.profile, step)
        )

    def step_horizon(self) -> None:
        session = self._document.session
        self._document.select(horizon=_beside(natural_order(session.horizons), session.selection.horizon, 1))

    def _order(self) -> Array:
        listed = self._listed()
        if listed is not None:
            return listed
        return np.flatnonzero(self._document.session.survey.records.station == self._document.station)

    def _place(self, order: Array) -> int:
        found = np.flatnonzero(order == self._document.record)
        return int(found[0]) if len(found) else -1


def _beside(items: Sequence[Any], current: Any, step: int) -> Any:
    return items[(items.index(current) + step) % len(items)]
