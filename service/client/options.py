"""A call's keywords as the plain values of a request."""

from collections.abc import Container, Iterable, Mapping
from typing import Any

import orjson
import pandas as pd

from cointegrate.service.client.catalogue import CATALOGUE
from cointegrate.service.client.frames import Fields, as_pandas, name_of, series_of
from cointegrate.service.client.indexes import labels_of
from cointegrate.service.roles import KEYED_BY_SERIES, LISTING_SERIES


def given(options: Fields) -> Fields:
    """None stands for the default."""
    return {name: value for name, value in options.items() if value is not None}


def plain_options(options: Fields, operation: str | None = None, columns: Container[Any] = ()) -> Fields:
    """Options are small, so they pass through JSON, and mean here exactly what they would mean to a service."""
    plain = {name: _with_names(name, value, columns) for name, value in given(options).items()}
    known = CATALOGUE[operation]["options"] if operation else {}
    for name, value in plain.items():
        if isinstance(value, str) and name in known and known[name]["types"] == ["array"]:
            plain[name] = [value]
    found: Fields = orjson.loads(as_json(plain))
    return found


def _with_names(option: str, value: Any, columns: Container[Any]) -> Any:
    """A column may be labelled by a number or a tuple, and a request knows it by its name."""
    if option in KEYED_BY_SERIES and hasattr(value, "columns"):
        return series_of(as_pandas(value))
    if isinstance(value, Mapping):
        return {name_of(key): _with_names(key, each, columns) for key, each in value.items()}
    if option not in LISTING_SERIES or isinstance(value, str | bool | None):
        return value
    if not isinstance(value, Iterable) or (isinstance(value, tuple) and value in columns):
        return name_of(value)
    return [_with_names(option, each, columns) for each in value]


def as_json(fields: Fields) -> bytes:
    """NaN becomes null, a date becomes its text, and an Index or a range becomes a list."""

    def plain(value: Any) -> Any:
        if isinstance(value, pd.Timestamp | pd.Period):
            return labels_of(pd.Index([value]))[0]
        return dict(value) if isinstance(value, Mapping) else list(value)

    return orjson.dumps(fields, default=plain, option=orjson.OPT_SERIALIZE_NUMPY)
