"""`cointegrate analyze`, `estimate`, `test`, `screen` and `study`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from cointegrate.service.cli.options import DELIVERY, MODEL, READING, flag, split_flags, with_flags

Files = Annotated[
    list[Path],
    typer.Argument(
        help="CSV, TSV, xlsx, Stata or JSON; - is standard input. Several are joined on their dates.",
        metavar="FILE",
        exists=True,
        dir_okay=False,
        allow_dash=True,
    ),
]
_COMMON = (*MODEL, *DELIVERY, *READING)
_LEVEL = flag("level", float, "The confidence level. Default: 0.95.")
_SIGNIFICANCE = flag("significance", float, "The size of the test. Default: 0.05.")
_SEED = flag("seed", int, "The seed of the random draws. Default: 0.")
_TEST = flag("test", str, """A name, or JSON like {"name": "adl", "lags": 2}. Default: engle_granger.""")


def _run(operation: str, files: list[Path], flags: dict[str, Any]) -> None:
    from cointegrate.service.cli.running import run_on_files

    run_on_files(operation, files, *split_flags(flags))


@with_flags(_LEVEL, _SIGNIFICANCE, _SEED, *_COMMON)
def analyze(files: Files, **flags: Any) -> None:
    """Study one relation from start to finish."""
    _run("analyze", files, flags)


@with_flags(
    flag("method", str, """A name, or JSON like {"name": "dols", "lags": 2}. Default: fmols."""),
    _LEVEL,
    flag("null", str, """The values that the t-ratios test, like {"income": 1}. Default: zero."""),
    *_COMMON,
)
def estimate(files: Files, **flags: Any) -> None:
    """Estimate a long-run relation."""
    _run("estimate", files, flags)


@with_flags(_TEST, _SIGNIFICANCE, *_COMMON)
def test(files: Files, **flags: Any) -> None:
    """Test for cointegration or a unit root."""
    _run("test", files, flags)


@with_flags(
    _TEST,
    flag("top", int, "How many of the best pairs to show. Default: 50."),
    flag("direction", str, "listed (default): the earlier series is y. best: test both ways."),
    *_COMMON,
)
def screen(files: Files, **flags: Any) -> None:
    """Search many series for cointegrated pairs."""
    _run("screen", files, flags)


@with_flags(flag("replications", int, "Of each design. Default: the study's own."), _SEED, *DELIVERY)
def study(
    name: Annotated[str | None, typer.Argument(help="Leave it out to list the studies.")] = None, **flags: Any
) -> None:
    """Rerun a paper's Monte Carlo experiment."""
    from cointegrate.service.cli.running import list_studies, run_study

    delivery, options = split_flags(flags)
    if name is None:
        list_studies(delivery)
    else:
        run_study(name, delivery, options)
