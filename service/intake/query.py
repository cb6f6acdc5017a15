"""Options in the query string, read by the types of the request fields that they stand for."""

from collections.abc import Container, Iterable
from contextlib import suppress
from functools import cache
from typing import Any

import orjson
from pydantic import BaseModel

Options = dict[str, list[str]]
DATA_FIELDS = ("series", "index", "units")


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
    """The JSON types that each field takes, with `choice` for a string that is one of a fixed few."""
    schema = model.model_json_schema()

    def types(part: dict[str, Any]) -> set[str]:
        if "$ref" in part:
            return types(schema["$defs"][part["$ref"].rpartition("/")[2]])
        branches = part.get("anyOf") or part.get("oneOf") or []
        is_choice = part.get("type") == "string" and ("enum" in part or "const" in part)
        return {"choice" if is_choice else part.get("type", "null")}.union(*map(types, branches)) - {"null"}

    return {name: types(part) for name, part in schema["properties"].items() if name not in DATA_FIELDS}


def _decode(texts: list[str], types: set[str], series: Container[str]) -> Any:
    """A field that takes any string keeps its text, since the date 1990.10 is not the number 1990.1."""
    if len(texts) == 1 and texts[0] not in series:
        value = _parsed(texts[0])
        if isinstance(value, dict):
            is_meant = "object" in types
        elif isinstance(value, str) and "," in value and "array" in types:
            is_meant = False
        else:
            is_meant = "string" not in types and bool(types & {"number", "integer", "boolean"})
        if is_meant:
            return value
    if "array" in types:
        return [item for text in texts for item in _items(text, series)]
    return texts[0] if len(texts) == 1 else texts


def _items(text: str, series: Container[str]) -> list[Any]:
    """A JSON array, one JSON object, or words between commas. The name of a series can itself hold a comma."""
    if text in series:
        return [text]
    value = _parsed(text)
    if isinstance(value, list | dict):
        return value if isinstance(value, list) else [value]
    return [item for item in text.split(",") if item]


def _parsed(text: str) -> Any:
    if not text.startswith('"'):
        with suppress(orjson.JSONDecodeError):
            return orjson.loads(text)
    return text
