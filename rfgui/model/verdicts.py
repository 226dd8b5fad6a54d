"""Each record's status, and the rule or decision that set it."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property

import numpy as np

from rfgui.model.receiver_functions import Measures
from rfgui.model.session import Session
from rfgui.model.survey import PHASES
from rfgui.model.table import Array


class Status(IntEnum):
    KEPT = 0
    REVIEW = 1
    REJECTED = 2
    FAILED = 3

    @property
    def word(self) -> str:
        return self.name.lower()


@dataclass(frozen=True)
class _Rule:
    applies: Array
    status: Status
    explain: Callable[[int], str]
    by_hand: bool = False


class Verdicts:
    """The first rule that applies to a record decides. Reasons are worded only when asked for."""

    def __init__(self, session: Session) -> None:
        self._session = session
        self.measures = _current_measures(session)
        self._rules = list(self._in_order_of_rank())
        self._decider = np.argmax([rule.applies for rule in self._rules], axis=0)
        self.status: Array = np.array([rule.status for rule in self._rules], np.int8)[self._decider]

    @cached_property
    def by_rules(self) -> Array:
        """The status that each record would have without its manual decision."""
        rules = [rule for rule in self._rules if not rule.by_hand]
        return np.array([rule.status for rule in rules], np.int8)[
            np.argmax([r.applies for r in rules], axis=0)
        ]

    @cached_property
    def by_hand(self) -> Array:
        return np.array([rule.by_hand for rule in self._rules])[self._decider]

    def rows(self, status: Status) -> Array:
        return np.flatnonzero(self.status == status)

    def usable_rows(self) -> Array:
        """The kept records that have receiver functions: what stacks and sections are made of."""
        return np.flatnonzero((self.status == Status.KEPT) & (self.measures.waveform_row >= 0))

    def reason(self, row: int) -> str:
        """Why the record has its status, then anything that was assumed or changed for it."""
        rule = self._rules[self._decider[row]]
        parts = (rule.explain(row), self._session.survey.records.note[row], self.measures.note[row])
        return "; ".join(part for part in parts if part)

    def _in_order_of_rank(self) -> Iterator[_Rule]:
        session, measures = self._session, self.measures
        survey, quality = session.survey, session.recipe.quality
        records, snr, fit = survey.records, measures.snr, measures.fit
        yield _Rule(records.fault != "", Status.FAILED, lambda row: records.fault[row])
        yield _Rule(measures.fault != "", Status.FAILED, lambda row: measures.fault[row])

        off = _marked(session.stations_off, True, survey.station_rows)
        yield _Rule(off[records.station], Status.REJECTED, lambda _: "station switched off")
        off = _marked(session.events_off, True, survey.event_rows)
        yield _Rule(off[records.event], Status.REJECTED, lambda _: "event switched off")
        for status in (Status.REJECTED, Status.KEPT):
            decided = _marked(session.decisions, status.word, survey.record_rows)
            yield _Rule(decided, status, lambda row: f"{session.decisions[records.id[row]]} by hand", True)
        for phase in PHASES:
            yield from self._phase_rules(phase)

        yield _Rule(measures.waveform_row < 0, Status.REVIEW, lambda _: "not processed yet")
        yield _Rule(snr < quality.review_snr, Status.REJECTED, self._snr_is(f"below {quality.review_snr:g}"))
        yield _Rule(
            (fit < quality.min_fit) & (quality.min_fit > 0),
            Status.REJECTED,
            lambda row: f"fit {fit[row]:.1f} % is below {quality.min_fit:g} %",
        )
        band = f"between {quality.review_snr:g} and {quality.keep_snr:g}"
        yield _Rule(snr < quality.keep_snr, Status.REVIEW, self._snr_is(band))
        yield _Rule(
            np.isnan(snr) & (quality.keep_snr > 0), Status.REVIEW, lambda _: "the SNR could not be measured"
        )
        yield _Rule(np.ones(len(records), bool), Status.KEPT, self._snr_is(f"at least {quality.keep_snr:g}"))

    def _snr_is(self, where: str) -> Callable[[int], str]:
        rescues = {"highpass": " with the rescue high-pass", "bandstop": " with the rescue band-stop"}
        measures = self.measures

        def explain(row: int) -> str:
            # Rounded down, so that 1.999 is never said to be 2 and also below 2.
            snr = np.floor(100 * float(measures.snr[row]) + 1e-4) / 100
            return f"SNR {snr:.2f}{rescues.get(measures.filter[row], '')} is {where}"

        return explain

    def _phase_rules(self, phase: str) -> Iterator[_Rule]:
        survey, choice = self._session.survey, self._session.recipe.phase_choice(phase)
        mine, distance = survey.records.phase == phase, survey.records.distance_deg
        low, high, least = choice.min_distance_deg, choice.max_distance_deg, choice.min_magnitude
        magnitude = survey.events.magnitude[survey.records.event]
        yield _Rule(mine & (not choice.use), Status.REJECTED, lambda _: f"the recipe does not use {phase}")
        yield _Rule(
            mine & ((distance < low) | (distance > high)),
            Status.REJECTED,
            lambda row: f"distance {distance[row]:.1f}° is outside {low:g}–{high:g}° for {phase}",
        )
        # SAC holds magnitudes in single precision, where 5.6 is a little less than 5.6.
        yield _Rule(
            mine & (magnitude < least - 1e-4) & (least > 0),
            Status.REJECTED,
            lambda row: f"magnitude {magnitude[row]:.1f} is below {least:g} for {phase}",
        )


def _current_measures(session: Session) -> Measures:
    """One row for each record: blank for those imported since the last processing."""
    count = len(session.survey.records)
    if session.rfs is None:
        return Measures.of(count)
    missing = count - len(session.rfs)
    return (
        Measures.concatenate([session.rfs.measures, Measures.of(missing)])
        if missing
        else session.rfs.measures
    )


def _marked(marks: Mapping[str, object], wanted: object, rows: Mapping[str, int]) -> Array:
    mask = np.zeros(len(rows), bool)
    mask[[rows[key] for key, mark in marks.items() if mark == wanted and key in rows]] = True
    return mask
