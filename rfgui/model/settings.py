"""The base of every group of settings: one schema gives validation, files, `--set` and the form."""

from __future__ import annotations

from typing import Any, Self

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from rfgui.model.errors import RfguiError


def setting(
    default: Any,
    title: str,
    description: str,
    unit: str = "",
    off: str = "",
    *,
    only: dict[str, list[str]] | None = None,
    **limits: Any,
) -> Any:
    """Declare a setting. Where zero switches it off, `off` is the word shown in its place.

    `only` names other settings of the group, and the values of each with which this one has any effect.
    """
    extra: dict[str, Any] = {"unit": unit, "off": off, "only": only or {}}
    return Field(default, title=title, description=description, json_schema_extra=extra, **limits)


class Settings(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    @classmethod
    def parse(cls, values: dict[str, Any]) -> Self:
        """Validate nested `values`, raising `RfguiError` with the key that is wrong."""
        try:
            return cls.model_validate(values)
        except ValidationError as error:
            first = error.errors()[0]
            key = ".".join(str(part) for part in first["loc"])
            if first["type"] == "extra_forbidden":
                raise cls._unknown(key) from None
            if first["type"] == "value_error":
                problem = first["msg"].removeprefix("Value error, ")
                raise RfguiError(f"{key}: {problem}" if key else problem) from None
            raise RfguiError(f"{key} = {first['input']}: {first['msg'].lower()}.") from None

    def flattened(self) -> dict[str, Any]:
        """Every value, by dotted key."""
        flat = {}
        for name, value in self:
            if isinstance(value, Settings):
                flat.update({f"{name}.{key}": inner for key, inner in value.flattened().items()})
            else:
                flat[name] = value
        return flat

    def changed(self, values: dict[str, Any]) -> Self:
        """A validated copy with new `values`, by dotted key. Text is read as the setting's type."""
        nested = self.model_dump()
        known = self.flattened()
        for key, value in values.items():
            if key not in known:
                raise self._unknown(key)
            *groups, name = key.split(".")
            group = nested
            for part in groups:
                group = group[part]
            group[name] = value
        return self.parse(nested)

    @classmethod
    def _unknown(cls, key: str) -> RfguiError:
        from difflib import get_close_matches

        known = list(cls().flattened())
        close = [name for name in known if name.endswith(f".{key}")] or get_close_matches(key, known, 1)
        return RfguiError(f"There is no setting {key}." + (f" Did you mean {close[0]}?" if close else ""))
