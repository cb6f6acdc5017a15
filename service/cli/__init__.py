"""The `cointegrate` command. Commands import what is heavy when they run, so that --help is quick."""

import gc
import io
import os
import signal
import sys
from importlib.metadata import version
from typing import Annotated

import typer

from cointegrate.service.cli.commands import command_for, simulate, study
from cointegrate.service.cli.serve import serve, worker
from cointegrate.service.client.catalogue import CATALOGUE
from cointegrate.service.client.streams import SPELLED_OUT

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)


def _show_version(asked: bool) -> None:
    if asked:
        typer.echo(f"cointegrate {version('cointegrate')}")
        raise typer.Exit


@app.callback()
def _options(
    _: Annotated[bool, typer.Option("--version", help="Show the version.", callback=_show_version)] = False,
) -> None:
    """Estimate and test long-run relations between trending series."""


def _add_operations() -> None:
    """The operation `panel/test` is the command `panel test`."""
    groups = {"": app}
    for operation, entry in CATALOGUE.items():
        group, _, name = operation.rpartition("/")
        if group not in groups:
            groups[group] = typer.Typer(help=f"The commands for {group} data.", no_args_is_help=True)
            app.add_typer(groups[group], name=group)
        groups[group].command(name, help=f"{entry['summary']}.")(command_for(operation))


_add_operations()
for _command in (simulate, study, serve, worker):
    app.command()(_command)


def main() -> None:
    if os.getpid() == 1:  # a container's first process never gets a signal for which it has no handler
        signal.signal(signal.SIGTERM, lambda number, _frame: os._exit(128 + number))
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the engine has threads of its own
    gc.set_threshold(100_000)  # collecting often makes the imports a fifth slower
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=SPELLED_OUT)
    try:
        app()
    finally:
        gc.freeze()  # or Python spends a tenth of a short run on collecting what it is about to drop
