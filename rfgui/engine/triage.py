"""The edits of quality control, and the queue in which records are judged."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from rfgui.model.history import Edit
from rfgui.model.receiver_functions import Adjustment
from rfgui.model.session import Decision, Session
from rfgui.model.table import Array
from rfgui.model.verdicts import Status, Verdicts


def decide(session: Session, rows: Iterable[int], decision: Decision | None) -> Edit:
    """Keep or reject records by hand, or with None hand them back to the rules."""
    ids = [session.survey.records.id[row] for row in rows]
    verb = {"kept": "Keep", "rejected": "Reject", None: "Clear decision on"}[decision]
    what = "record" if len(ids) == 1 else f"{len(ids):,} records"
    return Edit(f"{verb} {what}", {"decisions": dict.fromkeys(ids, decision)})


def toggle(session: Session, verdicts: Verdicts, rows: Array) -> Edit:
    """Reject records, or keep them if they all are rejected already."""
    return decide(session, rows, "kept" if (verdicts.status[rows] == Status.REJECTED).all() else "rejected")


def switch_stations(names: Iterable[str], on: bool) -> Edit:
    return Edit(f"Switch station {'on' if on else 'off'}", {"stations_off": _switched(names, on)})


def switch_events(ids: Iterable[str], on: bool) -> Edit:
    return Edit(f"Switch event {'on' if on else 'off'}", {"events_off": _switched(ids, on)})


def _switched(keys: Iterable[str], on: bool) -> dict[str, bool | None]:
    return dict.fromkeys(keys, None if on else True)


def adjust(session: Session, row: int, label: str, **values: Any) -> Edit:
    """Change fields of one record's `Adjustment`."""
    key = session.survey.records.id[row]
    adjustment = replace(session.adjustments.get(key, Adjustment()), **values)
    return Edit(label, {"adjustments": {key: None if adjustment == Adjustment() else adjustment}})


def set_rules(session: Session, **values: float) -> Edit:
    """Change settings of the recipe's quality group."""
    recipe = session.recipe.changed({f"quality.{key}": value for key, value in values.items()})
    return Edit("Change quality rules", {"recipe": recipe})


def queue(verdicts: Verdicts, status: Status | None) -> Array:
    """The records to which the rules give `status` (None for all), in the order to judge them.

    Manual decisions do not enter, so the queue holds still while the user works through it.
    """
    rows = np.arange(len(verdicts.status)) if status is None else np.flatnonzero(verdicts.by_rules == status)
    return rows[np.argsort(-np.nan_to_num(verdicts.measures.snr[rows]), kind="stable")]
