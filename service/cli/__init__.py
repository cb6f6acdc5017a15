"""The `cointegrate` command. Commands import what is heavy when they run, so that --help is quick."""

import typer

from service.cli.serve import serve, worker

app = typer.Typer(
    help="Estimate and test long-run relations between trending series.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)
app.command()(serve)
app.command()(worker)


def main() -> None:
    app()
