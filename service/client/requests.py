"""A call's data and options as the body of a request."""

from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Any

import orjson
import pandas as pd

from cointegrate.service.client.catalogue import CATALOGUE
from cointegrate.service.client.frames import Frame, as_pandas, data_fields, is_as_read, labels_of
from cointegrate.service.roles import ROLES

File = str | PathLike[str]
Data = Frame | File | Sequence[File]
Parts = dict[str, Any]  # httpx's arguments


def parts_of(name: str, data: Data, options: dict[str, Any]) -> tuple[Parts, "pd.Index[Any] | None"]:
    """The request for an operation, and the caller's index if the data have one."""
    entry, options = CATALOGUE[name], _given(options)
    for key, option in entry["options"].items():
        if option["types"] == ["array"] and isinstance(options.get(key), str):
            options[key] = [options[key]]
    files = [data] if isinstance(data, str | PathLike) else data
    if isinstance(files, list | tuple) and files and isinstance(files[0], str | PathLike):
        return file_parts(files, options), None
    has_roles = "variables" in options or {"y", "x"} <= options.keys()
    is_labelled = {"date_column", "index", "units"} & options.keys()
    if isinstance(data, pd.DataFrame) and not is_labelled and is_as_read(data, has_roles=has_roles):
        table = data.astype(dict.fromkeys(data.select_dtypes(bool), float)).to_csv(index=False)
        return _upload([("frame.csv", table.encode())], options), None
    frame = as_pandas(data, options.pop("date_column", None), options.pop("unit_column", None))  # type: ignore[arg-type]
    roles = [options.get("y"), *(name for role in ROLES if role != "y" for name in options.get(role, ()))]
    fields = data_fields(frame, roles, is_panel=entry["is_panel"]) | options
    return json_parts(fields), None if "index" in options else frame.index


def file_parts(files: Sequence[File], options: dict[str, Any]) -> Parts:
    return _upload([(path.name, path.read_bytes()) for path in map(Path, files)], options)


def _upload(files: Sequence[tuple[str, bytes]], options: dict[str, Any]) -> Parts:
    def as_form(value: Any) -> Any:
        """Text as it is, a list of words as a repeated field, and the rest as JSON."""
        words = value if isinstance(value, list) else [value]
        return words if words and all(isinstance(word, str) for word in words) else orjson.dumps(value)

    return {
        "files": [("file", file) for file in files],
        "data": {name: as_form(value) for name, value in orjson.loads(_encoded(options)).items()},
    }


def json_parts(fields: dict[str, Any]) -> Parts:
    return {"content": _encoded(fields), "headers": {"Content-Type": "application/json"}}


def simulation_parts(designs: Sequence[str | Mapping[str, Any]], options: dict[str, Any]) -> Parts:
    plain = [
        data_fields(as_pandas(each["series"])) | {key: each[key] for key in each if key != "series"}
        if isinstance(each, Mapping) and "series" in each
        else each
        for each in designs
    ]
    return json_parts({"designs": plain, **options})


def _given(fields: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in fields.items() if value is not None}


def _encoded(fields: dict[str, Any]) -> bytes:
    """NaN becomes null, a date becomes its text, and an Index or a range becomes a list."""

    def plain(value: Any) -> Any:
        if isinstance(value, pd.Timestamp | pd.Period):
            return labels_of(pd.Index([value]))[0]
        return dict(value) if isinstance(value, Mapping) else list(value)

    return orjson.dumps(_given(fields), default=plain, option=orjson.OPT_SERIALIZE_NUMPY)
