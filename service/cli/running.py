"""Run a command here or on a service, and deliver its result or its error."""

import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NoReturn
from urllib.parse import quote

import httpx
import typer
from pydantic import BaseModel, ValidationError
from rich.console import Console

from cointegrate.engine.core.errors import InputError, Suggestion
from cointegrate.service.cli.options import READING, Delivery
from cointegrate.service.client.catalogue import CATALOGUE
from cointegrate.service.client.connection import Connection, ProblemError
from cointegrate.service.client.jobs import OnProgress, answer_to
from cointegrate.service.documents import to_json
from cointegrate.service.memory import keep_freed_memory
from cointegrate.service.operations.stages import telling
from cointegrate.service.problems import as_problem
from cointegrate.service.reports import terminal
from cointegrate.service.reports.cells import one_line
from cointegrate.service.reports.latex import as_latex
from cointegrate.service.reports.markdown import as_markdown
from cointegrate.service.reports.outline import Table
from cointegrate.service.reports.records import as_csv
from cointegrate.service.reports.suggestions import as_flags
from cointegrate.service.reports.workbook import as_xlsx


def run_on_files(operation: str, files: list[Path], delivery: Delivery, options: dict[str, Any]) -> None:
    with _errors_in_words(delivery):
        contents = [sys.stdin.buffer.read() if str(path) == "-" else path.read_bytes() for path in files]
        if not all(contents):
            _fail(f"{files[contents.index(b'')]} is empty.")
        named = [("file", (path.name, content)) for path, content in zip(files, contents, strict=True)]
        parts = {"params": options} | ({"files": named} if len(files) > 1 else {"content": contents[0]})
    _run(operation, f"/v1/{operation}", parts, delivery)


def run_simulation(request: bytes, delivery: Delivery) -> None:
    _run("simulation", "/v1/simulations", {"content": request}, delivery)


def run_study(name: str, delivery: Delivery, options: dict[str, Any]) -> None:
    fields = options if delivery.url else {"name": name, **options}
    _run("study", f"/v1/studies/{quote(name, safe='')}", {"json": fields}, delivery)


def _run(operation: str, path: str, parts: dict[str, Any], delivery: Delivery) -> None:
    with _errors_in_words(delivery):
        with terminal.progress() as bar, telling(bar.say):
            if delivery.url:
                result = _remote(delivery, operation, path, bar.count, parts)
            else:
                from cointegrate.service import local

                keep_freed_memory()
                result = local.answer(operation, parts, bar.count)
        _deliver(result, delivery)


def list_studies(delivery: Delivery) -> None:
    with _errors_in_words(delivery):
        from cointegrate.service.operations.simulation import studies
        from cointegrate.service.operations.simulation.schema import StudyList

        found = studies.list_studies()
        if delivery.url:
            answer = Connection(delivery.url, delivery.api_key).send("GET", "/v1/studies")
            found = StudyList.model_validate_json(answer.content)
        rows = [each.model_dump(include={"name", "title"}) for each in found.studies]
        if delivery.format == "json":
            typer.echo(to_json(found))
        else:
            terminal.show_table(Console(), Table("Studies", rows, "Run one with: cointegrate study NAME"))


def _remote(
    delivery: Delivery, operation: str, path: str, on_progress: OnProgress, parts: dict[str, Any]
) -> BaseModel | bytes:
    answer = answer_to(Connection(delivery.url or "", delivery.api_key), path, parts, on_progress=on_progress)
    if delivery.format == "json" and not delivery.html:
        return answer.content
    from cointegrate.service.operations.loading import work_named

    result: BaseModel = work_named(operation).response.model_validate_json(answer.content)
    return result


def _deliver(result: BaseModel | bytes, delivery: Delivery) -> None:
    if isinstance(result, bytes):
        typer.echo(result)
        return
    from cointegrate.service.operations.loading import outline_of

    outline = outline_of(result)
    if delivery.html:  # first, since a closed pipe ends the command
        from cointegrate.service.reports.html import as_html

        delivery.html.write_text(as_html(outline), encoding="utf-8")
        typer.echo(f"Wrote {delivery.html}", err=True)
    if delivery.format == "text":
        terminal.show(Console(), outline)
    elif delivery.format == "json":
        typer.echo(to_json(result))
    elif delivery.format == "xlsx":
        typer.echo(as_xlsx(outline), nl=False)
    elif delivery.format == "csv":
        typer.echo(as_csv(outline).encode(), nl=False)
    else:
        write = as_latex if delivery.format == "latex" else as_markdown
        typer.echo(write(outline, delivery.paper).encode(), nl=False)


@contextmanager
def _errors_in_words(delivery: Delivery) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        problem = as_problem(error)
        _fail(problem.detail + _flags_at([each.pointer for each in problem.errors]), problem.suggestions)
    except ProblemError as error:
        if error.status == 401:
            _fail("The service needs a valid API key. Give --api-key, or set COINTEGRATE_API_KEY.")
        _fail(error.detail + _flags_at(list(error.errors)), error.suggestions)
    except (httpx.HTTPError, httpx.InvalidURL) as error:
        _fail(f"No answer from {delivery.url}: {error}")
    except ValidationError as error:
        if error.title == "RequestLimits":
            _fail(" ".join(f"COINTEGRATE_{str(e['loc'][0]).upper()}: {e['msg']}." for e in error.errors()))
        if not delivery.url:
            raise
        _fail(f"This release cannot lay out what {delivery.url} answered. Use --json.")
    except BrokenPipeError:
        raise  # as from `| head`, which typer ends quietly
    except OSError as error:
        _fail(f"{error.filename}: {error.strerror}." if error.filename else str(error))


def _flags_at(pointers: list[str]) -> str:
    """The service's messages name fields, which are flags here."""
    fields = {pointer[1:].partition("/")[0] for pointer in pointers}
    known = {each.name for each in READING}.union(*(entry["options"] for entry in CATALOGUE.values()))
    flags = [f"--{name.replace('_', '-')}" for name in sorted(fields & known)]
    return f" See {', '.join(flags).replace('--day-first', '--day-first or --month-first')}." if flags else ""


def _fail(message: str, suggestions: Sequence[Suggestion] = ()) -> NoReturn:
    typer.echo(f"Error: {one_line(message)}", err=True)
    for each in suggestions:
        typer.echo(f"Try: {one_line(each.reason)}\n  {one_line(as_flags(each))}", err=True)
    raise typer.Exit(1)
