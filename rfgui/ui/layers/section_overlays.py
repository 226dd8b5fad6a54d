"""Overlays on the cross-section, and the origin of its distances."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING, Any

from rfgui.engine.section_overlays import project_overlays
from rfgui.model.history import Edit
from rfgui.model.overlay import OverlayOptions
from rfgui.ui.controls import Choice, Switch, Text
from rfgui.ui.layers.layer import Layer
from rfgui.ui.plots.overlay_marks import OverlayMarks
from rfgui.ui.popup_panel import PopupPanel
from rfgui.ui.settings_form import Editor, editor_for

if TYPE_CHECKING:
    from rfgui.ui.docks.section import SectionDock  # noqa: F401

_FIELDS = OverlayOptions.model_fields
_PLACE = ("origin_latitude", "origin_longitude")


class SectionOverlays(Layer["SectionDock"]):
    def build(self, panel: PopupPanel) -> None:
        self.editors: dict[str, Editor] = {
            key: editor_for(_FIELDS[key], partial(self._change_one, key))
            for key in ("topography_exaggeration", "within_km", *_PLACE)
        }
        airy = _FIELDS["airy"].description or ""
        self.editors["airy"] = Switch("Airy Moho", False, partial(self._change_one, "airy"), airy)
        self.origin = Choice({}, self._choose_origin, "The zero of the axis. Picks keep their distances.")
        self.problem = Text(muted=True, wrap=True)
        for key in _PLACE:
            self.editors[key].setAccessibleName(f"{_FIELDS[key].title} of the origin")
        panel.add("Topography", self.editors["topography_exaggeration"], self.editors["airy"])
        panel.add("Earthquakes within", self.editors["within_km"])
        panel.add("Distances from", self.origin, *(self.editors[key] for key in _PLACE))
        panel.add("", self.problem)
        self._marks: list[OverlayMarks] = []

    def refresh(self) -> None:
        session, section = self.document.session, self.dock.section
        options = session.overlay_options
        for key, editor in self.editors.items():
            editor.show_value(getattr(options, key))
        for key in _PLACE:
            self.editors[key].setEnabled(options.origin == "point")
        chosen = options.origin, options.origin_line * (options.origin == "line")
        lines = [name for name, overlay in session.overlays.items() if overlay.kind == "line"]
        lines += [options.origin_line] * (options.origin == "line")
        fixed = {("start", ""): "the start", ("point", ""): "a point"}
        self.origin.set_options(fixed | {("line", name): name for name in lines})
        self.origin.show_value(chosen)
        if section is None:
            return
        plots = [self.dock.plot, self.dock.comparison.plot][: len(self.dock.migrations)]
        self._marks += [OverlayMarks(plot) for plot in plots[len(self._marks) :]]
        bottom_km = section.imaging.max_depth_km
        if self.watch.changed("overlays", section.profile, bottom_km, session.overlays, options, len(plots)):
            overlays = project_overlays(session, section.profile)
            for marks in self._marks[: len(plots)]:
                marks.show(overlays, section.profile.length_km, bottom_km)
            self.problem.setText(overlays.origin.problem)
            self.problem.setVisible(bool(overlays.origin.problem))
            if overlays.origin.problem:
                self.document.informed.emit(overlays.origin.problem)

    def _choose_origin(self, choice: tuple[str, str]) -> None:
        values: dict[str, Any] = {"origin": choice[0], "origin_line": choice[1]}
        options, profile = self.document.session.overlay_options, self.document.profile
        if choice[0] == "point" and profile and not (options.origin_latitude or options.origin_longitude):
            values |= {key: round(value, 3) for key, value in zip(_PLACE, profile.start, strict=True)}
        self._change("Change the origin of distances", values)

    def _change_one(self, key: str, value: Any) -> None:
        labels = {
            "topography_exaggeration": "Change the exaggeration of topography",
            "within_km": "Change the reach of earthquakes",
            "airy": "Show the Airy Moho" if value else "Hide the Airy Moho",
        }
        self._change(labels.get(key, "Move the origin of distances"), {key: value})

    def _change(self, label: str, values: dict[str, Any]) -> None:
        options = self.document.session.overlay_options
        if any(getattr(options, key) != value for key, value in values.items()):
            self.document.attempt(lambda: Edit(label, {"overlay_options": options.changed(values)}))
