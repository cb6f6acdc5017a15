"""A call's data and options as a request, which is sent to a service or answered in this process."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import Any

import orjson
import pandas as pd

from cointegrate.engine.core.errors import Note
from cointegrate.service.client import frames
from cointegrate.service.client.catalogue import CATALOGUE
from cointegrate.service.client.frames import Fields, Frame
from cointegrate.service.client.indexes import holds_row_numbers
from cointegrate.service.client.options import as_json, given, plain_options
from cointegrate.service.intake.selection import select_from_arrays
from cointegrate.service.roles import ROLES
from cointegrate.service.tables.options import ReadOptions

File = str | PathLike[str]
Data = Frame | File | Sequence[File]
Parts = dict[str, Any]  # httpx's arguments

_YEAR = re.compile(rb"(?<!\d)(?:1[6-9]|2[01])\d\d")
_GIVING_LABELS = {"date_column", "index", "units"}
_ONLY_FOR_THE_READER = ReadOptions.model_fields.keys() - {"date_column", "unit_column", "day_first"}


@dataclass(frozen=True, slots=True)
class Call:
    """Either `files` with their options in `fields`, or a whole request in `fields`, with arrays as its series."""

    fields: Fields
    files: Sequence[tuple[str, bytes]] = ()
    index: "pd.Index[Any] | None" = None  # the caller's own, for the result
    notes: list[Note] = field(default_factory=list)  # on the columns that were taken

    def parts(self) -> Parts:
        """The call as an HTTP request."""
        if not self.files:
            return {"content": as_json(given(self.fields)), "headers": {"Content-Type": "application/json"}}
        form = {name: _as_form(value) for name, value in self.fields.items()}
        return {"files": [("file", file) for file in self.files], "data": form}


def _as_form(value: Any) -> Any:
    """Text as it is, a list of words as a repeated field, and the rest as JSON."""
    words = value if isinstance(value, list) else [value]
    return words if words and all(isinstance(word, str) for word in words) else orjson.dumps(value)


def call_of(operation: str, data: Data, options: Fields) -> Call:
    options = given(options)
    paths = [data] if isinstance(data, str | PathLike) else data
    if isinstance(paths, list | tuple) and paths and isinstance(paths[0], str | PathLike):
        return file_call(paths, options, operation)
    if frames.are_arrays(data) and not options.keys() & {"date_column", "unit_column"}:
        series = frames.series_of(data)  # type: ignore[arg-type]
        index = None if "index" in options else pd.RangeIndex(len(next(iter(series.values()))))
        return Call({"series": series} | plain_options(options, operation, data), index=index)  # type: ignore[arg-type]
    return _frame_call(operation, data, options)  # type: ignore[arg-type]


def file_call(paths: Sequence[File], options: Fields, operation: str | None = None) -> Call:
    files = [(path.name, path.read_bytes()) for path in map(Path, paths)]
    return Call(plain_options(options, operation), files)


def _frame_call(operation: str, data: Frame, options: Fields) -> Call:
    """A DataFrame behaves like the same table in a file. A mapping is taken as the `series` of JSON are."""
    is_panel, is_table = CATALOGUE[operation]["is_panel"], not isinstance(data, Mapping)
    frame = frames.as_pandas(data, options.get("date_column"), options.get("unit_column"))
    if operation == "batch":
        options = _typed_dates(frame, options) | options
    if is_table and _goes_to_the_reader(frame, options, is_panel):
        return Call(plain_options(options, operation, frame.columns), [("frame.csv", frames.as_csv(frame))])
    frame = frames.indexed(frame, options.pop("date_column", None), options.pop("unit_column", None))
    options, notes = plain_options(options, operation, frame.columns), list[Note]()
    series = frames.series_of(frame, _with_roles(options))
    if is_table:
        series, options = select_from_arrays(series, options, notes)
    fields = {"series": series} | frames.label_fields(frame.index, is_panel=is_panel) | options
    return Call(fields, index=None if "index" in options else frame.index, notes=notes)


def _typed_dates(frame: pd.DataFrame, options: Fields) -> Fields:
    """A batch is long, so it is spared the file reader where its units are named and its dates are typed or absent."""
    if "unit_column" not in options or not holds_row_numbers(frame.index):
        return {}
    others: pd.DataFrame = frame.drop(columns=options["unit_column"], errors="ignore")
    typed = list(others.select_dtypes(["datetime", "datetimetz"]))
    if len(typed) > 1 or frames.needs_the_reader(
        others.drop(columns=typed), can_do_without_dates=False, is_panel=False
    ):
        return {}
    return {"date_column": typed[0] if typed else None}


def _goes_to_the_reader(frame: pd.DataFrame, options: Fields, is_panel: bool) -> bool:
    if options.keys() & _ONLY_FOR_THE_READER:
        return True
    if options.keys() & _GIVING_LABELS:
        return is_panel and not options.keys() & {"units", "unit_column"}
    if "unit_column" in options and is_panel:  # the index then holds the dates, or they are yet to be found
        return holds_row_numbers(frame.index)
    has_roles = "variables" in options or {"y", "x"} <= options.keys()
    is_undated = has_roles and not _names_a_date(options)
    return frames.needs_the_reader(frame, can_do_without_dates=is_undated, is_panel=is_panel)


def _names_a_date(options: Fields) -> bool:
    """As opposed to a row number."""
    periods = {name: options[name] for name in options.keys() & {"start", "end", "breaks", "outliers"}}
    return bool(periods and _YEAR.search(as_json(periods)))


def _with_roles(options: Fields) -> list[Any]:
    given_as = [options.get(role) for role in ROLES]
    return [name for names in given_as for name in (names if isinstance(names, list) else [names])]


def simulation_call(designs: Sequence[str | Mapping[str, Any]], options: Fields) -> Call:
    """A `fitted` design takes a DataFrame as its `series`."""

    def with_data(design: Any) -> Any:
        if not isinstance(design, Mapping) or "series" not in design:
            return design
        frame = frames.as_pandas(design["series"])
        return frames.label_fields(frame.index) | dict(design) | {"series": frames.series_of(frame)}

    return Call(plain_options({"designs": list(map(with_data, designs)), **options}))
