"""Requests, results and notes as the JSON that is sent and stored."""

from collections.abc import Sequence
from typing import Any

from pydantic import BaseModel, TypeAdapter

from cointegrate.engine.core.errors import Note

_NOTES = TypeAdapter(list[Note])
dump_notes = _NOTES.dump_json
load_notes = _NOTES.validate_json


def to_json(model: BaseModel, *, as_sent: bool = False) -> bytes:
    """`as_sent` leaves out the defaults, so that a stored request means what its sender's did."""
    return model.__pydantic_serializer__.to_json(model, by_alias=True, exclude_unset=as_sent)


def with_notes(result: Any, notes: Sequence[Note]) -> Any:
    """Put the file reader's notes in front of a result's warnings."""
    return result.model_copy(update={"warnings": [*notes, *result.warnings]}) if notes else result
