"""Files as people have them, to `index` and `series`."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import numpy as np
from pydantic import BaseModel, Field
from pydantic.json_schema import SkipJsonSchema

from cointegrate.engine.core.errors import InputError, Note
from cointegrate.service.tables.aggregate import to_one_frequency
from cointegrate.service.tables.align import Aligned, align, join
from cointegrate.service.tables.cells import Limits, as_text
from cointegrate.service.tables.dates.frequency import spell
from cointegrate.service.tables.formats.detect import read_cells
from cointegrate.service.tables.layouts.extract import Extract
from cointegrate.service.tables.numbers import Floats
from cointegrate.service.tables.options import ANY_SERIES, ReadOptions, Wanted
from cointegrate.service.tables.origins import Origin, origins_of
from cointegrate.service.tables.sections import extract_tables

__all__ = ["ReadOptions", "Table", "read_tables"]

Files = Sequence[tuple[str | None, bytes]]


class Table(BaseModel):
    """The data fields of a request, as read from files."""

    index: list[str] | None = Field(
        description="Dates, oldest first, or labels; null if the file has neither."
    )
    series: dict[str, list[float | None]] = Field(description="Name to numbers, null for missing.")
    units: list[str] | None = Field(
        None,
        exclude_if=lambda units: units is None,
        description="With `unit_column`, the unit of each row of a panel. `index` then has each row's date.",
    )
    notes: list[Note] = Field(description="Everything that was inferred or left out.")
    origins: SkipJsonSchema[dict[str, Origin]] = Field({}, exclude=True)

    @property
    def default_series(self) -> list[str]:
        """Those that an analysis takes unless told otherwise."""
        return [name for name, origin in self.origins.items() if origin.is_default]


def read_tables(
    files: Files, options: ReadOptions, wanted: Wanted = ANY_SERIES, limits: Limits | None = None
) -> Table:
    """Read (name, content) pairs, each in the format that its content shows, and join them on their dates."""
    limits = limits or Limits()
    notes: list[Note] = []
    parts: list[tuple[str, Aligned]] = []
    sources: list[tuple[str, Extract]] = []
    for title, (_, content) in zip(titles_of(files), files, strict=True):
        with speaking_of(title if len(files) > 1 else None, notes):
            cells = read_cells(content, options, limits, notes)
            tables = extract_tables(cells, options, wanted, limits, notes)
            for caption, found in tables:
                sources.append((caption if len(tables) > 1 else title, found))
                if found.dates is not None and found.labels is not None:
                    aligned = align(found.names, found.values, found.labels, found.dates, limits, notes)
                    parts.append((sources[-1][0], aligned))
                elif len(files) > 1 or len(tables) > 1:
                    raise no_dates_to_join()
                else:
                    limits.check(len(found.values), margin=0)
                    return _with_origins(as_table(found.labels, found.names, found.values, notes), sources)
        limits.check_cells(sum(part.values.size for _, part in parts))
    if options.aggregate:
        parts = to_one_frequency(parts, options.aggregate, options.frequency, notes)
    whole = parts[0][1] if len(parts) == 1 else join(parts, options.join, limits, notes)
    index = spell(whole.stamps, whole.frequency)
    span = f"{len(index):,} {whole.frequency.replace('_', ' ')} dates from {index[0]} to {index[-1]}"
    notes.append(Note("dates_read", f"Read {span}."))
    return _with_origins(as_table(index, whole.names, whole.values, notes), sources)


def _with_origins(table: Table, sources: list[tuple[str, Extract]]) -> Table:
    origins = [
        origin
        for number, source in enumerate(sources)
        for origin in origins_of(number, *source, is_alone=len(sources) == 1)
    ]
    table.origins = dict(zip(table.series, origins, strict=True))
    return table


def titles_of(files: Files) -> list[str]:
    if not files:
        raise InputError("unreadable_file", "No file was sent.")
    names = (as_text(name).replace("\\", "/").rpartition("/")[2][:100] for name, _ in files)
    return [name or f"file {number}" for number, name in enumerate(names, 1)]


def no_dates_to_join() -> InputError:
    return InputError("no_dates", "There are no dates to join on. Set date_column.", "date_column")


@contextmanager
def speaking_of(title: str | None, notes: list[Note]) -> Iterator[None]:
    """Among several files, say which one a note or an error is about."""
    prefix, known = f"{title}: " if title else "", len(notes)
    try:
        yield
    except InputError as error:
        error.detail = prefix + error.detail  # in place, so that the error keeps its status
        if error.field == "index":  # the calendar speaks of a request's fields; a file has options instead
            error.field = "date_column"
            if error.code == "duplicate_dates":
                error.detail += " If a column tells several series apart, give it as name_column."
        error.args = (error.detail,)
        raise
    notes[known:] = [Note(note.code, prefix + note.message) for note in notes[known:]]


def as_table(index: list[str] | None, names: list[str], values: Floats, notes: list[Note]) -> Table:
    series = {}
    for name, column in zip(names, values.T, strict=True):
        series[name] = numbers = column.tolist()
        for row in np.flatnonzero(np.isnan(column)).tolist():
            numbers[row] = None
    return Table.model_construct(index=index, series=series, notes=notes)  # validation would copy every value
