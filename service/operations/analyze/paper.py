"""The unit-root tests of an analysis as a table for a paper."""

from cointegrate.service.operations.analyze.schema import Analysis, UnitRootTest
from cointegrate.service.operations.facts import term
from cointegrate.service.operations.paper import sample_note
from cointegrate.service.reports.cells import number
from cointegrate.service.reports.paper import STARS, Cell, Figure, Line, PaperTable

_HEADINGS = ["", "Terms", "ADF", "Lags", "KPSS", "Bandwidth", "N", "Order"]
_TERMS = {"c": "c", "ct": "c, t"}
_KEY = (
    "Terms: a constant (c) and a trend (t). The null of ADF is a unit root, and that of KPSS is stationarity. "
    f"By asymptotic p-values, {STARS}. ADF lags are chosen by AIC in levels and by BIC in changes, and its "
    "regression has N − lags − 1 rows. KPSS has a Bartlett kernel with the bandwidth of Hobijn, Franses and "
    "Ooms (2004). The order rests on ADF and the exact local Whittle estimate of d."
)


def unit_roots(result: Analysis) -> list[PaperTable]:
    """The levels, then the changes. Results stored by 0.1 lack the statistics, and get no table."""
    if not any(found.adf or found.kpss for found in result.integration.values()):
        return []
    levels: list[Line] = []
    changes: list[Line] = []
    for name, found in result.integration.items():
        label = term(result, name)
        levels.append([label, _TERMS[found.trend], *_cells(found.adf, found.kpss), found.order])
        changes.append([f"Δ{label}", "c", *_cells(found.adf_difference, found.kpss_difference), ""])
    has_dummies = result.seasonal or result.breaks or result.outliers or result.exog
    notes = [
        sample_note(result),
        "The series are net of the other terms in the model." * bool(has_dummies),
        _KEY,
    ]
    return [PaperTable("unit_roots", "Unit-root tests", _HEADINGS, levels, changes, notes)]


def _cells(adf: UnitRootTest | None, kpss: UnitRootTest | None) -> list[Cell]:
    cells: list[Cell] = []
    for test in (adf, kpss):
        if test:
            cells += [
                Figure(test.statistic, number(test.statistic, 3), test.p_value),
                Figure.of_count(test.lags),
            ]
        else:
            cells += ["", ""]
    return [*cells, Figure.of_count(kpss.nobs) if kpss else ""]
