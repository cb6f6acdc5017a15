"""The key columns of a long table: those that tell its series apart, and the one that names a panel's units."""

import re
import unicodedata
from collections.abc import Iterable
from functools import reduce
from itertools import combinations

import numpy as np
import pandas as pd

from cointegrate.engine.core.errors import InputError, Note
from cointegrate.service.tables.cells import Positions, Texts, filled_forward, first_rows
from cointegrate.service.tables.layouts.date_labels import PERIOD_NAME, spelt_dates
from cointegrate.service.tables.options import Wanted, named_in
from cointegrate.service.tables.wording import listed

Columns = dict[str, Texts]

_SUFFIX = r"(?:[ _]?(?:id|code|name|label))?"
UNIT_NAME = re.compile(
    r"(?:(?:\w+[ _/])?(?:country|state|region|territory)|geo|geopolitical entity.*|ref_area|reference area|area"
    r"|location|economy|nation|province|county|district|city|market|firm|company|bank|industry|entity|panel"
    rf"|iso[23]?c?|ccode){_SUFFIX}|gvkey|permno",
    re.IGNORECASE,
)
_ID_NAME = re.compile(
    rf"(?:group|cross[ _]?section|symbol|ticker){_SUFFIX}|unit[ _]?id|(?:.*[ _])?id|i|code|name|key",
    re.IGNORECASE,
)
INDICATOR_NAME = re.compile(
    rf"(?:indicator|indic_?\w*|series|variable|subject|measure|na_item|item|concept){_SUFFIX}", re.IGNORECASE
)
# These part series even where no date repeats, unlike a `name` that changes or a `market` that turns.
_KEY_NAME = re.compile(
    r"(?:series|country|geo|ref_area|location|region|state|variable|indicator|subject|symbol|ticker|firm|panel)"
    r"(?:[ _]?(?:id|code|name))?|id|key",
    re.IGNORECASE,
)
_MEASURE_NAME = re.compile(r"units?[ _](?:of )?meas\w*|uom|currency|freq\w*|s_adj", re.IGNORECASE)
_MEASURE = re.compile(
    r"[%$€£]|\b(?:k?g|l|t|lbs?|(?:kilo|ton|lit[re]|per ?cent|index|dollar|euros?\b|thousand|[mb]illion)\w*"
    r"|eur|usd|mio|per|pct?)\b",
    re.IGNORECASE,
)
_PLACE, _IDENTIFIER, _ANYTHING, _NO_UNIT = range(4)  # how likely a column is to hold the units
_MOST_COMPARED = 20


def find_keys(periods: Positions, texts: Columns, codes: Columns, told: str | None = None) -> Columns:
    """The fewest columns that tell apart the rows of one period. `codes` are the columns of numbers."""
    columns = texts | codes
    if told:
        return {name: columns[name] for name in known(named_in(told, columns), columns, "name_column")}
    slots, series, keys = pd.factorize(periods)[0], np.zeros(len(periods), np.intp), set[str]()
    # What seldom differs may be a remark, so it has its turn only if the other columns leave dates repeated.
    for is_last_resort in (False, True):
        for name, cells in columns.items():
            repeats = len(slots) - _count(slots)
            is_key = name in texts and bool(_KEY_NAME.fullmatch(name))
            may_part = repeats and "" not in cells and (name in texts or _is_code(name, cells))
            if not (is_key or may_part):
                continue
            finer_slots, finer_series = _refine(slots, cells), _refine(series, cells)
            gain, added = _count(finer_slots) - _count(slots), _count(finer_series) - _count(series)
            if is_key:  # series that share no date still come in blocks
                splits = gain > 0 or (added > 0 and _is_in_blocks(finer_series))
            elif name in codes and _is_named(name):
                splits = gain == repeats or 2 * gain >= _count(slots)
            elif name in codes:  # a measured count differs too, but does not part all the rows of each date
                splits = is_last_resort and gain == repeats >= len(slots) / 4
            elif is_last_resort:  # a status would also break up series that repeat no date
                splits = gain >= (1 if keys else 2) and 2 * gain >= added
            else:
                splits = gain >= max(2, 0.02 * len(slots))
            if splits and np.median(np.bincount(finer_series)) >= 2:
                keys, slots, series = keys | {name}, finer_slots, finer_series
    return {name: cells for name, cells in columns.items() if name in keys}


def known(names: list[str], columns: Iterable[str], option: str) -> list[str]:
    if unknown := [name for name in names if name not in columns]:
        detail = f"There is no column {listed(unknown)}, only {listed(list(columns), 10)}."
        raise InputError("unknown_column", detail, option)
    return names


def _is_named(name: str) -> bool:
    return any(pattern.fullmatch(name) for pattern in (UNIT_NAME, _ID_NAME, INDICATOR_NAME))


def _is_code(name: str, cells: Texts) -> bool:
    return not PERIOD_NAME.fullmatch(name) and all(cell.removesuffix(".0").isdigit() for cell in cells[:1000])


def _is_in_blocks(groups: Positions) -> bool:
    return int(np.count_nonzero(np.diff(groups))) + 1 == _count(groups)


def _count(groups: Positions) -> int:
    return int(groups.max()) + 1


def _refine(groups: Positions, cells: Texts | Positions) -> Positions:
    codes, distinct = pd.factorize(cells)
    return pd.factorize(groups * len(distinct) + codes)[0]


def fill_blocks(columns: Columns, periods: Positions) -> Columns:
    """The columns whose labels stand only where the dates start again, with every row labelled."""
    steps = np.sign(np.diff(periods))
    restarts = np.r_[True, steps == -np.sign(steps.sum())]
    if not 1 < restarts.sum() <= len(periods) / 2:
        return {}
    return {
        name: filled_forward(cells)
        for name, cells in columns.items()
        if cells[0] and not cells[1] and restarts[cells != ""].mean() > 0.6
    }


