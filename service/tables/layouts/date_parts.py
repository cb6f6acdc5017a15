"""Dates that a table splits up: the year in one place, and the quarter, month, day or time in another."""

import re
from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pandas as pd

from cointegrate.engine.core.errors import Note
from cointegrate.service.tables.cells import MARGIN_ROWS, Cells, Texts, filled_forward, has_heading, spread
from cointegrate.service.tables.dates.parse import full_years, two_digit_years
from cointegrate.service.tables.dates.spellings import MONTHS, ROMAN_QUARTERS
from cointegrate.service.tables.layouts.date_labels import YEAR, YEAR_NAME
from cointegrate.service.tables.numbers import kinds_of

_PART_NAMES = {
    "Q": re.compile(r"q|qtr|quarter|quartal|trimestre", re.IGNORECASE),
    "M": re.compile(r"m|mo|mon|month|monat|mois|mes|mese", re.IGNORECASE),
    "W": re.compile(r"week|wk|woche", re.IGNORECASE),
    "H": re.compile(r"half|semester", re.IGNORECASE),
    ":": re.compile(r"period|per", re.IGNORECASE),
}
_MOST_PARTS = {"Q": 4, "M": 12, "W": 53, "H": 2, ":": 12}
_SPELT_PART = re.compile(r"(?:q|qtr|quarter|t) ?0?([1-4])|([1-4])\.? ?(?:q|quartal)|([mh]\d\d?)")
_CLOCK = re.compile(r"\d\d?:\d\d(?::\d\d(?:\.\d+)?)?(?: ?[AP]M)?")
_ANY_CLOCK = re.compile(_CLOCK.pattern + r"|[0-2]\d(?:[0-5]\d){2}")
_TIME_NAME = re.compile("time", re.IGNORECASE)
_YEAR_FIRST = re.compile(r"([12]\d{3})(?:\W+\w+\.?)?")
_STACKED = re.compile(r"(.{1,80}?)(?: - |[-_](?=\d{2,4}(?:[QMqm:]\d\d?)?$))(\d[\w/:.-]{0,9})")
_COMBINED = Note("date_parts_combined", "The dates were split into parts, which were combined.")
_DAY_NAME = re.compile(r"day|dd|tag|jour|d[ií]a", re.IGNORECASE)
_DIGITS, _HOUR = re.compile(r"\d+"), re.compile(r"[01]?[0-9]|2[0-4]")
_HOUR_NAME = re.compile(r"hour|hr|stunde|heure|hora", re.IGNORECASE)


def carry_years(text: Texts, notes: list[Note]) -> None:
    """Complete labels such as 1990 Q1, Q2, Q3, or months under a year of their own, in place."""
    for labels in text.T[:2]:
        if not _mostly(labels, part_of_year):
            continue
        stated = [match[1] if (match := _YEAR_FIRST.fullmatch(cell)) else "" for cell in labels]
        years = filled_forward(np.array(stated, object))
        parts = [row for row, label in enumerate(labels) if part_of_year(label)]
        if years[parts[0]]:  # or else each year may follow its own months, as their total
            headings = np.flatnonzero((labels == years) & (years != ""))
            labels[headings[kinds_of(text[headings])[0].sum(axis=1) == 1]] = ""
            labels[parts] = [years[row] + part_of_year(labels[row]) for row in parts]
            notes.append(_COMBINED)


def years_over_parts(text: Texts, notes: list[Note]) -> None:
    """Join a row of months or quarters to their years in the row above, in place. A year may be spaced out."""
    for row in range(1, min(len(text), MARGIN_ROWS)):
        above = [cell.replace(" ", "") for cell in text[row - 1]]
        years = {at: cell for at, cell in enumerate(above) if YEAR.fullmatch(cell)}
        if not years:
            continue
        parts = {at: part for at, cell in enumerate(text[row]) if (part := part_of_year(cell))}
        if len(parts) < 3 or min(years) < min(parts):
            continue
        # A year stands anywhere over its own parts, so it is told by where they start again.
        turns = np.cumsum([0, *(np.diff([int(part[1:]) for part in parts.values()]) < 0)])
        if len(run := list(dict.fromkeys(years.values()))) != turns[-1] + 1:
            continue
        year, dated = "", dict(zip(parts, turns, strict=True))
        for at in range(min(parts), text.shape[1]):
            year = run[dated[at]] if at in parts else year
            if text[row, at] or at in years:  # a total or an average counts as the year itself
                text[row - 1, at], text[row, at] = "", year + parts.get(at, "") if text[row, at] else ""
        text[row] = np.where(text[row] != "", text[row], text[row - 1])
        text[row - 1] = ""
        notes.append(_COMBINED)


