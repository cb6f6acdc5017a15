"""Settle each column's decimal mark, and refuse the cells that then are no number."""

from collections.abc import Sequence

import numpy as np

from cointegrate.engine.core.errors import InputError, Note
from cointegrate.service.tables.cells import Cells, Texts
from cointegrate.service.tables.numbers import Column, Floats
from cointegrate.service.tables.options import ReadOptions
from cointegrate.service.tables.wording import listed

_SENTINELS = (-99.99, -999.0, -999.9, -999.99, -9999.0, -99999.0)
_REMARKS = {
    "decimal_comma": "Read with a decimal comma: {}.",
    "decimal_point_assumed": "Numbers such as 1.234 in {} were read with a decimal point; see decimal.",
    "thousands_separator": "Read with thousands separators: {}.",
    "flags_removed": "Flags after the values of {} were removed, and the values kept.",
    "units_removed": "Currency or per cent signs in {} were removed; 5% is read as 5.",
    "scales_applied": "K, M, B and T in {} were read as thousands, millions, billions and trillions.",
    "possible_missing_code": "A value such as -999 in {} was kept. If it means missing, set na_values.",
}


def settle(
    columns: Sequence[tuple[str, Texts, Column]], body: Cells, options: ReadOptions, notes: list[Note]
) -> list[Floats]:
    """The values of named columns. A column's own cells decide its decimal mark, then the other columns."""
    told = {"point": ".", "comma": ","}.get(options.decimal or "", options.decimal)
    shown = {mark for _, _, column in columns for mark in ".," if column.votes[mark]}
    remarks: dict[str, list[str]] = {code: [] for code in _REMARKS}
    series = []
    for name, cells, column in columns:
        votes = column.votes.copy()
        if told:
            votes[told] += votes[".,"]
        if votes["."] or votes[","] or not votes[".,"]:
            mark = "," if votes[","] > votes["."] else "."
        elif len(shown) == 1:
            [mark] = shown
        else:
            mark = _undecided_mark(name, cells, column, body, remarks)
        values = column.readings[mark]
        if len(unread := np.flatnonzero(np.isnan(values) & ~column.missing)):
            places = ", ".join(f"{cells[row][:60]!r} in {body.place(row)}" for row in unread[:3])
            detail = (
                f"{name!r} holds numbers, but also {places}{' and more' * (len(unread) > 3)}. Correct the "
                "file, list marks of missing values in na_values, or name the column in ignore_columns."
            )
            raise InputError("not_a_number", detail, "na_values")
        found = {
            "decimal_comma": mark == "," and bool(votes[","] or votes[".,"]),
            "thousands_separator": bool(column.votes[".,"]) and _grouped(cells, mark),
            "flags_removed": "flags" in column.extras,
            "units_removed": "units" in column.extras,
            "scales_applied": "scales" in column.extras,
            "possible_missing_code": np.nanmin(values) in _SENTINELS,
        }
        for code in (code for code, applies in found.items() if applies):
            remarks[code].append(name)
        series.append(values)
    notes += [Note(code, _REMARKS[code].format(listed(names))) for code, names in remarks.items() if names]
    return series


def _grouped(cells: Texts, mark: str) -> bool:
    separator = "," if mark == "." else "."
    return any(separator in cell and len(cell) > 4 for cell in cells)


def _undecided_mark(
    name: str, cells: Texts, column: Column, body: Cells, remarks: dict[str, list[str]]
) -> str:
    """1.234 is taken at its word, except between semicolons, where it is as likely to be a thousand."""
    differing = np.flatnonzero(np.abs(column.readings["."] - column.readings[","]) > 0)
    commas = [row for row in differing if "," in cells[row]]
    if not commas and (body.delimiter != ";" or not len(differing)):
        if body.delimiter != ",":
            remarks["decimal_point_assumed"].append(name)
        return "."
    row = commas[0] if commas else differing[0]
    detail = (
        f"{cells[row]!r} in {body.place(row)} of {name!r} is ambiguous: {column.readings['.'][row]:g} with a "
        f"decimal point, {column.readings[','][row]:g} with a decimal comma. Set decimal to point or comma."
    )
    raise InputError("ambiguous_numbers", detail, "decimal")
