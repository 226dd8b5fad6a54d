"""Picks from a text table: rfgui's own export, or any list of latitude, longitude and depth."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from rfgui.io.text_table import TextTable, read_table, words
from rfgui.model.errors import RfguiError
from rfgui.model.profile import bearing
from rfgui.model.table import Array

_DEPTHS_KM = (-9.0, 2900.0)
_NEAR_KM = 1500.0
_ERROR_WORDS = {"uncertainty", "unc", "error", "err", "sigma", "σ", "std", "stdev", "sd", "dz", "dh"}
_DEPTH_WORDS = ({"depth", "dep", "profundidad", "profondeur", "tiefe"}, {"moho", "slab", "z"})
_UNIT_WORDS = {"km", "m", "deg", "degree", "degrees", "metres", "meters", "n", "e", "dd"}
_KM_IN = {"m": 1e-3, "metres": 1e-3, "meters": 1e-3, "ft": 3.048e-4, "feet": 3.048e-4}


@dataclass(frozen=True, eq=False)
class PickTable:
    """Text is blank and numbers are NaN where the file gives none. `notes` say what was assumed."""

    latitude: Array
    longitude: Array
    depth_km: Array
    uncertainty_km: Array
    distance_km: Array
    horizon: Array
    profile: Array
    model: Array
    notes: tuple[str, ...]


def read_picks(path: Path, near: tuple[float, float] | None = None) -> PickTable:
    """`near`, a latitude and longitude in the survey, tells which is which in a table without headings."""
    table, notes = read_table(path), list[str]()
    headings = [words(cell) for cell in table.header.cells] if table.header else []
    columns = _named_columns(table, headings)
    if not columns:
        headings, columns = [], _unnamed_columns(table, near)
        notes.append(f"With no headings, the columns were taken as {', '.join(columns)} (km).")

    def numbers(role: str) -> Array:
        if role not in columns:
            return np.full(len(table.rows), np.nan)
        heading = headings[columns[role]] if headings else []
        if role in ("latitude", "longitude"):
            backwards = {"s", "south"} if role == "latitude" else {"w", "west"}
            scale = -1.0 if backwards & set(heading) else 1.0
        else:
            scale = next((_KM_IN[word] for word in heading if word in _KM_IN), 1.0)
        return scale * np.array(table.numbers(columns[role]))

    def texts(name: str) -> Array:
        cells = [row.cell(headings.index([name])) if [name] in headings else "" for row in table.rows]
        return np.array(cells, object)

    latitude, longitude, depth_km, error_km = map(numbers, ("latitude", "longitude", "depth", "uncertainty"))
    known = np.isfinite(depth_km)
    if not known.any():
        raise RfguiError(f"{table.name} gives no depths: fill in its depth column.")
    if not known.all():
        notes.append(f"Rows without a depth were left out: {np.count_nonzero(~known):,}.")
    if (depth_km[known] <= 0).all() and depth_km[known].any():
        depth_km = -depth_km
        notes.append("The depths are all negative, and were taken as heights.")
    top_km, bottom_km = _DEPTHS_KM
    for wrong, problem in (
        (np.isnan(latitude), "the latitude is missing: fill it in, or delete the row."),
        (np.isnan(longitude), "the longitude is missing: fill it in, or delete the row."),
        (~(abs(latitude) <= 90), "the latitude must be -90 to 90. Are the columns swapped, or not degrees?"),
        (~(abs(longitude) <= 360), "the longitude must be -360 to 360 degrees."),
        (depth_km < top_km, "the depth is negative, unlike others: give all as km below sea level."),
        (depth_km > bottom_km, f"the depth is over {bottom_km:g} km. For metres, head the column depth_m."),
        (error_km < 0, "an uncertainty cannot be negative."),
    ):
        if (wrong & known).any():
            raise table.error(table.rows[int((wrong & known).argmax())], problem)
    longitude = np.where(abs(longitude) > 180, (longitude + 180) % 360 - 180, longitude)
    values = {"latitude": latitude, "longitude": longitude, "depth_km": depth_km, "uncertainty_km": error_km}
    values |= {"distance_km": numbers("distance")}
    values |= {name: texts(name) for name in ("horizon", "profile", "model")}
    return PickTable(notes=tuple(notes), **{name: column[known] for name, column in values.items()})


def _named_columns(table: TextTable, headings: list[list[str]]) -> dict[str, int]:
    """Empty if the line above the rows names none of the columns."""

    def having(names: set[str]) -> list[int]:
        return [k for k, heading in enumerate(headings) if names & set(heading) and k not in errors]

    def only(names: set[str]) -> list[int]:
        return [
            k for k, heading in enumerate(headings) if (own := set(heading) - _UNIT_WORDS) and own <= names
        ]

    errors = [k for k, heading in enumerate(headings) if _ERROR_WORDS & set(heading)]
    found = {
        "latitude": having({"lat", "latitude", "latitud", "stla"}) or only({"y"}),
        "longitude": having({"lon", "long", "lng", "longitude", "longitud", "stlo"}) or only({"x"}),
        "depth": only({"depth"}) or having(_DEPTH_WORDS[0]) or having(_DEPTH_WORDS[1]),
    }
    if not (found["latitude"] or found["longitude"]):
        return {}
    assert table.header is not None
    for role, columns in found.items():
        if len(columns) != 1:
            names = " and ".join(f"“{table.header.cell(k)[:30]}”" for k in columns[:3])
            problem = f"{names} could each be the {role}" if columns else f"no column is named {role}"
            raise table.error(
                table.header,
                f"{problem}. Head one column each latitude, longitude and depth_km (below sea level).",
            )
    # The error of a Vp/Vs or of a position is not that of the depth.
    of_depth = only(_ERROR_WORDS.union(*_DEPTH_WORDS, headings[found["depth"][0]]))
    found["uncertainty"] = [k for k in of_depth if k in errors]
    found["distance"] = only({"distance"}) if ["profile"] in headings else []
    return {role: columns[0] for role, columns in found.items() if columns}


def _unnamed_columns(table: TextTable, near: tuple[float, float] | None) -> dict[str, int]:
    if table.width == 3:
        first, second = (np.array(table.numbers(column)) for column in (0, 1))
        orders = {("latitude", "longitude"): (first, second), ("longitude", "latitude"): (second, first)}
        fitting = [order for order, (latitude, _) in orders.items() if not (abs(latitude) > 90).any()]
        if len(fitting) == 2 and near is not None:
            fitting = [order for order in fitting if (bearing(*near, *orders[order])[1] < _NEAR_KM).any()]
        if len(fitting) == 1:
            return {role: column for column, role in enumerate((*fitting[0], "depth"))}
    raise RfguiError(
        f"{table.name} does not say which column is which: head them latitude, longitude and depth_km."
    )
