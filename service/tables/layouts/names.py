"""Name the columns from the rows above the data."""

import re
from collections import Counter
from collections.abc import Sequence

import numpy as np

from cointegrate.engine.core.errors import Note
from cointegrate.service.tables.cells import MARGIN_ROWS, Cells, Positions, Texts, filled_forward
from cointegrate.service.tables.layouts.date_labels import DATE_NAME, spelt_dates
from cointegrate.service.tables.numbers import scan
from cointegrate.service.tables.wording import listed

_LETTER = re.compile(r"[^\W\d]")
_IDENTIFIER_ROW = re.compile(r"cdid|series[ _]?id|mnemonic", re.IGNORECASE)


def name_columns(above: Cells, used: Positions, date_column: int | None, notes: list[Note]) -> list[str]:
    """A name for every column, or "" where the file gives none. `used` are the columns that hold data."""
    above = above.take(slice(-MARGIN_ROWS, None))
    filled = (above.text[:, used] != "").sum(axis=1)
    if not filled.any():
        notes.append(Note("no_header", "The file has no header, so the columns are named by position."))
        return [""] * above.text.shape[1]
    ranked = _rank_rows(above, used, filled, date_column)
    rows, names = [ranked[0]], above.text[ranked[0]].copy()
    for row in ranked[1:]:
        more = above.text[row]
        given = [name for name in names[used] if name]
        # A row may only number the series, or name some of them, and leave the rest to the row beside it.
        unnamed = [at for at in used if not (_LETTER.search(names[at]) if above.transposed else names[at])]
        completes = abs(row - rows[0]) == 1 < filled[row] and scan(more[unnamed]).words.any()
        if len(set(given)) == len(given) and not completes:
            continue
        upper, lower = (more, names) if row < rows[0] else (names, more)
        if not above.transposed or upper[used[0]]:  # a group's name is written by its first series only
            upper = np.where(lower != "", filled_forward(upper), upper)
        combined = upper + " " + lower
        if completes or len(set(combined[used])) > len(set(names[used])):
            rows, names[used] = [*rows, row], combined[used]
    if above.transposed:
        names[used] = _without_shared_codes(names[used])
    if len(above.text) > 1:
        places = " and ".join(above.place(row) for row in sorted(rows))
        others = len(above.text) - len(rows)
        rest = f"; {others} more before the data were left out as titles or descriptions" if others else ""
        notes.append(Note("header_found", f"The names come from {places}{rest}."))
    return [" ".join(name.split()) for name in names]


def _rank_rows(above: Cells, used: Positions, filled: Positions, date_column: int | None) -> list[int]:
    """The rows that could hold the names, the likeliest first."""
    block = 0 if above.transposed else np.flatnonzero(np.diff(above.lines, prepend=-1) > 1)[-1]

    def likelihood(row: int) -> tuple[int, ...]:
        names, corner = above.text[row, used], above.text[row, date_column or 0]
        is_well_filled = 2 * filled[row] >= filled.max()
        heads_dates = date_column is not None and DATE_NAME.fullmatch(corner) and is_well_filled
        is_release = bool(spelt_dates(names[:1].tolist()))  # "Release date, 1 May 2024"
        is_spaced = above.delimiter == " "
        is_prose = is_spaced and above.text[row, max(used[-1], date_column or 0) + 1 :].any()
        is_sentence = is_spaced and above.text[row, 0].istitle() and names[-1].islower()
        return (
            bool(_IDENTIFIER_ROW.fullmatch(corner)),
            row + 1 if heads_dates and not is_release else 0,
            not is_prose,
            filled[row],
            row >= block,
            not scan(names).numbers.all(),
            len(set(names)) == len(names),
            not is_sentence,
            -row,
        )

    return sorted(np.flatnonzero(filled).tolist(), key=likelihood, reverse=True)


def _without_shared_codes(names: Texts) -> list[str]:
    """Eurostat's keys Q,CLV10,DE and Q,CLV10,FR as DE and FR."""
    keys = [name.split(",") for name in names]
    if len(keys) < 2 or len({len(key) for key in keys}) > 1 or any(" " in name for name in names):
        return list(names)
    varying = [codes for codes in zip(*keys, strict=True) if len(set(codes)) > 1]
    return [" ".join(codes) for codes in zip(*varying, strict=True)] if varying else list(names)


def made_distinct(names: Sequence[str], notes: list[Note]) -> list[str]:
    """x, x as x, x (2)."""
    taken, seen, distinct = set(names), Counter[str](), []
    for name in names:
        seen[name] += 1
        while seen[name] > 1 and f"{name} ({seen[name]})" in taken:
            seen[name] += 1
        distinct.append(name if seen[name] == 1 else f"{name} ({seen[name]})")
    if renamed := [new for new, old in zip(distinct, names, strict=True) if new != old]:
        notes.append(Note("names_repeated", f"Repeated names were numbered: {listed(renamed)}."))
    return distinct


def crossed_names(groups: list[str], measured: list[str]) -> list[str]:
    return [f"{group} {name}" if len(measured) > 1 else group for group in groups for name in measured]


def joint_names(files: Sequence[tuple[str, list[str]]], notes: list[Note]) -> list[str]:
    """The names of several files' series, with the file's title in front of those that they share."""
    counts = Counter(name for _, names in files for name in names)
    if shared := [name for name, count in counts.items() if count > 1]:
        message = f"Several files have {listed(shared)}, so each file's name was put in front."
        notes.append(Note("names_prefixed", message))
    titled = [(title.rsplit(".", 1)[0], name) for title, names in files for name in names]
    return made_distinct([f"{stem} {name}" if counts[name] > 1 else name for stem, name in titled], notes)
