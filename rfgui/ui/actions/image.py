"""The Image menu."""

from __future__ import annotations

from typing import TYPE_CHECKING

from rfgui.engine import picking, profiles
from rfgui.ui import dialogs
from rfgui.ui.actions.action import Action, Menu, has_profile, has_records

if TYPE_CHECKING:
    from rfgui.ui.window import Window


def _has_profiles(window: Window) -> bool:
    return len(window.document.session.profiles) > 1


def _tool(name: str, shortcut: str, tip: str) -> Action:
    return Action(
        f"tool_{name}",
        f"{name.title()} tool",
        shortcut,
        tip,
        lambda w: w.use_tool(name),
        has_profile,
        name,
        name.title(),
        "tool",
    )


# fmt: off
IMAGE: Menu = [
    Action("draw_profile", "&Draw profile", "D", "Draw a new profile on the map",
           lambda w: w.workspaces.reveal("map"), has_records, "profile", "Draw", "toggle"),
    Action("new_profile", "&New profile…", "", "Add a profile by its coordinates",
           lambda w: dialogs.edit_profile(w, w.document, None), has_records),
    Action("edit_profile", "&Edit profile…", "", "Set the profile's name, ends and width",
           lambda w: dialogs.edit_profile(w, w.document, w.document.profile), has_profile, "edit"),
    Action("delete_profile", "Delete profile", "", "Delete the current profile; its picks stay",
           lambda w: w.edit(profiles.delete_profile, w.document.session.selection.profile), has_profile,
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
           lambda w: w.edit(picking.add_horizon), has_records, "add"),
    Action("next_horizon", "Next &horizon", "H", "Pick the next horizon",
           lambda w: w.navigator.step_horizon(), lambda w: len(w.document.session.horizons) > 1),
    Action("delete_horizon", "Delete horizon", "", "Delete the current horizon with its picks",
           lambda w: w.edit(picking.delete_horizon, w.document.session.selection.horizon),
           lambda w: w.document.horizon, "delete"),
    Action("delete_picks", "Delete chosen picks", "Del; Backspace", "Delete the chosen picks",
           lambda w: w.edit(picking.delete_picks, w.document.chosen_picks),
           lambda w: w.document.chosen_picks, "delete"),
]
# fmt: on
