"""Headings and numbers as a reader sees them."""

import math
import re
from dataclasses import dataclass
from typing import Any

from cointegrate.service.reports.outline import Beside, ConfidenceSet, Row, Table
from cointegrate.service.reports.paper import Figure

_HEADINGS = {
    "adf_p_value": "ADF p, level",
    "adf_difference_p_value": "ADF p, change",
    "kpss_p_value": "KPSS p",
    "p_value": "p-value",
    "p_value_asymptotic": "Asymptotic p",
    "q_value": "q-value",
    "std_error": "Std. error",
    "d_std_error": "Std. error",
    "t_stat": "t-ratio",
    "confidence_set": "Interval",
    "half_life": "Half-life",
    "p_value_bootstrap": "Bootstrap p",
    "holdout_p_value": "Holdout p",
    "z_score_holdout": "Mean z, held out",
    "spread_std": "Std. deviation",
    "z_score": "z",
    "std_deviation": "Std. deviation",
    "long_run_variance": "Long-run variance",
    "rejection_rate_asymptotic": "By asymptotic p",
    "size_adjusted_power": "Size-adjusted power",
    **{key: key.upper() for key in ("mse", "rmse", "iqr", "aic", "bic", "hq", "lwz", "ssr", "lr")},
    **{key: key for key in ("x", "y", "d", "m", "df")},
}
_PERCENTAGES = ("coverage", "rejection_rate", "size_adjusted_power")
_TWO_DECIMALS = (
    "t_",
    "statistic",
    "weighted_statistic",
    "critical_value",
    "half_life",
    "d_std_error",
    "z_score",
)
_GROUPS = ("design", "method", "series")
_UNPRINTABLE = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069]")
MOST_ROWS = 2000


def one_line(text: str) -> str:
    """Control characters in a name could break a table or drive a terminal."""
    return _UNPRINTABLE.sub(" ", text)


def number(value: float, decimals: int = 4) -> str:
    size = abs(value)
    if size >= 1e7 or 0 < size < 10.0**-decimals / 2 < 0.001:
        text = f"{value:.{max(2, decimals - 1) if size > 1 else 2}e}"
    else:
        text = f"{value:z.{decimals}f}"
    return text.replace("-", "−", 1) if text.startswith("-") else text


def p_value(value: float) -> str:
    return "<0.001" if value < 0.001 else f"{value:.3f}"


def percent(share: float) -> str:
    return f"{100 * share:g}%"


def decimals_for(std_error: float | None) -> int:
    """Enough to show two digits of the standard error."""
    return min(12, max(4, 1 - math.floor(math.log10(std_error)))) if std_error else 4


def in_brackets(std_error: float, decimals: int) -> Figure:
    return Figure(std_error, f"({number(std_error, decimals)})")


def interval(found: ConfidenceSet, decimals: int = 4) -> str:
    pieces = (
        ("(−∞" if low is None else f"[{number(low, decimals)}")
        + (", ∞)" if high is None else f", {number(high, decimals)}]")
        for low, high in found.pieces
    )
    return " ∪ ".join(pieces) or "empty"


def _heading(key: str) -> str:
    name, _, share = key.partition("/")
    if share:
        return ("t " if name == "t_quantiles" else "") + percent(float(share))
    words = key.replace("_", " ")
    return _HEADINGS.get(key) or (words if key.startswith("t_") else words.capitalize())


def _text(key: str, value: Any, row: Row) -> str:
    decimals = decimals_for(row.get("std_error"))
    match value:
        case None:
            return ""
        case bool():
            return "yes" if value else "no"
        case str():
            return one_line(value)
        case int():
            return f"{value:,}"
        case ConfidenceSet():
            return interval(value, decimals)
        case Beside():
            ours = "none" if value.ours is None else number(value.ours, 3 + (abs(value.printed) < 0.1))
            return f"{'* ' * value.differs}{ours} ({value.printed:g})".replace("(-", "(−")
    if "p_value" in key or key == "q_value":
        return p_value(value)
    if "std_error" not in row and abs(value) >= 1000:
        decimals = 1
    if key.startswith(_PERCENTAGES):
        return f"{value:.1%}"
    return number(value, 2 if key.startswith(_TWO_DECIMALS) or key == "d" else decimals)


@dataclass(frozen=True, slots=True)
class Grid:
    """A table as text, not yet escaped for any format."""

    title: str
    keys: list[str]
    headings: list[str]
    is_numeric: list[bool]
    rows: list[list[str]]
    note: str


def as_grid(table: Table) -> Grid:
    """Empty columns are left out, and a group's name is given once."""
    rows, note = table.rows[:MOST_ROWS], table.note
    if len(rows) < len(table.rows):
        note += f" These are the first {MOST_ROWS:,} of {len(table.rows):,} rows; the CSV has them all."
    filled = {key: value for row in rows for key, value in row.items() if value not in (None, "")}
    keys = [key for key in dict.fromkeys(key for row in rows for key in row) if key in filled]
    texts = [[_text(key, row.get(key), row) for key in keys] for row in rows]
    if keys and keys[0] in _GROUPS:
        for line, row, above in zip(texts[1:], rows[1:], rows, strict=False):
            if row.get(keys[0]) == above.get(keys[0]):
                line[0] = ""
    is_numeric = [not isinstance(filled[key], str | bool) for key in keys]
    headings = list(map(_heading, keys))
    return Grid(one_line(table.title), keys, headings, is_numeric, texts, one_line(note.strip()))
