"""Finding and choosing the velocity model that turns delay into depth."""

from __future__ import annotations

import re
from dataclasses import replace
from os.path import lexists
from pathlib import Path

from rfgui.io.velocity_models import BUILT_IN, built_in_model, read_model
from rfgui.model.errors import RfguiError
from rfgui.model.history import Edit
from rfgui.model.session import Session, unused_name
from rfgui.model.velocity import VelocityModel


def model_names(session: Session) -> list[str]:
    """The built-in models, then the session's own."""
    return [*BUILT_IN, *(name for name in session.models if name not in BUILT_IN)]


def find_model(session: Session, name: str) -> VelocityModel:
    if name in BUILT_IN:
        return built_in_model(name)
    if name in session.models:
        return session.models[name]
    raise RfguiError(
        f"There is no velocity model {name}: choose {', '.join(model_names(session))} or a file."
    )


def choose_model(session: Session, name_or_path: str | Path) -> Edit:
    """The edit that selects a model. Text is a model's name if there is one, and otherwise a path.

    Picks refer to models by name, so a name never changes its meaning: a file whose stem belongs to a
    different model is added as "stem 2".
    """
    names = model_names(session)
    if isinstance(name_or_path, str):
        if name_or_path in names:
            return _selecting(session, name_or_path)
        if not lexists(name_or_path):
            alike = (name for name in names if name.casefold() == name_or_path.casefold())
            return _selecting(session, find_model(session, next(alike, name_or_path)).name)
    return adopt_model(session, read_model(Path(name_or_path)))


def uniform_crust(vp_km_s: float, vs_km_s: float) -> VelocityModel:
    """The mean crust that Moho studies quote. It has no Moho of its own to bias the picked one."""
    note = "The same velocities at every depth, so what lies below the Moho appears too shallow."
    return VelocityModel(f"Vp {vp_km_s:g}, Vs {vs_km_s:g}", (0.0,), (vp_km_s,), (vs_km_s,), note)


def adopt_model(session: Session, model: VelocityModel) -> Edit:
    """The edit that selects `model`, adding it under a free name unless the session has it."""
    names = model_names(session)
    for name in names:
        numbered = re.fullmatch(rf"{re.escape(model.name)}( \d+)?", name)
        if numbered and _nodes(find_model(session, name)) == _nodes(model):
            return _selecting(session, name)
    name = unused_name(model.name, names)
    return _selecting(session, name).joined(Edit("", {"models": {name: replace(model, name=name)}}))


def _nodes(model: VelocityModel) -> tuple[tuple[float, ...], ...]:
    return model.depth_km, model.vp_km_s, model.vs_km_s


def _selecting(session: Session, name: str) -> Edit:
    return Edit(f"Use model {name}", {"imaging": session.imaging.changed({"model": name})})
