"""The dates of a file that gives only its first one and its frequency."""

import re

import numpy as np

_WORKING_DAYS = {"5": "1111100", "6": "1111110", "7": "1111111"}
_LETTERS = {"2": "H", "4": "Q", "12": "M"}


def dates_from(start: str, frequency: str, count: int) -> list[str] | None:
    """`frequency` is periods a year, or days a week. None unless `start` is a date, such as 1960:1."""
    if frequency == "1" and re.fullmatch(r"[12][0-9]{3}", start):
        return [str(int(start) + step) for step in range(count)]
    if frequency in _LETTERS and (match := re.fullmatch(r"([12]\d{3})[:.](\d\d?)", start)):
        per_year = int(frequency)
        first = int(match[1]) * per_year + int(match[2]) - 1
        periods = (divmod(first + step, per_year) for step in range(count))
        return [f"{year}{_LETTERS[frequency]}{part + 1}" for year, part in periods]
    if frequency not in (*_WORKING_DAYS, "52") or not re.fullmatch(r"\d{4}[-/]\d\d[-/]\d\d", start):
        return None
    day, steps = np.datetime64(start.replace("/", "-")), np.arange(count)
    if frequency == "52":
        return list(map(str, day + (7 * steps).astype("m8[D]")))
    return list(map(str, np.busday_offset(day, steps, "forward", _WORKING_DAYS[frequency])))
