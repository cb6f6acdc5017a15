"""Tell a JSON request from a file by its content, since curl labels both as a form."""

import re
from collections.abc import Container
from dataclasses import dataclass
from typing import Any
from urllib.parse import parse_qsl

from cointegrate.engine.core.errors import Note
from cointegrate.service.intake.json_body import as_utf8, check_json_size, parse_json
from cointegrate.service.intake.multipart import NamedFile, split_multipart
from cointegrate.service.intake.query import DATA_FIELDS, Options, as_fields, group_options
from cointegrate.service.intake.selection import select_from_json, select_from_table, wanted_by
from cointegrate.service.intake.stray_panel import PANEL_ROUTES, warn_of_panel
from cointegrate.service.intake.validation import ModelT, validate
from cointegrate.service.problems import Refusal
from cointegrate.service.settings import Settings
from cointegrate.service.tables.cells import Limits
from cointegrate.service.tables.options import ANY_SERIES, Wanted
from cointegrate.service.tables.panel_reader import read_panel
from cointegrate.service.tables.reader import ReadOptions, Table, read_tables

_OPENS_OBJECT = re.compile(rb"(\xef\xbb\xbf)?\s*\{")
_JSON_LINES = re.compile(rb"[^\n]{0,100000}\}\r?\n\{")


@dataclass(frozen=True, slots=True)
class Payload:
    """What was sent, still unparsed."""

    body: bytes
    content_type: str
    query: str
    settings: Settings

    @property
    def is_light(self) -> bool:
        """A small JSON request, which is read within a millisecond. A table in JSON takes longer."""
        body = self.body
        return len(body) < 2**18 and body.startswith(b"{") and b'"series"' in body and b"\n{" not in body

    def as_model(self, model: type[ModelT], *, optional: bool = False) -> ModelT:
        """For routes that take JSON only, however it is labelled."""
        if self._is_multipart():
            raise Refusal(415, "unsupported_format", "This route takes a JSON body, not a file.")
        return validate(model, self._with_query(model, {} if optional and not self.body else self._json()))

    def as_table(self) -> Table:
        files, options = self._files()
        return self._read(files, options, ANY_SERIES)

    def as_analysis(self, model: type[ModelT]) -> tuple[ModelT, list[Note]]:
        """A JSON request, or a file with its options in the query string and the reader's notes on it."""
        start = as_utf8(self.body[: 2**19])
        if self._is_labelled_json() or (_OPENS_OBJECT.match(start) and not _JSON_LINES.match(start)):
            document = self._json()
            if not _is_table(document, model.model_fields):
                return from_fields(model, self._with_query(model, document))
            del document
        files, options = self._files()
        reading = {name: options[name] for name in ReadOptions.model_fields if name in options}
        is_panel = "units" in model.model_fields
        if "unit_column" in reading and not is_panel:
            raise Refusal(422, "invalid_request", f"`unit_column` belongs to {PANEL_ROUTES}.")
        options = {
            name: texts
            for name, texts in options.items()
            if name not in reading or name in model.model_fields
        }
        wanted = wanted_by(as_fields(options, model) | {"as written": list(options.values())})
        relates = "x" in model.model_fields and "x" not in options
        table = self._read(files, reading, wanted, is_panel=is_panel, relates=relates)
        keeps_days = "join" in reading or "missing" in options
        fields = select_from_table(table, as_fields(options, model, table.series), keeps_days=keeps_days)
        data = {name: value for name, value in table if name in DATA_FIELDS and name in model.model_fields}
        return validate(model, _merged(data, fields)), list(table.notes)

    def _is_multipart(self) -> bool:
        return self.content_type.lower().startswith("multipart/form-data")

    def _is_labelled_json(self) -> bool:
        return self.content_type.partition(";")[0].strip().lower().endswith(("/json", "+json"))

    def _require_body(self) -> None:
        if not self.body:
            raise Refusal(
                400, "empty_body", "The body is empty. Send JSON, or a file with `--data-binary @FILE`."
            )

    def _json(self) -> Any:
        self._require_body()
        body = as_utf8(self.body)
        check_json_size(body, self.settings)
        return parse_json(body)

    def _with_query(self, model: type[ModelT], document: Any) -> Any:
        if self.query and isinstance(document, dict):
            series = document.get("series")
            options = group_options(parse_qsl(self.query, keep_blank_values=True))
            document = _merged(
                document, as_fields(options, model, series if isinstance(series, dict) else ())
            )
        return document

    def _files(self) -> tuple[list[NamedFile], Options]:
        self._require_body()
        files: list[NamedFile] = [(None, self.body)]
        fields: list[tuple[str, str]] = []
        if self._is_multipart():
            files, fields = split_multipart(self.body, self.content_type)
        return files, group_options(parse_qsl(self.query, keep_blank_values=True) + fields)

    def _read(
        self,
        files: list[NamedFile],
        options: Options,
        wanted: Wanted,
        *,
        is_panel: bool = False,
        relates: bool | None = None,
    ) -> Table:
        reading = validate(ReadOptions, as_fields(options, ReadOptions))
        settings = self.settings
        limits = Limits(
            settings.max_body_bytes,
            settings.max_observations,
            lambda text: check_json_size(text.encode(), settings),
        )
        read = read_panel if is_panel or reading.unit_column else read_tables
        table = read(files, reading, wanted, limits)
        if relates is not None and not is_panel:
            warn_of_panel(table, files, reading, settings, all_are_x=relates)
        return table


def from_fields(model: type[ModelT], document: Any) -> tuple[ModelT, list[Note]]:
    """A parsed request, and the notes on how its names were matched and its text left out."""
    notes: list[Note] = []
    if isinstance(document, dict):
        if "units" in document and "units" not in model.model_fields:
            detail = f"`units` is not a known field here; send a panel to {PANEL_ROUTES}."
            raise Refusal(422, "invalid_request", detail)
        document = select_from_json(document, notes)
    return validate(model, document), notes


def _is_table(document: Any, fields: Container[str]) -> bool:
    """Records or columns, as opposed to a request, even one that lacks its `series`."""
    if isinstance(document, dict):
        others = [] if "series" in document else [document[key] for key in document if key not in fields]
        return (
            any(isinstance(value, list) for value in others) or sum(isinstance(v, dict) for v in others) > 1
        )
    return isinstance(document, list) and bool(document) and isinstance(document[0], dict | list)


def _merged(document: dict[str, Any], options: dict[str, Any]) -> dict[str, Any]:
    if repeated := sorted(document.keys() & options.keys()):
        detail = f"`{repeated[0][:100]}` is given in both the body and the query string. Give it once."
        raise Refusal(422, "invalid_request", detail)
    return document | options
