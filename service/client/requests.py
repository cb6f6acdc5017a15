"""A call's data and options as a request, which is sent to a service or answered in this process."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import Any

import orjson
import pandas as pd

from cointegrate.engine.core.errors import Note
from cointegrate.service.client import frames, layout
from cointegrate.service.client.catalogue import CATALOGUE
from cointegrate.service.client.frames import Fields, Frame
from cointegrate.service.client.options import as_json, given, plain_options
from cointegrate.service.intake.names import words_in
from cointegrate.service.intake.selection import select_from_arrays
from cointegrate.service.roles import ROLES
from cointegrate.service.tables.labels import Labels

File = str | PathLike[str]
Data = Frame | File | Sequence[File]
Parts = dict[str, Any]  # httpx's arguments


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
            fields = {
                name: list(each) if isinstance(each, Labels) else each for name, each in self.fields.items()
            }
            return {"content": as_json(given(fields)), "headers": {"Content-Type": "application/json"}}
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
        series = frames.series_of(data)
        index = None if "index" in options else pd.RangeIndex(len(next(iter(series.values()))))
        return Call({"series": series} | plain_options(options, operation, data), index=index)
    return _frame_call(operation, data, options)


def file_call(paths: Sequence[File], options: Fields, operation: str | None = None) -> Call:
    files = [(path.name, path.read_bytes()) for path in map(Path, paths)]
    return Call(plain_options(options, operation), files)


def _frame_call(operation: str, data: Data, options: Fields) -> Call:
    """A DataFrame behaves like the same table in a file. A mapping is taken as the `series` of JSON are."""
    is_panel, is_table = CATALOGUE[operation]["is_panel"], not isinstance(data, Mapping)
    frame = frames.as_pandas(data, options)
    labels: Fields = {name: options.pop(name) for name in ("date_column", "unit_column") if name in options}
    frame = layout.with_columns(frame, labels.get("date_column"), labels.get("unit_column"))
    options = plain_options(options, operation, frame.columns)
    named = _named_series(options)
    if isinstance(frame.columns, pd.MultiIndex) and any(str(label) in named for label in frame.columns):
        frame = frame.set_axis(list(map(str, frame.columns)), axis=1)  # the call spells them as "('a', 'b')"
    if isinstance(frame.index, pd.MultiIndex):
        frame = layout.without_repeats(frame, [*named, *map(frames.name_of, labels.values())])
    if operation == "batch":
        labels = layout.batch_dates(frame, labels) | labels

    if is_table and layout.needs_the_reader(frame, options | labels, is_panel=is_panel):
        options |= {name: frames.name_of(label) for name, label in given(labels).items()}
        return Call(options, [("frame.csv", layout.as_csv(frame))])

    frame = layout.indexed(frame, labels.get("date_column"), labels.get("unit_column"))
    series, notes = frames.series_of(frame, named), list[Note]()
    if is_table:
        # A filter treats each series alone, so no column can spoil the answer for another.
        series, options = select_from_arrays(series, options, notes, keeps_all=operation == "filter")
    fields = {"series": series} | frames.label_fields(frame.index, is_panel=is_panel) | options
    return Call(fields, index=None if "index" in options else frame.index, notes=notes)


def _named_series(options: Fields) -> list[str]:
    return list(words_in([options.get(role) for role in ROLES]))


def simulation_call(designs: Sequence[str | Mapping[str, Any]], options: Fields) -> Call:
    """A `fitted` design takes a DataFrame as its `series`."""

    def with_data(design: Any) -> Any:
        if not isinstance(design, Mapping) or "series" not in design:
            return design
        frame = frames.as_pandas(design["series"])
        return frames.label_fields(frame.index) | dict(design) | {"series": frames.series_of(frame)}

    return Call(plain_options({"designs": list(map(with_data, designs)), **options}))
