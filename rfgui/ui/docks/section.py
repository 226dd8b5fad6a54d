"""The migrated cross-section of the current profile, on which horizons are picked."""

from __future__ import annotations

from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from PyQt6.QtWidgets import QFileDialog

from rfgui.engine.models import choose_model, find_model, model_names
from rfgui.engine.sections import build_section
from rfgui.model.history import Edit
from rfgui.model.section import Imaging, Section
from rfgui.ui.controls import Choice, Number, Switch, Text, action_button, natural_order, plain_tip
from rfgui.ui.dialogs import CrustDialog
from rfgui.ui.docks.dock import Dock
from rfgui.ui.docks.section_tools import SectionTools
from rfgui.ui.layers.registry import SECTION_LAYERS
from rfgui.ui.plots.plot import grid
from rfgui.ui.plots.section_plot import SectionPlot, suits_true_scale
from rfgui.ui.popup_panel import PopupPanel
from rfgui.ui.settings_form import editor_for

_FROM_FILE, _UNIFORM = None, ""


class SectionDock(Dock):
    title = "Cross-section"
    waiting = "Migrating…"

    def build(self) -> None:
        self.section: Section | None = None
        self.plot = SectionPlot()
        self.plot.readout = self._readout
        self.hint = Text(muted=True)
        self.tools = SectionTools(self.document, self.plot, self.hint)
        self.profile = Choice({}, lambda name: self.document.select(profile=name), "The profile shown.")
        self.model = Choice({}, self._choose_model)
        self.layer = Choice({False: "Amplitude", True: "Hit count"}, self.sync)
        self.gain = Number(1, (0.1, 50), self.sync, unit="×", tip="Strength of the colours.")
        self.gain.setFixedWidth(58)
        self.true_scale = Switch("True scale", True, self.sync, "A kilometre is as long down as along.")
        previous, following = (
            action_button(self.commands[f"{k}_profile"], text=False) for k in ("previous", "next")
        )
        self.controls.add("", previous, self.profile, following)
        self.controls.add("", *(action_button(self.commands[f"tool_{tool}"]) for tool in SectionTools.HINTS))
        self.controls.add("Model", self.model)
        self.settings = {}
        for key in ("lowpass_s", "smoothing_km", "max_depth_km"):
            field = Imaging.model_fields[key]
            editor = self.settings[key] = editor_for(field, partial(self._change, key))
            editor.setFixedWidth(58 if key == "lowpass_s" else 78)
            self.controls.add(field.title or key, editor)
        self.controls.add("", self.layer)
        self.controls.add("Gain", self.gain)
        self.controls.add("", self.true_scale)
        panel = PopupPanel("Layers", "What is drawn over the section.")
        self.layers = [kind(self, panel) for kind in SECTION_LAYERS]
        self.controls.add("", panel)
        self.summary = Text(muted=True)
        self.controls.add("", self.summary)
        layout = grid(self.body)
        layout.addWidget(self.plot, 0, 0)
        layout.addWidget(self.plot.bar, 0, 1)
        layout.addWidget(self.hint, 1, 0, 1, 2)

    def needs(self) -> str:
        no_profile = (
            "Draw a profile on the map (Image ▸ Draw profile)." if self.document.profile is None else ""
        )
        return self.needs_receiver_functions() or no_profile

    def clear(self) -> None:
        self.section = self.tools.section = None

    def refresh(self) -> None:
        document = self.document
        session, profile = document.session, document.profile
        assert profile is not None
        self.profile.set_options({name: name for name in natural_order(session.profiles)})
        self.profile.show_value(profile.name)
        self.model.set_options(
            {
                **{name: name for name in model_names(session)},
                _UNIFORM: "Uniform crust…",
                _FROM_FILE: "From a file…",
            }
        )
        self.model.show_value(session.imaging.model)
        for key, editor in self.settings.items():
            editor.show_value(getattr(session.imaging, key))
        if self.watch.changed(
            "image", profile, session.imaging, session.rfs, document.verdicts.usable_rows().tobytes()
        ):
            # Picks must not land on an image that the controls no longer describe.
            if self.section is not None and (self.section.profile, self.section.imaging) != (
                profile,
                session.imaging,
            ):
                self.tools.section = None
            self.document.views.submit(
                self.title, lambda p: build_section(session, profile, p), self._take, self._fail
            )
        self._draw()

    def _fail(self, reason: str) -> None:
        self.clear()
        self.summary.clear()
        self.say(reason)

    def _take(self, section: Section) -> None:
        self.section = self.tools.section = section
        self.say("")
        if self.watch.changed("shape", suits_true_scale(section)):
            self.true_scale.show_value(suits_true_scale(section))
        self.summary.setText(f"{section.record_count:,} RFs, smoothed over {section.smoothing_km:.0f} km")
        with self.document.reporting():
            self.model.setToolTip(
                plain_tip(find_model(self.document.session, self.document.session.imaging.model).note)
            )
        self._draw()

    def _draw(self) -> None:
        document, section = self.document, self.section
        session = document.session
        if section is None:
            return
        look = {"hits": self.layer.value(), "gain": self.gain.value(), "true_scale": self.true_scale.value()}
        if self.watch.changed("drawing", section, look):
            self.plot.show_section(section, **look)
        if self.watch.changed("stations", section.profile, document.station):
            self.plot.show_stations(section, session.survey.stations, document.station)
        self.tools.explain()
        for layer in self.layers:
            layer.refresh()

    def _change(self, key: str, value: Any) -> None:
        label = f"Change {(Imaging.model_fields[key].title or key).lower()}"
        self.document.attempt(
            lambda: Edit(label, {"imaging": self.document.session.imaging.changed({key: value})})
        )

    def _choose_model(self, name: str | None) -> None:
        if name == _UNIFORM:
            CrustDialog(self, self.document).open()
        elif choice := name or QFileDialog.getOpenFileName(self, "Velocity model: depth, Vp and Vs")[0]:
            with self.document.reporting():
                self.document.apply(choose_model(self.document.session, name or Path(choice)))
                model = find_model(self.document.session, self.document.session.imaging.model)
                if model.note:
                    (self.document.informed if name else self.document.noted).emit(
                        f"{model.name}: {model.note}"
                    )
        self.sync()

    def _readout(self, distance_km: float, depth_km: float) -> str:
        section = self.section
        if section is None:
            return ""
        latitude, longitude = section.profile.position(distance_km)
        text = f"{distance_km:.1f} km along, {depth_km:.1f} km deep   {latitude:.3f}°, {longitude:.3f}°"
        cell = np.argmin(np.abs(section.depth_km - depth_km)), section.column_at(distance_km)
        inside = 0 <= distance_km <= section.profile.length_km and depth_km <= section.depth_km[-1]
        if inside and np.isfinite(section.amplitude[cell]):
            text += f"   amplitude {section.amplitude[cell]:+.3f}, {section.hits[cell]:.0f} rays"
        return text
