"""The outline of a monitor's answer."""

from cointegrate.service.operations.facts import chance, facts_of, regression, term
from cointegrate.service.operations.monitor.schema import Monitoring
from cointegrate.service.reports.cells import number, percent
from cointegrate.service.reports.labels import LATEST_ROWS, WHOLE_IN_CSV, listed, tuning
from cointegrate.service.reports.outline import LineChart, Outline, Row, Section, Table


def _headline(result: Monitoring) -> str:
    if not result.index:
        return f"No row to watch yet: {regression(result)}"
    if result.threshold is None:
        return f"Statistics without a threshold: {regression(result)}"
    finding = f"Alarm at {result.alarm}" if result.alarm else f"No alarm up to {result.index[-1]}"
    return f"{finding}: {regression(result)}"


def _summary(result: Monitoring) -> str:
    if result.threshold is None:
        return "An alarm needs a threshold, which needs `draws`."
    threshold = f"the threshold of {number(result.threshold, 2)}"
    rate = f"The threshold allows a {percent(result.significance)} chance of any false alarm in the whole horizon."
    if result.alarm:
        return (
            f"The statistic first passed {threshold} at {result.alarm}, a sign that the relation had changed. "
            f"{rate} The change itself usually comes some rows before the alarm."
        )
    return f"No statistic has passed {threshold}. {rate}"


def outline(result: Monitoring) -> Outline:
    spread, calibration = result.spread, result.calibration
    # The calibration rows have no statistic.
    statistics = [*[None] * calibration.nobs, *result.statistics]
    rows: list[Row] = []
    for period, value, statistic in zip(spread.index, spread.values, statistics, strict=True):
        is_above = None if statistic is None or result.threshold is None else statistic > result.threshold
        rows.append({"period": period, "spread": value, "statistic": statistic, "above_threshold": is_above})
    watched = [*[None] * (calibration.nobs - 1), *spread.values[calibration.nobs - 1 :]]
    charts = [LineChart("The spread", spread.index, watched, backdrop=spread.values, reference=0)]
    if result.index:
        title = "The statistic and its threshold"
        charts.insert(0, LineChart(title, result.index, result.statistics, reference=result.threshold))
    text = "The spread is y less the relation that the calibration rows give. It is pale on those rows."
    latest = Table("The latest rows", rows[calibration.nobs :][-LATEST_ROWS:], WHOLE_IN_CSV)
    slopes = [f"{term(result, name)} {number(slope)}" for name, slope in spread.slopes.items()]
    facts = {
        "Calibration": f"{calibration.start} to {calibration.end}",
        "Slopes": listed(slopes),
        "Watched": f"{len(result.index):,} of {result.horizon:,} rows",
        "Detector": f"{result.detector.name} ({tuning(result.detector)})",
    }
    if result.cointegration_p_value is not None:
        facts["Cointegration in the calibration"] = chance(result.cointegration_p_value)
    return Outline(
        "Monitor",
        _headline(result),
        facts_of(result) | facts,
        [Section("The watch", text, [latest], charts)],
        rows,
        _summary(result),
    )
