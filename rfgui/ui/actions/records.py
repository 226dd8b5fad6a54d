"""The Records menu."""

from __future__ import annotations

from typing import TYPE_CHECKING

from rfgui.ui.actions.action import Action, Menu, has_records

if TYPE_CHECKING:
    from rfgui.ui.window import Window


def _can_cancel(window: Window) -> bool:
    return bool(window.document.jobs.topics) or window.commands["draw_profile"].isChecked()


# fmt: off
RECORDS: Menu = [
    Action("keep", "&Keep", "K", "Keep the current record and go to the next",
           lambda w: w.navigator.judge("kept"), has_records, "keep"),
    Action("reject", "&Reject", "R; X", "Reject the current record and go to the next",
           lambda w: w.navigator.judge("rejected"), has_records, "reject"),
    Action("undecide", "Leave to the r&ules", "U", "Withdraw the manual decision on the current record",
           lambda w: w.navigator.undecide(),
           lambda w: w.document.session.selection.record in w.document.session.decisions, short="Clear"),
    "-",
    Action("next_record", "&Next record", "N", "Go to the next record without judging this one",
           lambda w: w.navigator.step_record(1), has_records, "next", "Next"),
    Action("previous_record", "&Back", "B", "Go back to the previous record",
           lambda w: w.navigator.step_record(-1), has_records, "previous", "Back"),
    Action("next_station", "Next &station", "S", "Go to the next station",
           lambda w: w.navigator.step_station(1), has_records),
    Action("previous_station", "Previous station", "Shift+S", "Go to the previous station",
           lambda w: w.navigator.step_station(-1), has_records),
    Action("next_event", "Next &event", "E", "Go to the next event",
           lambda w: w.navigator.step_event(1), has_records),
    Action("previous_event", "Previous event", "Shift+E", "Go to the previous event",
           lambda w: w.navigator.step_event(-1), has_records),
    "-",
    Action("process", "&Process", "F5", "Compute the receiver functions that are missing or out of date",
           lambda w: w.document.process(), lambda w: w.document.outdated),
    Action("cancel", "&Cancel job", "Esc", "Stop the running job; earlier results stay",
           lambda w: w.cancel(), _can_cancel, short="Cancel"),
]
# fmt: on
