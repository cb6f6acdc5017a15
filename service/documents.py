"""Requests, results and notes as the JSON that is sent and stored."""

from collections.abc import Sequence
from typing import Any

from pydantic import BaseModel, TypeAdapter
from pydantic_core import to_jsonable_python

from cointegrate.engine.core.errors import Note

_NOTES = TypeAdapter(list[Note])
dump_notes = _NOTES.dump_json
load_notes = _NOTES.validate_json


def to_json(model: BaseModel, *, as_sent: bool = False) -> bytes:
    """`as_sent` leaves out the defaults, so that a stored request means what its sender's did."""
    return model.__pydantic_serializer__.to_json(model, by_alias=True, exclude_unset=as_sent)


def as_plain(value: BaseModel | list[Note]) -> Any:
    """What parsing its JSON would give, without the text in between. NaN and infinity become None."""
    dumped = value.model_dump(by_alias=True) if isinstance(value, BaseModel) else _NOTES.dump_python(value)
    return to_jsonable_python(dumped, inf_nan_mode="null")


def with_notes(result: Any, notes: Sequence[Note]) -> Any:
    """Put the file reader's notes in front of a result's warnings."""
    return result.model_copy(update={"warnings": [*notes, *result.warnings]}) if notes else result
