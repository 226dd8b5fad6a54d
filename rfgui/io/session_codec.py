"""The data model as HDF5, derived from its declarations, so that a new field needs no code here.

| Declared type | Stored as |
|---|---|
| `Table` | a group with a dataset for each column |
| `Mapping[str, X]` | a table: `key`, and `value` or a column for each field of a dataclass X |
| `Array` | a dataset |
| another dataclass | a group with a member for each field |
| `str`, `float`, `int`, `bool` | an attribute |
| `X | None` | X, or nothing |
| the rest, such as `Settings` | JSON text: an attribute, or a column of a mapping |

What a file lacks takes its default, so a new field must have one.
"""

from __future__ import annotations

import json
from collections.abc import Callable, Mapping
from dataclasses import MISSING, asdict, fields, is_dataclass
from functools import cache
from pathlib import Path
from types import NoneType, UnionType
from typing import Any, Literal, Union, get_args, get_origin, get_type_hints

import h5py
import numpy as np
from pydantic import TypeAdapter, ValidationError

from rfgui.io import session_hdf5 as hdf5
from rfgui.io.session_waveforms import read_waveforms, write_waveforms
from rfgui.model.errors import RfguiError
from rfgui.model.settings import Settings
from rfgui.model.table import Array, Table
from rfgui.model.waveforms import Waveforms

Advance = Callable[[int], None]
"""Told the bytes of each block that is done. It may raise, to cancel."""

_DTYPES: dict[Any, Any] = {str: object, float: np.float64, int: np.int64, bool: np.bool_}
_UNITS = {"_km_s": "km/s", "_s_km": "s/km", "_km": "km", "_s": "s", "_hz": "Hz", "_deg": "degree"}
_UNITS |= {"latitude": "degree", "longitude": "degree"}
_CHUNK_BYTES = 1 << 20


class Writer:
    def __init__(self, advance: Advance) -> None:
        self._advance = advance

    def write_fields(self, group: h5py.Group, value: Any) -> None:
        for name, hint in _field_hints(type(value)).items():
            if getattr(value, name) is not None:
                self._write(group, name, _without_none(hint), getattr(value, name))

    def _write(self, parent: h5py.Group, name: str, hint: Any, value: Any) -> None:
        if hint is Waveforms:
            write_waveforms(parent.create_group(name), value, self._advance)
        elif _derives(hint, Table):
            group = parent.create_group(name)
            for key, spec in value.columns().items():
                self._write_array(group, key, getattr(value, key), units=spec.unit, meaning=spec.meaning)
        elif get_origin(hint) is Mapping:
            self._write_mapping(parent.create_group(name), get_args(hint)[1], value)
        elif hint == Array:
            self._write_array(parent, name, value, units=_unit(name))
        elif is_dataclass(hint):
            self.write_fields(parent.create_group(name), value)
        else:
            hdf5.set_attribute(parent, name, value if _dtype(hint) else _to_json(value))

    def _write_mapping(self, group: h5py.Group, entry_hint: Any, mapping: Mapping[str, Any]) -> None:
        self._write_array(group, "key", np.array(list(mapping), object), units="")
        for name, hint in _entry_columns(entry_hint).items():
            cells = [getattr(e, name) if is_dataclass(entry_hint) else e for e in mapping.values()]
            if dtype := _dtype(hint):
                self._write_array(group, name, np.array(cells, dtype), units=_unit(name))
            else:
                _adapter(hint)  # A type that could not be read back fails now, even in an empty table.
                texts = np.array([_to_json(cell) for cell in cells], object)
                self._write_array(group, name, texts, units=_unit(name), encoding="JSON")

    def _write_array(self, group: h5py.Group, name: str, values: Array, **attributes: str) -> None:
        if values.dtype == object:
            stored = group.create_dataset(
                name, data=np.frompyfunc(hdf5.encode, 1, 1)(values), dtype=hdf5.TEXT
            )
            self._advance(values.nbytes)
        elif values.size == 0:
            stored = group.create_dataset(name, data=values)
        else:
            chunk = (next(hdf5.blocks(values, _CHUNK_BYTES)).stop, *values.shape[1:])
            stored = group.create_dataset(name, values.shape, values.dtype, chunks=chunk, fletcher32=True)
            for rows in hdf5.blocks(values, _CHUNK_BYTES):
                stored[rows] = values[rows]
                self._advance(values[rows].nbytes)
        stored.attrs.update(attributes)


