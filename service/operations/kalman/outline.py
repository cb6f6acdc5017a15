"""The outline of drifting slopes."""

from cointegrate.service.operations.facts import facts_of, regression, term
from cointegrate.service.operations.kalman.schema import DriftingSlopes, SlopePath
from cointegrate.service.reports.cells import number
from cointegrate.service.reports.labels import LATEST_ROWS, MOST_SERIES, WHOLE_IN_CSV, first_of
from cointegrate.service.reports.outline import LineChart, Outline, Row, Section, Table

_NORMAL_QUANTILE = 1.96
_WIDEST_SHOWN = 3  # times the median standard error. The first few filtered slopes would dwarf the rest


def _chart(title: str, index: list[str], path: SlopePath) -> LineChart:
    errors = sorted(error for error in path.std_error if error is not None)
    widest = _WIDEST_SHOWN * errors[len(errors) // 2]
    band = [
        None
        if estimate is None or error is None or error > widest
        else (estimate - _NORMAL_QUANTILE * error, estimate + _NORMAL_QUANTILE * error)
        for estimate, error in zip(path.estimate, path.std_error, strict=True)
    ]
    shown = [estimate if ends else None for estimate, ends in zip(path.estimate, band, strict=True)]
    return LineChart(title, index, shown, band=band)


def _look_ahead(result: DriftingSlopes) -> str:
    if any(warning.code == "look_ahead" for warning in result.warnings):
        return 'Interpolated values use later rows. For a backtest, set `missing` to "drop".'
    if not result.parameters_fitted:
        return "The parameters were given, so no filtered slope or z-score uses a later row."
    if result.calibration.nobs == result.sample.nobs:
        return "The parameters were fitted to all the rows. For a backtest, set `calibration_end`."
    return f"After {result.calibration.end}, no filtered slope or z-score uses a later row."


def outline(result: DriftingSlopes) -> Outline:
    def row(name: str, t: int) -> Row:
        filtered, smoothed = result.filtered[name], result.smoothed[name]
        return {
            "term": name,
            "period": result.index[t],
            "filtered": filtered.estimate[t],
            "std_error": filtered.std_error[t],
            "smoothed": smoothed.estimate[t],
            "smoothed_std_error": smoothed.std_error[t],
            "z_score": result.z_scores[t],
        }

    periods, parameters = range(len(result.index)), result.parameters
    charts = [
        _chart(f"{kind} slope of {term(result, name)}", result.index, slopes[name])
        for name in result.x[:MOST_SERIES]
        for kind, slopes in (("Filtered", result.filtered), ("Smoothed", result.smoothed))
    ]
    text = "A filtered slope uses the rows up to its period, and a smoothed one all of them. The bands are of 95%."
    text += " The plots leave out early slopes that are very imprecise."
    text += first_of(MOST_SERIES, len(result.x), "slopes")
    latest = [row(name, t) for name in result.x for t in periods[-LATEST_ROWS:]]
    values = {f"slope_variance of {name}": each for name, each in parameters.slope_variance.items()}
    values |= {"error_variance": parameters.error_variance, "rho": parameters.rho}
    table = [{"parameter": name, "value": f"{each:.4g}".replace("-", "−")} for name, each in values.items()]
    surprises = (
        "The error in predicting y one step ahead, in standard deviations. A drifting slope can absorb any "
        "spread, so small z-scores are no evidence of cointegration."
    )
    facts = {
        "Calibration": f"{result.calibration.start} to {result.calibration.end}",
        "Log likelihood": number(result.log_likelihood, 2),
    }
    z_scores = LineChart("z-scores", result.index, result.z_scores, reference=0)
    return Outline(
        "Drifting slopes",
        regression(result),
        facts_of(result) | facts,
        [
            Section("The slopes", text, [Table("The latest rows", latest, WHOLE_IN_CSV)], charts),
            Section("Surprises", surprises, charts=[z_scores]),
            Section("The model", tables=[Table("Parameters", table)]),
        ],
        (row(name, t) for name in result.x for t in periods),
        _look_ahead(result),
    )
