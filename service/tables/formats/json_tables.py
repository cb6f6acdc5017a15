"""JSON tables to cells: records, JSON lines, pandas' forms, and this service's own `index` and `series`."""

import itertools
import json
import re
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from cointegrate.engine.core.errors import InputError
from cointegrate.service.tables.cells import MARGIN_ROWS, Cells, Limits, gather_values

Rows = Iterable[Sequence[Any]]

_INNERMOST = re.compile(r"\[,*+\]")
_AS_LISTS = bytes.maketrans(b"{}", b"[]")


def structure_of(document: bytes, marks: bytes = b"[]{}") -> bytes:
    """The `marks` that stand outside strings, found without parsing. Braces become brackets."""
    if b"\\" in document:
        document = document.replace(b"\\\\", b"").replace(b'\\"', b"")
    others = bytes(set(range(256)) - set(marks + b'"'))
    kept = document.translate(_AS_LISTS, others).replace(b'""', b"")
    if b'"' not in kept:
        return kept
    codes = np.frombuffer(kept, np.uint8)
    is_inside = np.logical_xor.accumulate(codes == ord('"'))
    return bytes(codes[~is_inside]).replace(b'"', b"")


def _check_lengths(text: str, limits: Limits) -> None:
    """Refuse a list that is too long for a column before it is parsed, which takes 30 times its size."""
    most = limits.rows + MARGIN_ROWS
    marks = structure_of(text.encode(), b"[]{},").decode().replace("][", "],[")  # JSON lines are a list
    for _ in range(8):  # from the inside out, and deeper than any table
        if len(marks) > most and "," * most in marks:
            limits.check(most + 1)
        marks = _INNERMOST.sub("", marks)


def read_json(text: str, limits: Limits) -> Cells:
    limits.check_cells(text.count(","))
    limits.check_json(text)
    _check_lengths(text, limits)
    try:
        return gather_values(_rows(_parse(text), limits), limits)
    except (ValueError, RecursionError) as error:
        cause = "it is nested too deeply" if isinstance(error, RecursionError) else str(error)[:200]
        raise InputError("unreadable_file", f"The JSON cannot be read: {cause}.") from None


def _parse(text: str) -> Any:
    try:
        return json.loads(text, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        if error.msg != "Extra data":
            raise
        return [json.loads(line) for line in text.split("\n") if line.strip()]


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    members = dict(pairs)
    if len(members) < len(pairs):
        keys = sorted(key for key, _ in pairs)
        repeated = next(key for key, following in itertools.pairwise(keys) if key == following)
        raise ValueError(f"the key {repeated!r} occurs twice in one object")
    return members


def _all(values: Iterable[Any], kind: type) -> bool:
    return all(isinstance(value, kind) for value in values)


def _plain(value: Any) -> Any:
    """A field such as {"id": "AT", "value": "Austria"} as its value."""
    return value.get("value", value.get("v", value)) if isinstance(value, dict) else value


def _holds_rows(value: Any) -> bool:
    """Whether it is a table in itself, or the way to one, and not a mere column or description."""
    if isinstance(value, dict):
        return (len(value) > 2 and _all(value.values(), dict)) or any(map(_holds_rows, value.values()))
    return isinstance(value, list) and bool(value) and (_all(value, list) or _all(value, dict))


def _rows(document: Any, limits: Limits) -> Rows:
    """The header, then the rows."""
    if isinstance(document, list):
        if len(document) == 2 and isinstance(document[0], dict) and isinstance(document[1], list):
            return _rows(document[1], limits)  # a page's description, then the page
        if _all(document, dict):
            names = list(dict.fromkeys(name for record in document for name in record))
            limits.check(len(document), len(names))
            limits.check_filled(sum(map(len, document)), len(document) * len(names))
            rows = ([_plain(record.get(name)) for name in names] for record in document)
            return itertools.chain([names], rows)
        return document if _all(document, list) else ([value] for value in document)
    data, index = document.get("data"), document.get("index")
    columns = document.get("columns", document.get("column_names"))
    if isinstance(data, list) and isinstance(columns, list) and _all(data, list):
        if any(len(row) != len(columns) for row in data):
            raise ValueError("a row of data is not as long as columns")
        if not isinstance(index, list):
            return [columns, *data]
        _same_length({"index": index, "data": data})
        return [["index", *columns], *([label, *row] for label, row in zip(index, data, strict=True))]
    if isinstance(series := document.get("series"), dict):
        dates = [("index", index)] if isinstance(index, list) else []
        return _from_columns([*dates, *series.items()])
    if len(tables := list(filter(_holds_rows, document.values()))) == 1:  # an API's envelope
        return _rows(tables[0], limits)
    if _all(document.values(), dict):
        labels = list(dict.fromkeys(label for column in document.values() for label in column))
        limits.check(len(labels), len(document))
        limits.check_filled(sum(map(len, document.values())), len(labels) * len(document))
        rows = ([label, *(column.get(label) for column in document.values())] for label in labels)
        return itertools.chain([["index", *document]], rows)
    lists = [each for each in document.values() if isinstance(each, list) and each]
    if records := [each for each in lists if _all(each, dict)]:
        return _rows(max(records, key=len), limits)
    return _from_columns(list(document.items()))


def _from_columns(columns: list[tuple[str, Any]]) -> Rows:
    if not _all((values for _, values in columns), list):
        raise ValueError("it is no table. Send a list of records, or an object with columns, index and data")
    _same_length(dict(columns))
    rows = zip(*(values for _, values in columns), strict=True)
    return itertools.chain([[name for name, _ in columns]], rows)


def _same_length(columns: dict[str, list[Any]]) -> None:
    by_length = {len(values): name for name, values in columns.items()}
    if len(by_length) > 1:
        lengths = ", ".join(f"{name!r} has {length}" for length, name in list(by_length.items())[:5])
        raise InputError("unequal_lengths", f"The lists differ in length: {lengths}. Pad them with null.")
