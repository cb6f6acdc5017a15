"""Options in the query string, read by the types of the request fields that they stand for."""

from collections.abc import Container, Iterable
from contextlib import suppress
from functools import cache
from typing import Any

import orjson
from pydantic import BaseModel

Options = dict[str, list[str]]
DATA_FIELDS = ("series", "index")


def group_options(pairs: Iterable[tuple[str, str]]) -> Options:
    options: Options = {}
    for name, value in pairs:
        options.setdefault(name, []).append(value)
    return options


def as_fields(options: Options, model: type[BaseModel], series: Container[str] = ()) -> dict[str, Any]:
    """Unknown names are passed on as they are, for validation to refuse."""
    types = option_types(model)
    return {name: _decode(texts, types.get(name, set()), series) for name, texts in options.items()}


@cache
def option_types(model: type[BaseModel]) -> dict[str, set[str]]:
    """The JSON types that each field takes."""
    schema = model.model_json_schema()

    def types(part: dict[str, Any]) -> set[str]:
        if "$ref" in part:
            return types(schema["$defs"][part["$ref"].rpartition("/")[2]])
        branches = part.get("anyOf") or part.get("oneOf") or []
        return {part.get("type", "null")}.union(*map(types, branches))

    return {name: types(part) for name, part in schema["properties"].items() if name not in DATA_FIELDS}


def _decode(texts: list[str], types: set[str], series: Container[str]) -> Any:
    text = texts[0]
    if len(texts) == 1 and text not in series:
        is_literal = types & {"number", "integer", "boolean"} and not text.startswith('"')
        if is_literal or (types & {"object", "array"} and text.startswith(("{", "["))):
            with suppress(orjson.JSONDecodeError):
                return orjson.loads(text)
    if "array" in types:
        # The name of a series can itself hold a comma.
        return [item for text in texts for item in ([text] if text in series else text.split(",")) if item]
    return text if len(texts) == 1 else texts
