"""Parse JSON, having first checked cheaply that doing so is safe."""

import codecs
from typing import Any

import numpy as np
import orjson

from cointegrate.service.intake.limits import too_large
from cointegrate.service.problems import Refusal
from cointegrate.service.settings import Settings
from cointegrate.service.tables.formats.detect import marked_encoding
from cointegrate.service.tables.formats.json_tables import structure_of

_STEPS = bytes.maketrans(b"[]", b"\x01\xff")
# An array or an object takes about this many times the memory of a number.
_CONTAINER_COST = 4


def as_utf8(body: bytes) -> bytes:
    """Windows PowerShell writes UTF-16."""
    encoding = marked_encoding(body)
    return body.decode(encoding, "replace").encode() if encoding else body


def parse_json(body: bytes) -> Any:
    try:
        return orjson.loads(body.removeprefix(codecs.BOM_UTF8))
    except orjson.JSONDecodeError as error:
        where = f"line {error.lineno}, column {error.colno}"
        detail = f"The body is not valid JSON: {error.msg} at {where}."
        if error.doc.startswith(("NaN", "Infinity", "-Infinity"), error.pos):
            detail = (
                f"The body has NaN or Infinity at {where}, which JSON lacks. Write null for a missing value."
            )
        raise Refusal(400, "invalid_json", detail) from None


def check_json_size(body: bytes, settings: Settings) -> None:
    """Count values and nesting without building them: parsed JSON can take 30 times its length."""
    marks = structure_of(body)
    values = _CONTAINER_COST * len(marks) // 2
    if values + len(body) > settings.max_json_values:
        values += body.count(b",")
    if values > settings.max_json_values:
        what = f"The JSON holds the equivalent of about {values:,} values"
        raise too_large(what, settings.max_json_values, "max_json_values", "Send fewer series")
    steps = marks.translate(_STEPS)
    if len(steps) > settings.max_json_depth:
        depth = np.frombuffer(steps, np.int8).cumsum(dtype=np.int32).max()
        if depth > settings.max_json_depth:
            detail = f"The JSON is nested {depth:,} deep; the limit is {settings.max_json_depth}. Flatten it."
            raise Refusal(400, "json_too_deep", detail)
