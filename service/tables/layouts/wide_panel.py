"""Panels that have no column of units: a column for each unit and variable, or a table for each unit."""

import re
from collections import Counter
from dataclasses import replace

import numpy as np
import pandas as pd

from cointegrate.engine.core.errors import InputError, Note
from cointegrate.service.tables.cells import Limits
from cointegrate.service.tables.layouts.extract import Extract, end_to_end
from cointegrate.service.tables.layouts.keys import Columns, ambiguous_units, first_repeat
from cointegrate.service.tables.layouts.panel_layout import LongTable
from cointegrate.service.tables.options import Wanted
from cointegrate.service.tables.wording import listed

# What `unit_column` may name in place of a column.
PLACES = ("sheet", "caption", "header", "prefix", "suffix")
_SEAM = re.compile(r"[\s_.:/|-]+|(?<=[a-z])(?=[A-Z])|(?<=[a-zA-Z])(?=\d)")

Labels = dict[int, tuple[str, str]]  # by a series' position in all the tables, end to end


def from_tables(
    tables: dict[str, Extract], kind: str, told: str | None, wanted: Wanted, limits: Limits, notes: list[Note]
) -> LongTable | None:
    """The panel that these tables hold, if every series can be given two labels, of which one is its unit."""
    titled = [(title, name) for title, table in tables.items() for name in table.names]
    names = [name for _, name in titled]
    if len(tables) > 1:
        places, labels = (kind, "header"), _in_grid(dict(enumerate(titled)), narrowest=1)
    elif told == "header":
        places, labels = ("header", "value"), {at: (name, "value") for at, name in enumerate(names)}
    else:
        places, labels = ("prefix", "suffix"), _in_grid(_split(names), narrowest=2)
    # Rows with names for labels are no periods, and a long table has had its say on the units.
    is_unfit = any(table.is_long or (table.labels and not table.dates) for table in tables.values())
    if not labels or is_unfit or (told and told not in places):
        return None
    columns = dict(zip(places, np.array(list(labels.values()), object).T, strict=True))
    if len(tables) == 1 and not all(" " in names[at] for at in labels):  # CONS_UK, as EViews and Stata write
        columns = dict(reversed(columns.items()))
    place = told or _likelier(columns, wanted)
    units, variables = columns.pop(place), *columns.values()
    if others := [" ".join(pair).strip() for at, pair in enumerate(titled) if at not in labels]:
        notes.append(Note("columns_left_out", f"Left out for fitting no unit and series: {listed(others)}."))
    message = f"The units are in each {place}: {listed(pd.unique(units).tolist())}. If they are the series, "
    notes.append(Note("units_inferred", message + f"set unit_column to {next(iter(columns))}.", "info"))

    series = [
        replace(table, values=values[:, None]) for table in tables.values() for values in table.values.T
    ]
    lengths = [len(series[at].values) for at in labels]
    limits.check_cells(sum(lengths))
    long, (positions, distinct) = end_to_end([series[at] for at in labels]), pd.factorize(variables)
    periods, written = pd.factorize(np.array(long.labels, object))
    if (row := first_repeat(periods, np.arange(len(lengths)).repeat(lengths))) is not None:
        detail = f"{units.repeat(lengths)[row]!r} has the date {written[periods[row]]!r} twice. Keep one row."
        raise InputError("duplicate_dates", detail, "date_column")
    long = replace(long, names=distinct.tolist(), aliases=[()] * len(distinct))
    return LongTable(place, units.repeat(lengths), positions.repeat(lengths), long)


def _split(names: list[str]) -> Labels:
    """Each name in two, where the most other names begin as it does and the most end as it does."""
    cuts = [
        [(name[: seam.start()], name[seam.end() :]) for seam in _SEAM.finditer(name, 1, 200)]
        for name in names
    ]
    heads, tails = (Counter(cut[side] for own in cuts for cut in own) for side in (0, 1))

    def sharing(cut: tuple[str, str]) -> int:
        return (heads[cut[0]] - 1) * (tails[cut[1]] - 1) * bool(cut[1])

    return {at: max(own, key=sharing) for at, own in enumerate(cuts) if own}


def _in_grid(labels: Labels, narrowest: int) -> Labels:
    """Those whose second label recurs. Empty unless they fill most of a grid of the two kinds of label."""
    seconds = Counter(second for _, second in labels.values())
    kept = {at: pair for at, pair in labels.items() if seconds[pair[1]] > 1}
    height, width = (len({pair[side] for pair in kept.values()}) for side in (0, 1))
    is_full = len(set(kept.values())) == len(kept) > 0.6 * max(height * width, len(labels))
    return kept if is_full and width >= narrowest else {}


def _likelier(columns: Columns, wanted: Wanted) -> str:
    """The request may tell which labels are the series. Else units come first, are many and have capitals."""
    levels = {place: set(cells) for place, cells in columns.items()}
    if len(free := [place for place in levels if not wanted.relates_any(levels[place])]) == 1:
        return free[0]
    (usual, these), (other, those) = levels.items()
    capitals = [all(label[:1].isupper() for label in labels) for labels in (these, those)]
    ratio = len(these) / len(those)
    votes = 1 + np.sign(ratio - 1) + (ratio >= 4) - (ratio <= 1 / 4) + capitals[0] - capitals[1]
    if not votes:
        raise ambiguous_units(columns)
    return usual if votes > 0 else other
