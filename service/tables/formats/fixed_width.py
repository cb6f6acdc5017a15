"""Text whose columns are lined up with spaces, where only its position shows which column a value is in."""

import re
from bisect import bisect_right
from collections.abc import Iterator

import numpy as np

from cointegrate.service.tables.cells import Limits, spread

_WORD = re.compile(r"\S+")
_VALUE = re.compile(r"[-+(]?\.?\d[-+\d.,:/eEQM]*[%)*]?")

Span = tuple[int, int]


def split_fixed_width(text: str, limits: Limits) -> Iterator[list[str]] | None:
    """The fields of each line, or None if the full rows do not line up."""
    lines = text.split("\n")
    spans = _column_spans([lines[row][:10_000].expandtabs() for row in spread(len(lines), 2000)])
    if '"' in text or not spans:
        return None
    limits.check(len(lines) - 1, len(spans))
    return (
        words if len(words := line.split()) in (0, len(spans)) else _placed(line.expandtabs(), spans)
        for line in lines
    )


def _holds_values(words: list[str]) -> bool:
    return 2 * sum(bool(_VALUE.fullmatch(word)) for word in words) >= max(len(words), 1)


def _column_spans(lines: list[str]) -> list[Span]:
    rows = [line for line in lines if len(line) < 10_000 and _holds_values(line.split())]
    width = max((len(line.split()) for line in rows), default=0)
    full = [line for line in rows if len(line.split()) == width]
    if len(full) < 2 or not any("  " in line.strip() for line in full):
        return []
    inked = np.zeros(max(map(len, full)) + 2, bool)
    for line in full:
        inked[1 : len(line) + 1] |= np.array(list(line)) != " "
    edges = np.flatnonzero(np.diff(inked)).reshape(-1, 2)
    return [(start, end) for start, end in edges.tolist()] if len(edges) == width else []


def _placed(line: str, spans: list[Span]) -> list[str]:
    """Words go to the nearest column. Values that do not sit in one column each stay as they are."""
    fields, is_data = [""] * len(spans), _holds_values(line.split())
    if not is_data and len(names := re.split(" {2,}", line.strip())) == len(spans):
        return names
    for word in _WORD.finditer(line):
        after = bisect_right(spans, word.span())
        near = range(max(after - 1, 0), min(after + 1, len(spans)))
        overlaps = {at: min(word.end(), spans[at][1]) - max(word.start(), spans[at][0]) for at in near}
        column = max(overlaps, key=overlaps.__getitem__)
        if is_data and (fields[column] or sum(overlap > 0 for overlap in overlaps.values()) != 1):
            return line.split()
        fields[column] = f"{fields[column]} {word[0]}".lstrip()
    return fields
