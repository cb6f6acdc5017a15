"""The `cointegrate` command. Commands import what is heavy when they run, so that --help is quick."""

import typer

from cointegrate.service.cli.commands import analyze, estimate, screen, study, test
from cointegrate.service.cli.serve import serve, worker

app = typer.Typer(
    help="Estimate and test long-run relations between trending series.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)
for _command in (analyze, estimate, test, screen, study, serve, worker):
    app.command()(_command)


def main() -> None:
    app()