def complete_years(column: Texts, notes: list[Note]) -> bool:
    """Write out 81, 82, ... under a heading such as `year`, in place. 1, 2, ... only counts the years."""
    if not has_heading(column, YEAR_NAME):
        return False
    rows = np.flatnonzero([cell[:1].isdigit() for cell in column])
    if not len(rows) or not all(re.fullmatch("[0-9]{1,2}", cell) for cell in column[rows]):
        return False
    short = column[rows].astype(np.int64)
    if min(map(len, column[rows])) < 2 and np.diff(np.unique(short)).max(initial=0) < 20:
        return False
    years = full_years(short)
    column[rows] = years.astype(str)
    notes.append(two_digit_years(years.min(), years.max()))
    return True


def split_stacked_labels(cells: Cells, notes: list[Note]) -> Cells:
    """A first column of labels such as `France - 80`, as a column of units and one of periods."""
    labels = cells.text[:, 0]
    if not _mostly(labels, _STACKED.fullmatch):
        return cells
    split = [match.groups() if (match := _STACKED.fullmatch(label)) else ("", label) for label in labels]
    pairs = np.array(split, object)
    first = int(np.argmax(pairs[:, 0] != ""))
    units, periods = (set(each) for each in pairs[pairs[:, 0] != ""].T)
    if not first or not 1 < len(units) <= len(labels) / 3 or len(periods) > 0.75 * len(labels):
        return cells
    pairs[first - 1] = "id", "year" if {len(period) for period in periods} in ({2}, {4}) else "period"
    notes.append(Note("labels_split", f"Labels such as {labels[first]!r} were read as a unit and a period."))
    return replace(cells, text=np.hstack([pairs, cells.text[:, 1:]]), widths=cells.widths + 1)


def merge_parts(text: Texts, column: int, notes: list[Note]) -> None:
    """Fold the columns that complete the dates into the column of dates, in place, and blank them."""
    dates = text[:, column]
    near = [other for other in range(max(column - 3, 0), min(column + 4, text.shape[1])) if other != column]
    merged = _merge_periods(text, column, near) if _holds_years(dates) else []
    for other in near:
        cells = text[:, other]
        lacks_time = not _mostly(dates, _has_time)
        clock = _ANY_CLOCK if lacks_time and has_heading(cells, _TIME_NAME) else _CLOCK
        if merged and has_heading(cells, _DAY_NAME) and _mostly(cells, _DIGITS.fullmatch):
            pattern, before, after = _DIGITS, "D", ""
        elif other > column and _mostly(cells, clock.fullmatch):
            pattern, before, after = clock, " ", ""
        elif lacks_time and has_heading(cells, _HOUR_NAME) and _mostly(cells, _HOUR.fullmatch):
            pattern, before, after = _HOUR, " ", ":00"
        else:
            continue
        rows = np.flatnonzero([bool(pattern.fullmatch(cell)) for cell in cells])
        dates[rows] += before + cells[rows] + after
        merged.append(other)
    if merged:
        text[:, merged] = ""
        notes.append(_COMBINED)


def _has_time(label: str) -> bool:
    return ":" in label


def _mostly(column: Texts, fits: Callable[[str], object]) -> bool:
    sample = column[spread(len(column))]
    return 2 * sum(bool(fits(cell)) for cell in sample) > len(sample)


def _merge_periods(text: Texts, column: int, near: list[int]) -> list[int]:
    found = {other: parts for other in near if (parts := _parts_in(text[:, other])) is not None}
    if not found and len(set(text[:, column])) < len(text) / 3:  # the years repeat, so look further afield
        for other in range(min(text.shape[1], 50)):
            parts = None if other == column else _parts_in(text[:, other])
            if parts is not None and len(set(parts) - {None}) in (4, 12):
                found[other] = parts
    if found:
        parts = max(found.values(), key=lambda parts: len(set(parts)))  # months rather than quarters
        years = filled_forward(text[:, column])  # tables often print a year on its first row only
        years = np.array([year.removesuffix(".0") for year in years], object)
        rows = pd.notna(parts) & np.array([year[:1].isdigit() for year in years])
        text[rows, column] = years[rows] + parts[rows]
    return list(found)


