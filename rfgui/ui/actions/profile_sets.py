"""The actions on sets of profiles and on the dip scan."""

from rfgui.ui.actions.action import Menu

PROFILE_SETS: Menu = []
