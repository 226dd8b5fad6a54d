"""The actions on overlays."""

from rfgui.ui.actions.action import Menu

OVERLAYS: Menu = []
