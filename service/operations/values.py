"""Fields that are lists in JSON and arrays in a request. A Python function hands over the arrays themselves."""

import struct
from collections.abc import Callable
from typing import Annotated, Any

import numpy as np
from pydantic import Field, GetCoreSchemaHandler, GetPydanticSchema
from pydantic_core import core_schema

from cointegrate.engine.core.arrays import Array
from cointegrate.service.tables.labels import Labels


def as_array(values: list[float | None]) -> Array:
    """`struct` copies a list of floats several times as fast as NumPy, but takes no None."""
    array = np.empty(len(values))
    try:
        struct.Struct(f"{len(values)}d").pack_into(array.data, 0, *values)
    except struct.error:
        array[:] = values
    return array


def held_as(
    kind: type, in_json: Any, read: Callable[[Any], Any], write: Callable[[Any], Any]
) -> GetPydanticSchema:
    """A list of type `in_json` is validated and then `read`. What is already of this `kind` is taken as it is."""

    def convert(value: Any, validate: Callable[[Any], Any]) -> Any:
        return value if isinstance(value, kind) else read(validate(value))

    def schema(_: Any, handler: GetCoreSchemaHandler) -> core_schema.CoreSchema:
        listed = handler.generate_schema(Annotated[in_json, Field(fail_fast=True)])
        writer = core_schema.plain_serializer_function_ser_schema(write, return_schema=listed)
        return core_schema.no_info_wrap_validator_function(convert, listed, serialization=writer)

    return GetPydanticSchema(schema)


RowLabels = Annotated[Labels, held_as(Labels, list[str | int | float], Labels.of, list)]
