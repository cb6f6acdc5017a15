"""A call's keywords as the plain values of a request."""

from collections.abc import Container, Iterable, Mapping
from enum import Enum
from typing import Any

import orjson
import pandas as pd

from cointegrate.service.client.catalogue import CATALOGUE
from cointegrate.service.client.frames import Fields, as_pandas, name_of, series_of
from cointegrate.service.client.indexes import labels_of
from cointegrate.service.intake.query import DATA_FIELDS
from cointegrate.service.roles import KEYED_BY_SERIES, LISTING_SERIES


def given(options: Fields) -> Fields:
    """None stands for the default."""
    return {name: value for name, value in options.items() if value is not None}


def plain_options(options: Fields, operation: str | None = None, columns: Container[Any] = ()) -> Fields:
    """Options are small, so they pass through JSON, and mean here exactly what they would mean to a service."""
    known = CATALOGUE[operation]["options"] if operation else {}
    plain = {}
    for name, value in given(options).items():
        try:
            plain[name] = orjson.loads(as_json(_with_names(name, value, columns)))
        except TypeError as error:
            raise TypeError(f"`{name}` takes only numbers, text, dates, lists and dicts. {error}.") from None
        if isinstance(plain[name], str) and name in known and known[name]["types"] == ["array"]:
            plain[name] = [plain[name]]
    return plain


def _with_names(option: str, value: Any, columns: Container[Any]) -> Any:
    """A column may be labelled by a number or a tuple, and a request knows it by its name."""
    if option in DATA_FIELDS or isinstance(value, str | bool | Enum | None):
        return value
    if option in KEYED_BY_SERIES and hasattr(value, "columns"):
        return series_of(as_pandas(value))
    if option in KEYED_BY_SERIES and isinstance(value, Mapping):
        return {name_of(label): each for label, each in value.items()}
    if isinstance(value, Mapping):
        return {name_of(key): _with_names(key, each, columns) for key, each in value.items()}
    if option in LISTING_SERIES:
        is_one = not isinstance(value, Iterable) or (isinstance(value, tuple) and value in columns)
        return name_of(value) if is_one else [_with_names(option, each, columns) for each in value]
    return (
        [_with_names(option, each, columns) for each in value] if isinstance(value, list | tuple) else value
    )


def as_json(fields: Any) -> bytes:
    """NaN becomes null, a date becomes its text, and an Index or a range becomes a list."""

    def plain(value: Any) -> Any:
        if isinstance(value, pd.Timestamp | pd.Period):
            return labels_of(pd.Index([value]))[0]
        return dict(value) if isinstance(value, Mapping) else list(value)

    return orjson.dumps(fields, default=plain, option=orjson.OPT_SERIALIZE_NUMPY)
