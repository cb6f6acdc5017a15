"""The flags that several commands share."""

from collections.abc import Callable
from dataclasses import dataclass
from inspect import Parameter, signature
from json import loads
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from cointegrate.service.tables.options import ReadOptions

Format = Literal["text", "json", "csv", "markdown", "latex"]


def flag(name: str, kind: Any, meaning: str, panel: str | None = None, **details: Any) -> Parameter:
    spelling = details.pop("spelling", f"--{name.replace('_', '-')}")
    option = typer.Option(spelling, help=meaning, rich_help_panel=panel, show_default=False, **details)
    return Parameter(name, Parameter.KEYWORD_ONLY, default=None, annotation=Annotated[kind | None, option])


def with_flags(*flags: Parameter) -> Callable[[Callable[..., None]], Callable[..., None]]:
    """Show typer these flags in place of the command's `**flags`."""

    def decorate(command: Callable[..., None]) -> Callable[..., None]:
        own = [each for each in signature(command).parameters.values() if each.kind != each.VAR_KEYWORD]
        command.__signature__ = signature(command).replace(parameters=[*own, *flags])  # type: ignore[attr-defined]
        command.__annotations__ = {each.name: each.annotation for each in (*own, *flags)}
        return command

    return decorate


MODEL = (
    flag("y", str, "The dependent series. Default: the first.", "Model", metavar="NAME"),
    flag("x", list[str], "Regressors, repeated or with commas. Default: the rest.", "Model", metavar="NAMES"),
    flag("trend", str, "n, c (default), ct or ctt.", "Model"),
    flag("transform", str, "log, diff, log_diff, or JSON from name to transform.", "Model"),
    flag("exog", list[str], "Dummies or stationary covariates.", "Model", metavar="NAMES"),
    flag("seasonal", int, "The period of seasonal dummies.", "Model"),
    flag("missing", str, "Inner gaps: trim (refuse them, default), drop or interpolate.", "Model"),
)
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
    flag("format", Format, "Print text (default), json, csv, markdown or latex.", "Output", metavar="FORMAT"),
    flag("url", str, "Have this service do the work.", "Server", metavar="URL"),
    flag("api_key", str, "The service's key.", "Server", envvar="COINTEGRATE_API_KEY", metavar="KEY"),
)


@dataclass(frozen=True, slots=True)
class Delivery:
    """Where the work is done, and what becomes of the result."""

    html: Path | None
    format: Format
    url: str | None
    api_key: str | None


def split_flags(flags: dict[str, Any]) -> tuple[Delivery, dict[str, Any]]:
    """The delivery, and the request's fields that were given."""
    html, json, form, url, api_key = (flags.pop(each.name) for each in DELIVERY)
    if json and form not in (None, "json"):
        raise typer.BadParameter(f"--json and --format {form} exclude each other.")
    if html and not html.parent.is_dir():  # said now, not after minutes of work
        raise typer.BadParameter(f"There is no folder {html.parent}.", param_hint="--html")
    given = {name: value for name, value in flags.items() if value not in (None, [])}
    for name in given.keys() & {"method", "test", "null", "transform"}:
        try:
            if given[name].startswith("{"):
                loads(given[name])
        except ValueError as error:
            hint = f"Not valid JSON ({error}). Put it in single quotes, and its names in double ones."
            raise typer.BadParameter(hint, param_hint=f"--{name}") from None
    return Delivery(html, "json" if json else form or "text", url, api_key), given