def _holds_years(column: Texts) -> bool:
    dated = [cell.removesuffix(".0") for cell in column[spread(len(column))] if cell[:1].isdigit()]
    return bool(dated) and sum(len(cell) == 4 and cell.isdigit() for cell in dated) >= 0.8 * len(dated)


def part_of_year(cell: str) -> str | None:
    """Q1, M01, I or a month's name, as the end of a label such as 1990Q1."""
    cell = cell.lower().rstrip(".")
    if cell in MONTHS:
        return f"M{MONTHS[cell]}"
    if cell in ROMAN_QUARTERS:
        return f"Q{ROMAN_QUARTERS[cell]}"
    match = _SPELT_PART.fullmatch(cell)
    if match is None:
        return None
    if match[3] == "m13":  # the annual average in US labour statistics
        return ""
    return match[3].upper() if match[3] else f"Q{match[1] or match[2]}"


def _cycle_in(column: Texts) -> str:
    """Q or M for numbers that count to 4 or 12 again and again, whatever their name."""
    counts = [int(cell) for cell in column[:200] if len(cell) < 3 and cell.isascii() and cell.isdigit()]
    for letter, most in (("Q", 4), ("M", 12)):
        is_whole = len(counts) > most and set(counts) == set(range(1, most + 1))
        if is_whole and np.mean(np.diff(counts) % most == 1) >= 0.9:
            return letter
    return ""


def _parts_in(column: Texts) -> Texts | None:
    """Each row's part of the year, if that is what the column holds."""
    codes, distinct = pd.factorize(column)
    if len(distinct) > 200:
        return None
    letter = next((letter for letter, name in _PART_NAMES.items() if has_heading(column, name)), "")
    letter = letter or _cycle_in(column)
    parts: list[str | None] = []
    for cell in distinct:
        number = cell.removesuffix(".0")
        if letter and re.fullmatch("[0-9]{1,2}", number) and 1 <= int(number) <= _MOST_PARTS[letter]:
            parts.append(letter + number)
        elif re.fullmatch(r"[-\d.,]*\d", cell):
            return None  # m and q also name money and output
        else:
            parts.append(part_of_year(cell))
    found = np.array(parts, object)[codes]
    varies = len(set(parts) - {None}) > (0 if letter else 1)
    return found if varies and 2 * pd.notna(found).sum() >= (column != "").sum() else None


def stack_parts(cells: Cells, column: int, notes: list[Note]) -> Cells | None:
    """A row for each year and a column for each month or quarter, as one column. Labels before the year stay."""
    text = cells.text
    if text.shape[1] > 30 or not _holds_years(text[:, column]):
        return None
    for header in range(min(len(text), MARGIN_ROWS)):
        found = [part_of_year(cell) for cell in text[header]]
        # A second Dec heads the change over the year; a second run of all the parts is another series.
        parts = {
            at: part for at, part in enumerate(found) if part and (part != "M12" or at == found.index(part))
        }
        for letter in "MQ":
            chosen = {other: part for other, part in parts.items() if part[0] == letter}
            if sorted(int(part[1:]) for part in chosen.values()) != list(range(1, _MOST_PARTS[letter] + 1)):
                continue
            if len(text) > MARGIN_ROWS + 10_000:  # more rows than there are years
                return None
            rows = [row for row in range(header + 1, len(text)) if text[row, column][:4].isdigit()]
            stacked = [[*text[header, :column], "date", "value"]]
            stacked += [
                [*text[row, :column], text[row, column] + chosen[other], text[row, other]]
                for row in rows
                for other in chosen
            ]
            message = "Each row was a year and each column a part of it; they were read as one series."
            notes.append(Note("periods_stacked", f"{message} To keep the columns apart, rename them."))
            lines = np.concatenate([cells.lines[[header]], cells.lines[rows].repeat(len(chosen))])
            return cells.rebuilt(np.array(stacked, object), lines)
    return None