class Reader:
    """`unknown` gathers the names in the file for which the data model has no place."""

    def __init__(self, path: Path, advance: Advance) -> None:
        self._path = path
        self._advance = advance
        self.unknown: list[str] = []

    def read_fields(self, group: h5py.Group, kind: Any) -> Any:
        hints, present = _field_hints(kind), {*group, *group.attrs}
        self._note_unknown(group, present - set(hints))
        values = {}
        for item in fields(kind):
            hint = _without_none(hints[item.name])
            if item.name in present:
                values[item.name] = self._read(group, item.name, hint)
            elif hint is not hints[item.name]:
                values[item.name] = None
            elif item.default is MISSING and item.default_factory is MISSING:
                raise hdf5.Damaged(f"{group.name}/{item.name} is missing")
        return _validated(group.name, lambda: kind(**values))

    def _read(self, parent: h5py.Group, name: str, hint: Any) -> Any:
        if hint is Waveforms:
            return read_waveforms(hdf5.group(parent, name), self._path)
        if _derives(hint, Table):
            return self._read_table(hdf5.group(parent, name), hint)
        if get_origin(hint) is Mapping:
            return self._read_mapping(hdf5.group(parent, name), get_args(hint)[1])
        if hint == Array:
            return self._read_array(parent, name)
        if is_dataclass(hint):
            return self.read_fields(hdf5.group(parent, name), hint)
        stored = hdf5.attribute(parent, name)
        plain = stored if _dtype(hint) else self._known(name, hint, json.loads(stored))
        return _validated(name, lambda: _adapter(hint).validate_python(plain))

    def _read_table(self, group: h5py.Group, kind: type[Table]) -> Table:
        specs = kind.columns()
        self._note_unknown(group, set(group) - set(specs))
        columns = {name: self._read_array(group, name) for name in group if name in specs}
        for name, values in columns.items():
            if (values.dtype == object) != (specs[name].dtype is object):
                raise hdf5.Damaged(f"{group.name}/{name} holds the wrong kind of value")
        return kind.of(**columns)

    def _read_mapping(self, group: h5py.Group, entry_hint: Any) -> dict[str, Any]:
        hints = _entry_columns(entry_hint)
        self._note_unknown(group, set(group) - {"key", *hints})
        keys = self._read_array(group, "key").tolist()
        rows: list[dict[str, Any]] = [{} for _ in keys]
        for name in hints.keys() & set(group):
            cells = self._read_array(group, name).tolist()
            if len(cells) != len(keys):
                raise hdf5.Damaged(f"the columns of {group.name} differ in length")
            if not _dtype(hints[name]):
                cells = [self._known(name, hints[name], json.loads(cell)) for cell in cells]
            for row, cell in zip(rows, cells, strict=True):
                row[name] = cell
        entries = rows if is_dataclass(entry_hint) else [row["value"] for row in rows]
        mapping = dict(zip(keys, entries, strict=True))
        return _validated(group.name, lambda: _adapter(dict[str, entry_hint]).validate_python(mapping))

    def _read_array(self, group: h5py.Group, name: str) -> Array:
        stored = hdf5.dataset(group, name)
        if h5py.check_string_dtype(stored.dtype):
            self._advance(stored.nbytes)
            return np.frompyfunc(hdf5.decode, 1, 1)(stored[...])
        if stored.dtype.kind not in "biufc":
            raise hdf5.Damaged(f"{stored.name} holds neither numbers nor text")
        values = np.empty(stored.shape, stored.dtype.newbyteorder("="))
        for rows in hdf5.blocks(values, _CHUNK_BYTES):
            values[rows] = stored[rows]
            self._advance(values[rows].nbytes)
        return values

    def _known(self, where: str, hint: Any, plain: Any) -> Any:
        """`plain` without the settings that do not exist, which validation would refuse."""
        if not (_derives(hint, Settings) and isinstance(plain, dict)):
            return plain
        declared = hint.model_fields
        self.unknown += [f"{where}.{name}" for name in plain if name not in declared]
        return {
            name: self._known(f"{where}.{name}", declared[name].annotation, value)
            for name, value in plain.items()
            if name in declared
        }

    def _note_unknown(self, group: h5py.Group, names: set[str]) -> None:
        self.unknown += [f"{group.name.rstrip('/')}/{name}" for name in sorted(names)]


def _validated(where: str, build: Callable[[], Any]) -> Any:
    try:
        return build()
    except ValidationError as error:
        first = error.errors()[0]
        place = " ".join(str(part) for part in (where, *first["loc"]))
        raise hdf5.Damaged(f"{place}: {first['msg']}") from error
    except RfguiError as error:
        raise hdf5.Damaged(f"{where}: {error}") from error


@cache
def _field_hints(kind: Any) -> dict[str, Any]:
    hints = get_type_hints(kind)
    return {item.name: hints[item.name] for item in fields(kind)}


@cache
def _adapter(hint: Any) -> TypeAdapter[Any]:
    return TypeAdapter(hint)


def _entry_columns(entry_hint: Any) -> dict[str, Any]:
    return _field_hints(entry_hint) if is_dataclass(entry_hint) else {"value": entry_hint}


def _derives(hint: Any, base: type) -> bool:
    return get_origin(hint) is None and isinstance(hint, type) and issubclass(hint, base)


def _without_none(hint: Any) -> Any:
    if get_origin(hint) in (Union, UnionType):
        others = [option for option in get_args(hint) if option is not NoneType]
        if len(others) == 1:
            return others[0]
    return hint


def _dtype(hint: Any) -> Any:
    """The dtype of a type that HDF5 holds directly; None for one that goes as JSON."""
    return _DTYPES.get(type(get_args(hint)[0]) if get_origin(hint) is Literal else hint)


def _unit(name: str) -> str:
    return next((unit for ending, unit in _UNITS.items() if name.endswith(ending)), "")


def _to_json(value: Any) -> str:
    def plain(item: Any) -> Any:
        if isinstance(item, Settings):
            return item.model_dump()
        return item.tolist() if isinstance(item, np.generic | np.ndarray) else asdict(item)

    return json.dumps(value, default=plain)
