"""The forecasts and the responses in the outline of a VECM."""

import math
from collections.abc import Iterator
from typing import Any

from cointegrate.service.operations.facts import term
from cointegrate.service.operations.vecm.schema import SeriesForecast, VecmResult
from cointegrate.service.reports.cells import number, percent
from cointegrate.service.reports.labels import LATEST_ROWS, MOST_SERIES, WHOLE_IN_CSV, first_of
from cointegrate.service.reports.outline import (
    ConfidenceSet,
    GridChart,
    Interval,
    LineChart,
    Row,
    Section,
    Table,
)

_GRID_SERIES, _PAST_FOR_EACH_STEP = 6, 4


def _band(ends: Any) -> list[Interval]:
    return list(zip(ends.low, ends.high, strict=True)) if ends.low else []


def _interval(ends: Any, step: int) -> ConfidenceSet | None:
    return ConfidenceSet([(ends.low[step], ends.high[step])]) if ends.low else None


def _fan(result: VecmResult, name: str, forecast: SeriesForecast) -> LineChart:
    shown = max(20, _PAST_FOR_EACH_STEP * result.horizon)
    past = result.paths.levels[name][-shown:]
    before: list[Interval | None] = [*[None] * (len(past) - 1), (past[-1], past[-1])]
    band, *inner = (
        [*before, *_band(ends)] if forecast.low else [] for ends in (forecast, *forecast.fan.values())
    )
    index = result.paths.index[-shown:] + forecast.index
    return LineChart(term(result, name), index, past + forecast.mean, band=band, inner_bands=inner)


def _forecast_rows(result: VecmResult, steps: int) -> Iterator[Row]:
    """In the units of the data, where the transform can be undone."""
    for name, each in (result.forecast or {}).items():
        centre, label = (each.original.median, name) if each.original else (each.mean, term(result, name))
        for h, period in enumerate(each.index[:steps]):
            ends = _interval(each.original or each, h)
            yield {"series": label, "period": period, "estimate": centre[h], "confidence_set": ends}


def _figure(value: float | None) -> str:
    """To six digits, since each series has units of its own."""
    if value is None:
        return "none"
    magnitude = math.floor(math.log10(abs(value) or 1))
    return number(value, 6 if abs(value) >= 1e7 else min(12, max(0, 5 - magnitude)))


def _readable(row: Row) -> Row:
    ends = row["confidence_set"]
    return row | {
        "estimate": _figure(row["estimate"]),
        "confidence_set": ends and f"[{', '.join(map(_figure, ends.pieces[0]))}]",
    }


def forecast_section(result: VecmResult) -> Section:
    forecasts = list((result.forecast or {}).items())
    levels = [percent(level) for _, each in forecasts[:1] for level in (*map(float, each.fan), result.level)]
    text = (
        f"The {', '.join(levels)} intervals allow for the error in the coefficients." if result.draws else ""
    )
    return Section(
        "Forecasts",
        text + first_of(MOST_SERIES, len(forecasts), "series"),
        [Table("The periods ahead", list(map(_readable, _forecast_rows(result, LATEST_ROWS))), WHOLE_IN_CSV)],
        [_fan(result, name, each) for name, each in forecasts[:MOST_SERIES]],
    )


def response_sections(result: VecmResult) -> list[Section]:
    names, steps = result.variables[:_GRID_SERIES], range(result.horizon + 1)

    def cell(shock: str, response: str) -> LineChart:
        each = result.impulse_responses[shock][response]
        return LineChart(f"{shock} → {response}", steps, each.estimate, band=_band(each), reference=0)

    grid = GridChart("Shock → response", [[cell(shock, response) for shock in names] for response in names])
    text = "Responses of the levels to Cholesky shocks of one standard deviation, in the order of the "
    text += f"variables, with {percent(result.level)} bands." if result.draws else "variables."
    shares = [
        {
            "series": name,
            "shock": shock,
            "variance_share": own[-1],
            "long_run_impact": result.long_run_impact[name][shock],
        }
        for name, row in result.variance_decomposition.items()
        for shock, own in row.items()
    ]
    note = (
        f"Shares of the forecast variance at h = {result.horizon}, and the lasting effect of a unit residual."
    )
    discovery = [{"series": name} | dict(each) for name, each in (result.price_discovery or {}).items()]
    tables = [Table("What moves each series", shares, note), Table("Shares in the common trend", discovery)]
    text += first_of(_GRID_SERIES, len(result.variables), "series")
    return [Section("Responses", text, tables, [grid], is_detail=True)]


def ahead_records(result: VecmResult) -> Iterator[Row]:
    yield from ({"part": "forecast"} | row for row in _forecast_rows(result, result.horizon))
    parts = {"response": result.impulse_responses, "generalised_response": result.generalised_responses}
    for part, responses in parts.items():
        for shock, row in responses.items():
            for name, each in row.items():
                for h, value in enumerate(each.estimate):
                    keys = {"part": part, "series": name, "term": shock, "period": str(h)}
                    yield keys | {"estimate": value, "confidence_set": _interval(each, h)}
