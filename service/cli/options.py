"""The flags that several commands share."""

import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from inspect import Parameter, signature
from json import loads
from pathlib import Path
from typing import Annotated, Any, Literal

import typer
from rich.markup import escape

from cointegrate.service.client.catalogue import Option
from cointegrate.service.reports.paper import PaperName
from cointegrate.service.tables.options import ReadOptions

Format = Literal["text", "json", "csv", "markdown", "latex", "xlsx"]


def flag(name: str, kind: Any, meaning: str, panel: str | None = None, **details: Any) -> Parameter:
    spelling = details.pop("spelling", f"--{name.replace('_', '-')}")
    option = typer.Option(
        spelling, help=escape(meaning), rich_help_panel=panel, show_default=False, **details
    )
    return Parameter(name, Parameter.KEYWORD_ONLY, default=None, annotation=Annotated[kind | None, option])


def with_flags(*flags: Parameter) -> Callable[[Callable[..., None]], Callable[..., None]]:
    """Show typer these flags in place of the command's `**flags`."""

    def decorate(command: Callable[..., None]) -> Callable[..., None]:
        own = [each for each in signature(command).parameters.values() if each.kind != each.VAR_KEYWORD]
        command.__signature__ = signature(command).replace(parameters=[*own, *flags])  # type: ignore[attr-defined]
        command.__annotations__ = {each.name: each.annotation for each in (*own, *flags)}
        return command

    return decorate


_READING = "Reading the file"
READING = tuple(
    flag(name, bool, field.description or "", _READING, spelling="--day-first/--month-first")
    if name == "day_first"
    else flag(name, str, field.description or "", _READING)
    for name, field in ReadOptions.model_fields.items()
)
DELIVERY = (
    flag("html", Path, "Also write the report to this file.", "Output", metavar="OUT", dir_okay=False),
    flag("json", bool, "Print the API's JSON answer.", "Output"),
    flag("format", Format, "text (default), json, csv, markdown, latex or xlsx.", "Output", metavar="FORMAT"),
    flag(
        "paper",
        PaperName,
        "Print only this table for a paper, estimates, unit_roots or ranks, as latex (default) or markdown.",
        "Output",
        metavar="TABLE",
    ),
    flag("url", str, "Have this service do the work.", "Server", metavar="URL"),
    flag("api_key", str, "The service's key.", "Server", envvar="COINTEGRATE_API_KEY", metavar="KEY"),
)

_NUMBERS = {"integer": int, "number": float}


def request_flags(options: dict[str, Option]) -> Iterator[Parameter]:
    """A flag for each field of a request. What is not a plain number reaches the service as text."""
    taken = {each.name for each in (*READING, *DELIVERY)}
    for name, option in options.items():
        types, meaning, dashed = option["types"], option["description"], name.replace("_", "-")
        if name in taken:
            continue
        if types == ["boolean"]:
            yield flag(name, bool, meaning, spelling=f"--{dashed}/--no-{dashed}")
        elif "array" in types:
            yield flag(name, list[str], meaning, metavar="LIST")
        else:
            metavar = "JSON" if types == ["object"] else "NAME|JSON" if "object" in types else None
            yield flag(name, _NUMBERS.get(" ".join(types), str), meaning, metavar=metavar)


@dataclass(frozen=True, slots=True)
class Delivery:
    """Where the work is done, and what becomes of the result."""

    html: Path | None
    format: Format
    paper: PaperName | None
    url: str | None
    api_key: str | None


def split_flags(flags: dict[str, Any], options: dict[str, Option]) -> tuple[Delivery, dict[str, Any]]:
    """The delivery, and the request's fields that were given."""
    html, json, form, paper, url, api_key = (flags.pop(each.name) for each in DELIVERY)
    if json and form not in (None, "json"):
        raise typer.BadParameter(f"--json and --format {form} exclude each other.")
    chosen: Format = "json" if json else form or ("latex" if paper else "text")
    if paper and chosen not in ("latex", "markdown"):
        raise typer.BadParameter("It needs --format latex or markdown.", param_hint="--paper")
    if form == "xlsx" and sys.stdout.isatty():
        raise typer.BadParameter("A workbook is not text. Add: > tables.xlsx", param_hint="--format")
    if html and not html.parent.is_dir():  # said now, not after minutes of work
        raise typer.BadParameter(f"There is no folder {html.parent}.", param_hint="--html")
    given = {name: value for name, value in flags.items() if value not in (None, [])}
    for name in given.keys() & {name for name, option in options.items() if "object" in option["types"]}:
        try:
            if isinstance(given[name], str) and given[name].startswith("{"):
                loads(given[name])
        except ValueError as error:
            hint = f"Not valid JSON ({error}). Put it in single quotes, and its names in double ones."
            raise typer.BadParameter(hint, param_hint=f"--{name.replace('_', '-')}") from None
    return Delivery(html, chosen, paper, url, api_key), given
