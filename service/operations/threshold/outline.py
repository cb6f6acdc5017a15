"""The outline of a threshold model."""

from cointegrate.service.operations.bootstrapped import tests_table
from cointegrate.service.operations.facts import facts_of, term
from cointegrate.service.operations.threshold.findings import condition, gap_definition
from cointegrate.service.operations.threshold.schema import ThresholdRegime, ThresholdResult
from cointegrate.service.reports.cells import percent
from cointegrate.service.reports.outline import Outline, Row, ScatterChart, Section, Table


def _charts(result: ThresholdResult) -> list[ScatterChart]:
    path, names = result.path, list(result.regimes)
    groups = [names.index(name) for name in path.regime]
    changes = [pull + residual for pull, residual in zip(path.pull, path.residuals, strict=True)]
    lines = [0.0] if result.model == "mtar" else result.thresholds
    return [
        ScatterChart("The pull against the gap", path.gap, changes, groups, fitted=path.pull),
        ScatterChart("The gap and its regimes over time", path.index, path.gap, groups, references=lines),
    ]


def _half_life(regime: ThresholdRegime) -> str:
    """A key figure stands without its interval, so it is given only if the gap clearly closes."""
    high = regime.rho.conf_int and regime.rho.conf_int[1]
    if regime.half_life is None or high is None or high >= 0:
        return "unclear"
    return f"{regime.half_life:.1f} periods"


def outline(result: ThresholdResult) -> Outline:
    speeds: list[Row] = [
        {"regime": name, "rows": each.nobs}
        | each.rho.row()
        | {"corrected": each.corrected_rho, "half_life": each.half_life}
        for name, each in result.regimes.items()
    ]
    adjustment = [
        {"series": term(result, series), "regime": name} | each.adjustment[series].model_dump()
        for series in (result.y, *result.x)
        for name, each in result.regimes.items()
    ]
    slopes = [
        {"term": term(result, name), "estimate": each.estimate} for name, each in result.coefficients.items()
    ]
    what = "the dynamics" if result.model == "vecm" else "the speed"
    tests = {"No relation": result.tests.cointegration, "No threshold (linearity)": result.tests.linearity}
    speed_note = (
        "A speed of −0.2 closes a fifth of the gap a period. The interval is built around the corrected speed, which "
        "has less bias. Half-lives ignore lags and changes of regime."
    )
    sections = [
        Section(f"Does a threshold change {what}?", tables=[tests_table(tests, result.significance)]),
        Section(
            "How fast the gap closes",
            "The first plot sets the gap's next change, net of lags, against the gap. Steeper is faster.",
            [Table(f"Speeds with {percent(result.level)} intervals", speeds, speed_note)],
            _charts(result),
            legend=[f"When {condition(result, name)}" for name in result.regimes],
        ),
        Section(
            "Which series close it",
            tables=[
                Table("The change in each series, for each unit of the gap", adjustment),
                Table("Long-run slopes", slopes),
            ],
        ),
    ]
    search = "threshold given" if result.trim is None else f"searched with {percent(result.trim)} trimming"
    facts = facts_of(result) | {
        "Model": f"{result.model}, {search}",
        "The gap": gap_definition(result),
        "Lags": str(result.lags),
    }
    is_found = result.tests.linearity.reject and (
        not result.tests.cointegration or result.tests.cointegration.reject
    )
    half_lives = {f"Half-life {name}": _half_life(each) for name, each in result.regimes.items()}
    return Outline(
        "Threshold adjustment",
        result.headline,
        facts,
        sections,
        speeds,
        key_figures=half_lives if is_found else {},
    )
