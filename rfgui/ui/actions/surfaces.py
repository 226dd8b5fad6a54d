"""The actions on surfaces."""

from rfgui.ui.actions.action import Menu

SURFACES: Menu = []
