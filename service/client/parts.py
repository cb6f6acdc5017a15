"""The two forms that the parts of a result take."""

from typing import Any

from pydantic import BaseModel, ConfigDict
from pydantic_core import core_schema

_NESTED = {dict, list}


class Record(dict[str, Any]):
    """A JSON object whose keys can also be read as attributes. Its subclasses only tell editors the keys."""

    def __getattr__(self, name: str) -> Any:
        if name in self:
            return self[name]
        raise AttributeError(f"There is no field {name!r}, only {', '.join(self)}.")

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self]

    @classmethod
    def __get_pydantic_core_schema__(cls, *_: object) -> core_schema.CoreSchema:
        return core_schema.no_info_after_validator_function(_as_records, core_schema.dict_schema())


def _as_records(value: Any) -> Any:
    """Most values are single figures, which are spared a call."""
    if isinstance(value, list):
        return [_as_records(each) if type(each) in _NESTED else each for each in value]
    record = Record(value)
    for key, each in value.items():
        if type(each) in _NESTED:
            record[key] = _as_records(each)
    return record


class Model(BaseModel):
    model_config = ConfigDict(extra="allow", frozen=True, defer_build=True, serialize_by_alias=True)

    def __repr_args__(self) -> Any:
        """The single figures, since the lists can run to pages."""
        fields = ((name, _in_short(getattr(self, name))) for name in type(self).model_fields)
        return [(name, value) for name, value in fields if value is not None]


def _in_short(value: Any) -> Any:
    """A method by its name, and coefficients by their estimates."""
    if isinstance(value, Record):
        return value.get("name")
    if isinstance(value, dict):
        return {
            name: each.estimate
            for name, each in value.items()
            if isinstance(getattr(each, "estimate", None), float)
        } or None
    return None if isinstance(value, list) else value
