"""One-dimensional velocity models: those that ship with the program, and the user's files."""

from __future__ import annotations

import tomllib
from functools import cache
from pathlib import Path

import numpy as np

from rfgui.io.resources import resource_path
from rfgui.model.errors import RfguiError
from rfgui.model.velocity import VelocityModel

BUILT_IN = ("iasp91", "ak135", "quintero2001", "arroyo2009", "sallares2000")


@cache
def built_in_model(name: str) -> VelocityModel:
    content = tomllib.loads(resource_path("models", f"{name}.toml").read_text(encoding="utf-8"))
    depth_km, vp_km_s, vs_km_s = zip(*content["nodes"], strict=True)
    return VelocityModel(name, depth_km, vp_km_s, vs_km_s, content["note"])


def read_model(path: Path) -> VelocityModel:
    """The model in a text file, named after the file's stem."""
    try:
        depth_km, vp_km_s, vs_km_s = np.loadtxt(path, usecols=(0, 1, 2), ndmin=2).T.tolist()
    except (OSError, ValueError) as error:
        raise RfguiError(f"{path.name} is not a table of depth, Vp and Vs: {error}") from error
    return VelocityModel(path.stem, tuple(depth_km), tuple(vp_km_s), tuple(vs_km_s))