def stacked_by(columns: Columns) -> str | None:
    """In a table without periods, a column that is named for units and has them one after another."""
    for name in filter(_is_named, columns):
        groups = pd.factorize(columns[name])[0]
        if 1 < _count(groups) <= len(groups) / 5 and _is_in_blocks(groups):
            return name
    return None


def find_units(periods: Positions | None, texts: Columns, codes: Columns, wanted: Wanted) -> str:
    """Of the columns that never change within a series, the one that is likeliest to name the units."""
    keys = {} if periods is None else find_keys(periods, texts, codes)
    series = series_of(keys, len(periods)) if keys and periods is not None else None
    columns = texts | {name: codes[name] for name in codes if name in keys or _is_named(name)}
    levels, ranks = dict[str, Positions](), dict[str, int]()
    for name, cells in columns.items():
        groups, labels = pd.factorize(cells)
        if series is None:  # no date repeats, so only a name can tell
            is_fit = periods is None or _is_named(name)
        else:
            is_fit = _count(_refine(series, groups)) == _count(series)
        if is_fit and 1 < len(labels) <= len(cells) / 2 and len(levels) < _MOST_COMPARED:
            levels[name], ranks[name] = groups, _rank(name, labels.tolist(), wanted)
    rows = slice(None) if series is None else first_rows(series)
    names = _finest({name: groups[rows] for name, groups in levels.items()}, ranks)
    if periods is not None:  # what parts all the rows of a date leaves nothing for another column to tell
        names = [name for name in names if first_repeat(periods, levels[name]) is None] or names
    if not names:
        detail = (
            f"No column of units was found among {listed([*texts, *codes], 10)}. A panel has a row for each unit "
            "and date, and at least two units. Name their column in unit_column, or give `header` there if "
            "each column is a unit."
        )
        raise InputError("no_units", detail, "unit_column")
    best = min(names, key=ranks.__getitem__)
    peers = [name for name in names if ranks[name] == ranks[best]]
    if rivals := [name for name in peers if (levels[name] != levels[best]).any()]:
        raise ambiguous_units({name: columns[name] for name in (best, *rivals)})
    return best


def ambiguous_units(columns: Columns) -> InputError:
    choices = " or ".join(
        f"{name!r} ({listed(pd.unique(cells).tolist(), 3)})" for name, cells in list(columns.items())[:4]
    )
    return InputError("ambiguous_units", f"The units could be in {choices}. Set unit_column.", "unit_column")


def _rank(name: str, labels: list[str], wanted: Wanted) -> int:
    """Indicators, units of measure and second dates tell series apart, but are no units."""
    if UNIT_NAME.fullmatch(name):
        return _PLACE
    sample = labels[:50]
    if INDICATOR_NAME.fullmatch(name) or _MEASURE_NAME.fullmatch(name) or wanted.relates_any(labels):
        return _NO_UNIT
    if _ID_NAME.fullmatch(name):
        return _IDENTIFIER
    measures = [label for label in sample if _MEASURE.search(label.replace("_", " "))]
    return _NO_UNIT if 2 * max(len(spelt_dates(sample)), len(measures)) > len(sample) else _ANYTHING


def _finest(levels: dict[str, Positions], ranks: dict[str, int]) -> list[str]:
    """Not a continent beside its countries, nor a code that only joins a country and an indicator."""
    counts = {name: _count(groups) for name, groups in levels.items()}
    joint = {pair: _count(_refine(levels[pair[0]], levels[pair[1]])) for pair in combinations(levels, 2)}
    joint |= {pair[::-1]: count for pair, count in joint.items()}
    coarser = {
        name: [other for other in levels if counts[other] < counts[name] == joint[name, other]]
        for name in levels
    }
    simple = [
        name
        for name in levels
        if ranks[name] == _PLACE or all(joint[pair] < counts[name] for pair in combinations(coarser[name], 2))
    ]
    return [
        name
        for name in simple
        if ranks[name] < _NO_UNIT
        and not any(name in coarser[other] and ranks[other] - ranks[name] < _NO_UNIT for other in simple)
    ]


def series_of(keys: Columns, count: int) -> Positions:
    """The series that each of `count` rows belongs to, in order of first appearance."""
    return reduce(_refine, keys.values(), np.zeros(count, np.intp))


def group_rows(keys: Columns, periods: Positions, notes: list[Note]) -> tuple[Positions, list[str]]:
    """Each row's series, in order of first appearance, and the series' names."""
    groups = series_of(keys, len(periods))
    names = [
        " ".join(cells[row] for cells in keys.values()).strip() or "unnamed" for row in first_rows(groups)
    ]
    # Belgium and BELGIUM are one series, unless they share a date, as r and R would.
    folded = [" ".join(unicodedata.normalize("NFKC", name).casefold().split()).rstrip(".") for name in names]
    merged = pd.factorize(np.array(folded, object))[0]
    if len(set(folded)) == len(names) or first_repeat(periods, merged[groups]) is not None:
        return groups, names
    commonest = {merged[group]: names[group] for group in np.argsort(np.bincount(groups), kind="stable")}
    others = [name for group, name in enumerate(names) if name != commonest[merged[group]]]
    notes.append(Note("names_merged", f"Taken as other spellings of a series' name: {listed(others)}."))
    return merged[groups], [commonest[group] for group in sorted(commonest)]


def first_repeat(periods: Positions, groups: Positions) -> int | None:
    """The first row whose series already has a row for that period."""
    repeated = pd.Index(periods * (groups.max() + 1) + groups).duplicated()
    return int(np.argmax(repeated)) if repeated.any() else None
