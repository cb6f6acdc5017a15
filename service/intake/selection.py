"""Which of the series that were sent a request gets: those that it names, and the defaults."""

from collections import defaultdict
from typing import Any

import numpy as np

from cointegrate.engine.core.errors import Note
from cointegrate.service.intake.names import match_names, words_in
from cointegrate.service.intake.query import DATA_FIELDS
from cointegrate.service.roles import ROLES
from cointegrate.service.tables.layouts.extract import Extract
from cointegrate.service.tables.numbers import scan
from cointegrate.service.tables.options import Wanted
from cointegrate.service.tables.origins import origins_of
from cointegrate.service.tables.reader import Table
from cointegrate.service.tables.wording import listed


def wanted_by(options: dict[str, Any]) -> Wanted:
    names = frozenset(words_in(list(options.values())))
    are_all = bool(options.get("variables") or (options.get("y") and options.get("x")))
    related = words_in([options.get(field) for field in ("y", "x", "variables")])
    return Wanted(names, are_all, frozenset(map(str.casefold, related)))


def select_from_json(document: dict[str, Any], notes: list[Note]) -> dict[str, Any]:
    """The request with its names matched, and without the text among its series that it does not use."""
    series = document.get("series")
    if not isinstance(series, dict):
        return document
    options = {field: value for field, value in document.items() if field not in DATA_FIELDS}
    options = match_names(options, series, {}, notes)
    wanted = wanted_by(options)
    text = [name for name in series if name not in wanted.names and _is_text(series[name], wanted.are_all)]
    if text and len(text) < len(series):
        notes.append(Note("columns_left_out", f"Left out as text: {listed(text, 10)}."))
        options["series"] = {name: series[name] for name in series if name not in text}
    return document | options


def _is_text(values: Any, is_unused: bool) -> bool:
    """A stray word in a series that would be used by default is still an error."""
    if not isinstance(values, list):
        return False
    if is_unused:
        return str in set(map(type, values))
    first = [value for value in values[:200] if value is not None]
    if not first or not all(isinstance(value, str) for value in first):
        return False
    return not scan(np.array(first, object)).is_numeric


def select_from_arrays(
    series: dict[str, Any], options: dict[str, Any], notes: list[Note], *, keeps_all: bool = False
) -> tuple[dict[str, Any], dict[str, Any]]:
    """The series that a file of the same columns would give, and the options with their names matched."""
    numbers: dict[str, Any] = {
        name: values for name, values in series.items() if isinstance(values, np.ndarray)
    }
    named = words_in([options.get(role) for role in ROLES])
    if not numbers or (wanted_by(options).are_all and all(name in series for name in named)):
        return series, options
    columns = Extract(list(numbers), np.array(list(numbers.values())).T, None, None, [()] * len(numbers))
    origins = dict(zip(numbers, origins_of(0, "", columns, is_alone=True), strict=True))
    if keeps_all:
        return series, match_names(options, series, origins, notes)
    table = Table.model_construct(index=None, series=numbers, notes=notes, origins=origins)
    options = select_from_table(table, options, keeps_days=True)
    return {name: series[name] for name in series if name in table.series or name not in numbers}, options


def select_from_table(table: Table, options: dict[str, Any], *, keeps_days: bool) -> dict[str, Any]:
    """Cut the table down to what the request uses, and return the options with their names matched."""
    options = match_names(options, table.series, table.origins, table.notes)
    wanted, origins = wanted_by(options), table.origins
    named = [name for name in table.series if name in wanted.names]
    # Whoever names one of a file's prices as y means it in place of the close, if other files give the x.
    replaced = {origins[name].source for name in named if name == options.get("y") and origins[name].has_bars}
    defaults = table.default_series
    if sum(origins[name].source in replaced for name in defaults) == 1 < len(defaults):
        defaults = [name for name in defaults if origins[name].source not in replaced]
    kept = {*named, *defaults}
    has_bars = any(origins[name].has_bars for name in kept)
    if not keeps_days and has_bars:
        _keep_shared_days(table, {origins[name].source for name in (named if wanted.are_all else kept)})
    if others := [name for name in table.series if name not in kept]:
        table.series = {name: values for name, values in table.series.items() if name in kept}
        if not wanted.are_all:
            why = "A closing price stands for each asset. " * has_bars
            message = f"{why}Took {listed(list(table.series))}. Name {listed(others)} to use them."
            table.notes.append(Note("default_series", message, "info"))
    return options


def _keep_shared_days(table: Table, sources: set[int]) -> None:
    """Markets close on different days, and a holiday in one of them is no gap in the data."""
    if len(sources) < 2 or table.index is None:
        return
    traded: dict[int, Any] = defaultdict(bool)
    for name, values in table.series.items():
        traded[table.origins[name].source] |= ~np.isnan(np.array(values, float))
    rows = np.flatnonzero(np.all([traded[source] for source in sources], axis=0)).tolist()
    if 0 < len(rows) < len(table.index):
        message = f"Kept the {len(rows):,} of {len(table.index):,} dates that the files share."
        table.notes.append(Note("shared_dates", message, "info"))
        table.index = [table.index[row] for row in rows]
        table.series = {name: [values[row] for row in rows] for name, values in table.series.items()}
