"""The papers' experiments. Each file in printed/ holds one table: printed[design][method][figure]."""

import itertools
import json
import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from importlib import resources
from typing import Any, Literal

from pydantic import TypeAdapter

from cointegrate.engine.core.deterministic import Trend
from cointegrate.engine.estimators.registry import Method
from cointegrate.engine.hypothesis.base import StatisticalTest
from cointegrate.engine.hypothesis.error_correction import (
    AdlTest,
    EcmTest,
    IvAdl,
    IvEcm,
    IvEngleGranger,
    IvEngleGrangerPlus,
)
from cointegrate.engine.hypothesis.residual_based import EngleGranger
from cointegrate.engine.simulation.designs import FractionalEcm, HansenPhillips, Kremers, PhillipsLoretan
from cointegrate.engine.simulation.replication import Cell


@dataclass(frozen=True, slots=True)
class Printed:
    """One figure that a paper prints, for the method or test at `position` in the study's `cell`."""

    cell: int
    kind: Literal["methods", "tests"]
    position: int
    figure: str
    value: float
    rounding: float  # half a unit in the last printed place


@dataclass(frozen=True, slots=True)
class Study:
    """One experiment of a paper. `build` gives its cells, and the printed figures to compare them with."""

    title: str
    source: str
    remarks: str
    paper_replications: int
    default_replications: int
    build: Callable[[], tuple[list[Cell], list[Printed]]]


def _rounding(value: float, decimals: int | None, figure: str) -> float:
    """Without `decimals`, the table gives three significant digits, and shares to three places."""
    if decimals is None:
        decimals = 3 if figure == "concentration" else 2 - math.floor(math.log10(abs(value)))
    return 0.5 * 10.0**-decimals


def _table(table: dict[str, Any]) -> tuple[list[Cell], list[Printed]]:
    methods = TypeAdapter(tuple[Method, ...]).validate_python(table["methods"])
    design_list = TypeAdapter(list[PhillipsLoretan | HansenPhillips | FractionalEcm])
    designs = design_list.validate_python(table["designs"])
    printed = [
        Printed(cell, "methods", position, figure, value, _rounding(value, table["decimals"], figure))
        for cell, rows in enumerate(table["printed"])
        for position, row in enumerate(rows)
        for figure, value in zip(table["figures"], row, strict=True)
        if value is not None
    ]
    return [Cell(design, table["trend"], methods) for design in designs], printed


def _enders_im_lee_tests(k: int) -> tuple[StatisticalTest, ...]:
    common: dict[str, Any] = {"lags": 0, "draws": 2000, "p_value_method": "simulated"}
    known = common | {"beta": (1.0,) * k}
    families = ((IvEcm, known), (IvAdl, common), (IvEngleGranger, common), (IvEngleGrangerPlus, common))
    instrumented = [family(m=m, **options) for family, options in families for m in range(1, 10)]
    return (*instrumented, EcmTest(**known), AdlTest(**common), EngleGranger(**common))


def _enders_im_lee() -> tuple[list[Cell], list[Printed]]:
    trends: tuple[Trend, ...] = ("c", "ct")
    grid = itertools.product(trends, (100, 300), (1, 3), ((1.0, 1), (0.5, 6), (0.5, 16)), (0.0, -0.1))
    cells = [
        Cell(Kremers(nobs=nobs, k=k, phi=phi, s=s, delta=delta), trend, (), _enders_im_lee_tests(k))
        for trend, nobs, k, (phi, s), delta in grid
    ]
    # The text gives two figures, for the second cell: iv_ecm at m = 7, and the OLS ADL test.
    quoted = ((6, 0.257), (37, 0.244))
    figure = "size_adjusted_power"
    return cells, [Printed(1, "tests", position, figure, value, 0.0005) for position, value in quoted]


def _load() -> dict[str, Study]:
    studies = {}
    folder = resources.files("cointegrate.engine.simulation").joinpath("printed")
    for file in sorted(folder.iterdir(), key=lambda file: file.name):
        table = json.loads(file.read_text(encoding="utf-8"))
        about = {key: table[key] for key in ("title", "source", "remarks", "paper_replications")}
        name = file.name.removesuffix(".json")
        studies[name] = Study(**about, default_replications=20_000, build=partial(_table, table))
    studies["enders-im-lee"] = Study(
        "Size and power of the IV cointegration tests, for m = 1 to 9, and of their OLS counterparts",
        "Enders, Im and Lee, on cointegration tests with stationary instrumental variables, section 4",
        "The tables were not available, so only the two figures quoted in the text are compared.",
        20_000,
        2000,
        _enders_im_lee,
    )
    return studies


STUDIES = _load()
