"""Tell a file of price bars (open, high, low, close), and pick the one series that stands for each asset."""

import re
from collections import defaultdict
from collections.abc import Sequence

from cointegrate.service.tables.numbers import Floats

_FIELDS = {
    "adjusted": r"adj(?:usted)?[ ._]*close|close[ ._]*adj(?:usted)?|adjusted",
    "open": r"open|er[öo]ffnung(?:skurs)?|erster|ouverture|apertura|abertura|otwarcie",
    "high": r"high|hoch|tageshoch|haut|m[áa]xim[oa]|najwyzszy",
    "low": r"low|tief|tagestief|bas|m[íi]nim[oa]|najnizszy",
    "close": r"close(?:/last)?|closing|schluss(?:kurs)?|cl[ôo]ture|cierre|fechamento|zamkniecie",
    "last": r"last|settle|zuletzt|dernier|[úu]ltimo|price",
}
_PATTERNS = {field: re.compile(rf"(?<![^\W\d_])(?:{words})(?![^\W\d_])") for field, words in _FIELDS.items()}
_NO_PART_OF_AN_ASSET = re.compile(r"^\d[a-z]?\. |\bprice\b|[\W_]+")


def closing_prices(names: Sequence[str], values: Floats) -> list[int]:
    """The column of each asset's adjusted close, or else its close. Empty if the file holds no bars."""
    assets: dict[str, dict[str, int]] = defaultdict(dict)
    for column, name in enumerate(map(str.casefold, names)):
        for field, pattern in _PATTERNS.items():
            if pattern.search(name):
                asset = _NO_PART_OF_AN_ASSET.sub("", pattern.sub("", name, count=1))
                assets[asset].setdefault(field, column)
    closes = [
        next(fields[field] for field in ("adjusted", "close", "last") if field in fields)
        for fields in assets.values()
        if {"high", "low"} <= fields.keys()
        and ({"adjusted", "close"} & fields.keys() or {"open", "last"} <= fields.keys())
    ]
    return sorted(set(closes)) or ([3] if _are_unnamed_bars(names, values) else [])


def _are_unnamed_bars(names: Sequence[str], values: Floats) -> bool:
    if len(names) < 4 or len(values) < 10 or not all(name.startswith("column_") for name in names):
        return False
    bars = values[:, :4]
    return bool((bars[:, 1] == bars.max(axis=1)).all() and (bars[:, 2] == bars.min(axis=1)).all())
