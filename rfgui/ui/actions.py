"""Every action, declared once. Menus, shortcuts, tooltips and the shortcut page are made from this."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

from rfgui.engine import picking, profiles
from rfgui.ui import dialogs
from rfgui.ui.theme import THEMES
from rfgui.ui.workspaces import WORKSPACES

if TYPE_CHECKING:
    from rfgui.ui.window import Window


@dataclass(frozen=True)
class Action:
    """`group` makes it checkable, one of each group at a time; the group "toggle" is free of that rule."""

    key: str
    text: str
    shortcuts: str
    tip: str
    run: Callable[[Window], object]
    enabled: Callable[[Window], object] = lambda _: True
    icon: str = ""
    short: str = ""
    group: str = ""


def _has_records(window: Window) -> bool:
    return window.document.record is not None


def _has_profile(window: Window) -> bool:
    return window.document.profile is not None


def _has_profiles(window: Window) -> bool:
    return len(window.document.session.profiles) > 1


def _can_import(window: Window) -> bool:
    return not {"import", "open"} & set(window.document.jobs.topics)


def _can_cancel(window: Window) -> bool:
    return bool(window.document.jobs.topics) or window.commands["draw_profile"].isChecked()


def _workspace(number: int, name: str) -> Action:
    tip = WORKSPACES[name].tip
    return Action(
        f"workspace_{name}",
        name,
        f"Ctrl+{number}",
        tip,
        lambda w: w.workspaces.show(name),
        _has_records,
        group="workspace",
    )


def _theme(name: str) -> Action:
    tip = "Follow the system's light or dark colours" if name == "system" else f"Always use {name} colours"
    return Action(
        f"theme_{name}", f"{name.title()} colours", "", tip, lambda w: w.set_theme(name), group="theme"
    )


def _tool(name: str, shortcut: str, tip: str) -> Action:
    return Action(
        f"tool_{name}",
        f"{name.title()} tool",
        shortcut,
        tip,
        lambda w: w.use_tool(name),
        _has_profile,
        name,
        name.title(),
        "tool",
    )


# fmt: off
MENUS: dict[str, list[Action | str]] = {
    "&File": [
        Action("new", "&New", "Ctrl+N", "Close this session and start an empty one", lambda w: w.files.new()),
        Action("open", "&Open…", "Ctrl+O", "Open a saved session", lambda w: w.files.choose_session(),
               icon="open"),
        "recent",
        Action("demo", "Open the &demo", "", "Build a synthetic survey to try everything on",
               lambda w: w.files.demo()),
        "-",
        Action("import_folder", "&Import folder…", "Ctrl+I", "Add the recordings in a folder, at any depth",
               lambda w: w.files.choose_folder(), _can_import, "import", "Import"),
        Action("import_files", "Import &files…", "Ctrl+Shift+I", "Add recordings, with their metadata files",
               lambda w: w.files.choose_files(), _can_import),
        "-",
        Action("save", "&Save", "Ctrl+S", "Save the session", lambda w: w.files.save(), _has_records, "save"),
        Action("save_as", "Save &as…", "Ctrl+Shift+S", "Save the session under another name",
               lambda w: w.files.save_as(), _has_records),
        "-",
        Action("export_picks", "Export &picks…", "Ctrl+E", "Write the picks of all horizons as CSV",
               lambda w: w.exports.picks(), lambda w: w.document.session.picks, "export", "Export"),
        Action("export_records", "Export &records…", "", "Write every record's measures and status as CSV",
               lambda w: w.exports.records(), _has_records),
        Action("export_rfs", "Export receiver f&unctions…", "", "Write the kept receiver functions as SAC",
               lambda w: w.exports.receiver_functions(), lambda w: w.document.session.rfs),
        Action("export_section", "Export se&ction…", "", "Write the cross-section as a figure or as netCDF",
               lambda w: w.exports.section(), _has_profile),
        "-",
        Action("quit", "&Quit", "Ctrl+Q", "Close rfgui", lambda w: w.close()),
    ],
    "&Edit": [
        Action("undo", "&Undo", "Ctrl+Z", "Undo the last edit", lambda w: w.document.undo(),
               lambda w: w.document.history.undo_label, "undo", "Undo"),
        Action("redo", "&Redo", "Ctrl+Shift+Z; Ctrl+Y", "Redo the edit that was undone",
               lambda w: w.document.redo(), lambda w: w.document.history.redo_label, "redo", "Redo"),
    ],
    "&Records": [
        Action("keep", "&Keep", "K", "Keep the current record and go to the next",
               lambda w: w.navigator.judge("kept"), _has_records, "keep"),
        Action("reject", "&Reject", "R; X", "Reject the current record and go to the next",
               lambda w: w.navigator.judge("rejected"), _has_records, "reject"),
        Action("undecide", "Leave to the r&ules", "U", "Withdraw the manual decision on the current record",
               lambda w: w.navigator.undecide(),
               lambda w: w.document.session.selection.record in w.document.session.decisions, short="Clear"),
        "-",
        Action("next_record", "&Next record", "N", "Go to the next record without judging this one",
               lambda w: w.navigator.step_record(1), _has_records, "next", "Next"),
        Action("previous_record", "&Back", "B", "Go back to the previous record",
               lambda w: w.navigator.step_record(-1), _has_records, "previous", "Back"),
        Action("next_station", "Next &station", "S", "Go to the next station",
               lambda w: w.navigator.step_station(1), _has_records),
        Action("previous_station", "Previous station", "Shift+S", "Go to the previous station",
               lambda w: w.navigator.step_station(-1), _has_records),
        Action("next_event", "Next &event", "E", "Go to the next event",
               lambda w: w.navigator.step_event(1), _has_records),
        Action("previous_event", "Previous event", "Shift+E", "Go to the previous event",
               lambda w: w.navigator.step_event(-1), _has_records),
        "-",
        Action("process", "&Process", "F5", "Compute the receiver functions that are missing or out of date",
               lambda w: w.document.process(), lambda w: w.document.outdated),
        Action("cancel", "&Cancel job", "Esc", "Stop the running job; earlier results stay",
               lambda w: w.cancel(), _can_cancel, short="Cancel"),
    ],
    "&Image": [
        Action("draw_profile", "&Draw profile", "D", "Draw a new profile on the map",
               lambda w: w.workspaces.reveal("map"), _has_records, "profile", "Draw", "toggle"),
        Action("new_profile", "&New profile…", "", "Add a profile by its coordinates",
               lambda w: dialogs.edit_profile(w, w.document, None), _has_records),
        Action("edit_profile", "&Edit profile…", "", "Set the profile's name, ends and width",
               lambda w: dialogs.edit_profile(w, w.document, w.document.profile), _has_profile, "edit"),
        Action("delete_profile", "Delete profile", "", "Delete the current profile; its picks stay",
               lambda w: w.edit(profiles.delete_profile, w.document.session.selection.profile), _has_profile,
               "delete"),
        Action("next_profile", "Next profile", ".", "Show the next profile",
               lambda w: w.navigator.step_profile(1), _has_profiles, "next"),
        Action("previous_profile", "Previous profile", ",", "Show the previous profile",
               lambda w: w.navigator.step_profile(-1), _has_profiles, "previous"),
        "-",
        _tool("select", "V", "Choose picks and stations on the section"),
        _tool("pick", "P", "Place one pick with each click"),
        _tool("track", "T", "Follow an interface both ways from a click"),
        "-",
        Action("add_horizon", "&Add horizon", "", "Add a named interface to pick",
               lambda w: w.edit(picking.add_horizon), _has_records, "add"),
        Action("next_horizon", "Next &horizon", "H", "Pick the next horizon",
               lambda w: w.navigator.step_horizon(), lambda w: len(w.document.session.horizons) > 1),
        Action("delete_horizon", "Delete horizon", "", "Delete the current horizon with its picks",
               lambda w: w.edit(picking.delete_horizon, w.document.session.selection.horizon),
               lambda w: w.document.horizon, "delete"),
        Action("delete_picks", "Delete chosen picks", "Del; Backspace", "Delete the chosen picks",
               lambda w: w.edit(picking.delete_picks, w.document.chosen_picks),
               lambda w: w.document.chosen_picks, "delete"),
    ],
    "&View": [
        *(_workspace(number, name) for number, name in enumerate(WORKSPACES, 1)),
        "docks",
        Action("reset_layout", "&Reset layout", "", "Put this workspace's docks back in their places",
               lambda w: w.workspaces.reset(), _has_records),
        "-",
        Action("fit", "&Fit plots", "F", "Undo zooming and panning", lambda w: w.workspaces.fit(),
               _has_records, "fit", "Fit"),
        "-",
        *(_theme(name) for name in THEMES),
    ],
    "&Help": [
        Action("shortcuts", "&Shortcuts", "F1", "List the keyboard shortcuts",
               lambda w: dialogs.show_text(w, "Shortcuts", shortcut_table(), markdown=True)),
        Action("log", "Show &log", "", "Show the details of errors", dialogs.show_log),
        Action("about", "&About rfgui", "", "Version and licence", dialogs.show_about),
    ],
}
"""A string is a separator ("-") or names a submenu that the window fills."""
# fmt: on

ACTIONS = [entry for entries in MENUS.values() for entry in entries if isinstance(entry, Action)]
TOOLBAR = (
    "open",
    "import_folder",
    "save",
    "-",
    "undo",
    "redo",
    "-",
    *(f"workspace_{n}" for n in WORKSPACES),
    "-",
    "fit",
)


def shortcut_table() -> str:
    """As Markdown."""
    rows = [f"| `{a.shortcuts.replace('; ', '` or `')}` | {a.tip} |" for a in ACTIONS if a.shortcuts]
    return "\n".join(["| Key | What it does |", "|---|---|", *rows]) + "\n"
