"""Panel estimates as a table for a paper, with a column for each method."""

from collections.abc import Sequence

from cointegrate.service.operations.facts import term
from cointegrate.service.operations.panel.data import PanelEcho
from cointegrate.service.operations.panel.estimate.schema import PanelFindings
from cointegrate.service.operations.paper import lines, normal_p_value, stacked, statistic, tested_against
from cointegrate.service.reports.labels import options_of, spelled
from cointegrate.service.reports.paper import STARS, Figure, Line, PaperTable


def methods_as_columns(result: PanelEcho, fits: Sequence[PanelFindings], caution: str = "") -> PaperTable:
    body: list[Line] = []
    for name in fits[0].coefficients:
        slopes = [fit.coefficients[name] for fit in fits]
        body += lines(term(result, name), [stacked(slope, slope.p_value) for slope in slopes])
    speeds = [fit.adjustment for fit in fits]
    if any(speeds):
        cells = [stacked(each, normal_p_value(each) if each else None) for each in speeds]
        body += lines("Adjustment", cells)
    foot: list[Line] = [
        ["Units", *(Figure.of_count(len(fit.units)) for fit in fits)],
        ["N", *(Figure.of_count(fit.nobs) for fit in fits)],
    ]
    hausman = [
        statistic(test.statistic, test.p_value) if test and test.statistic is not None else ""
        for test in (fit.hausman for fit in fits)
    ]
    if any(hausman):
        foot.append(["Hausman", *hausman])
    against = tested_against(result, ((name, each.null) for name, each in fits[0].coefficients.items()))
    settings = "; ".join(f"{fit.method.name}: {spelled(options_of(fit.method))}" for fit in fits)
    notes = [
        caution,
        f"Sample: {result.sample.start} to {result.sample.end}.",
        f"Standard errors in brackets. {STARS}, two-sided, against {against}.",
        f"Settings of {settings}.",
    ]
    title = f"Panel long-run estimates: {term(result, result.y)}"
    return PaperTable("estimates", title, ["", *(fit.method.name for fit in fits)], body, foot, notes)
