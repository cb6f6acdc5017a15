"""The commands that compute: one for each operation, `simulate` and `study`."""

from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

import typer

from cointegrate.service.cli.options import DELIVERY, READING, flag, request_flags, split_flags, with_flags
from cointegrate.service.client.catalogue import CATALOGUE

Files = Annotated[
    list[Path],
    typer.Argument(
        help="CSV, a workbook or other table; - is standard input. Several are joined on their dates.",
        metavar="FILE",
        exists=True,
        dir_okay=False,
        allow_dash=True,
    ),
]


def command_for(operation: str) -> Callable[..., None]:
    options = CATALOGUE[operation]["options"]

    @with_flags(*request_flags(options), *DELIVERY, *READING)
    def command(files: Files, **flags: Any) -> None:
        from cointegrate.service.cli.running import run_on_files

        run_on_files(operation, files, *split_flags(flags, options))

    return command


@with_flags(
    flag("replications", int, "Of each design. Default: the study's own."),
    flag("seed", int, "The seed of the random draws. Default: 0."),
    *DELIVERY,
)
def study(
    name: Annotated[str | None, typer.Argument(help="Leave it out to list the studies.")] = None, **flags: Any
) -> None:
    """Rerun a paper's Monte Carlo experiment."""
    from cointegrate.service.cli.running import list_studies, run_study

    delivery, options = split_flags(flags, {})
    if name is None:
        list_studies(delivery)
    else:
        run_study(name, delivery, options)


@with_flags(*DELIVERY)
def simulate(
    request: Annotated[
        typer.FileBinaryRead, typer.Argument(help="The JSON request; - is standard input.", metavar="FILE")
    ],
    **flags: Any,
) -> None:
    """Run a Monte Carlo simulation."""
    from cointegrate.service.cli.running import run_simulation

    run_simulation(request.read(), split_flags(flags, {})[0])
