"""Relations as the answer gives them: slopes, a constant, an equation and the spread around it."""

from dataclasses import dataclass, replace

import numpy as np

from cointegrate.engine.core.arrays import Array
from cointegrate.engine.core.draws import Draws
from cointegrate.engine.core.errors import InputError
from cointegrate.engine.core.regression import least_squares
from cointegrate.engine.core.sample import Shape
from cointegrate.engine.estimators.corrections import known_error
from cointegrate.engine.estimators.johansen import Johansen
from cointegrate.engine.systems.vecm.fit import FittedVecm
from cointegrate.engine.systems.vecm.intervals import relation_intervals
from cointegrate.engine.systems.vecm.model import Model, Specification
from cointegrate.engine.systems.vecm.normalisation import led_by, left_sides
from cointegrate.service.operations.analyze.evidence import with_lags
from cointegrate.service.operations.analyze.schema import (
    AnalysisRequest,
    CalibratedEstimate,
    LongRunRelation,
    Spread,
    WorkingEstimate,
)
from cointegrate.service.operations.analyze.wording import named, to_precision
from cointegrate.service.operations.data import finite
from cointegrate.service.operations.estimate.schema import FailedEstimate, Slope
from cointegrate.service.operations.prepare import Prepared

_BUDGET = 2.0  # estimated seconds
_POOR_COVERAGE = 0.1  # this far below the nominal level
_CONDITIONAL = "This is no finding. It holds only if the relation is known to exist on other grounds."


@dataclass(frozen=True, slots=True)
class Written:
    relation: LongRunRelation
    error: Array  # y less the whole right-hand side, in each period

    @property
    def spread(self) -> Spread:
        last, std = self.error[-1], self.error.std(ddof=1)
        return Spread(last=last, std=std, z_score=last / std)


def written(prepared: Prepared, y: str, slopes: dict[str, Slope]) -> Written:
    """The constant and the other terms come from least squares, given the slopes."""
    sample, levels = prepared.sample, prepared.sample.levels
    names = np.array(levels.names)
    sample = replace(sample, y=levels.where(names == y), x=levels.where(np.isin(names, list(slopes))))
    error = known_error(sample, tuple(slope.estimate for slope in slopes.values()))
    trend = sample.trend_terms(sample.trend).values[0]
    weights = np.zeros(0)
    if sample.deterministic.names:
        regression = least_squares(error, [sample.deterministic], False)
        error, weights = regression.residuals(), regression.coefficients[0, : len(trend)]
    # Enough digits that no rounding moves the line by more than a tenth of the spread's deviation.
    tolerance, terms = 2 * error.values.std(), []
    for (name, slope), values in zip(slopes.items(), sample.x.values[0], strict=True):
        low, high = slope.conf_int
        width = min(np.inf if low is None or high is None else high - low, tolerance / np.abs(values).max())
        terms.append(f"{to_precision(slope.estimate, width)} × {named(prepared, name)}")
    for weight, values, label in zip(weights, trend, ("", " × t", " × t²"), strict=False):
        terms.append(to_precision(weight, tolerance / values[-1]) + label)
    terms += [kind for kind in ("seasons", "breaks", "outliers") if prepared.fields[kind]]
    terms += [f"effect of {named(prepared, name)}" for name in prepared.fields["exog"]]
    equation = f"{named(prepared, y)} = {' + '.join(terms)}".replace("+ -", "− ").replace("= -", "= −")
    constant = weights[0] if len(weights) else 0.0
    return Written(
        LongRunRelation(y=y, equation=equation, constant=constant, coefficients=slopes), error.values[0, 0]
    )


def from_estimate(prepared: Prepared, found: CalibratedEstimate | FailedEstimate) -> Written | None:
    """None unless every slope is bounded."""
    if isinstance(found, FailedEstimate):
        return None
    slopes = {name: found.coefficients[name] for name in found.x}
    if any(None in each.conf_int for each in slopes.values()):
        return None
    own = {name: Slope(estimate=each.estimate, conf_int=each.conf_int) for name, each in slopes.items()}
    return written(prepared, found.y, own)


def _draws(request: AnalysisRequest, shape: Shape) -> int:
    each = 3 * with_lags(Johansen(), request).seconds(shape)
    return next((draws for draws in (999, 399, 199) if draws * each <= _BUDGET), 99)


def several(request: AnalysisRequest, prepared: Prepared, rank: int) -> list[Written]:
    """From the VECM, each with one of `rank` series on the left and none of them on the right."""
    specification = with_lags(Specification(), request)
    try:
        sample = led_by(prepared.sample, left_sides(prepared.sample, specification, rank))
        fitted, names = FittedVecm.at(Model.of(sample, specification), rank), sample.levels.names
        ends = relation_intervals(fitted, Draws(_draws(request, sample.shape), request.seed), request.level)
    except InputError:
        return []
    first = fitted.model.inside + rank
    return [
        written(
            prepared,
            y,
            {
                name: Slope(estimate=-value, conf_int=(finite(-high), finite(-low)))
                for name, value, (low, high) in zip(
                    names[rank:], fitted.beta[first:, j], ends[first:, j], strict=True
                )
            },
        )
        for j, y in enumerate(names[:rank])
    ]


def is_discredited(estimate: CalibratedEstimate) -> bool:
    """Whether one of its intervals covered far less than its level on simulated data like these."""
    least = estimate.level - _POOR_COVERAGE
    return any((own.coverage or 0) < least for own in (estimate.calibration or {}).values())


def working(
    prepared: Prepared, estimates: list[CalibratedEstimate | FailedEstimate]
) -> tuple[WorkingEstimate, Written] | None:
    """From the first method that has bounded slopes, and that calibration has not discredited."""
    for each in estimates:
        if not isinstance(each, CalibratedEstimate) or is_discredited(each):
            continue
        if found := from_estimate(prepared, each):
            shares = [own.coverage for own in (each.calibration or {}).values() if own.coverage is not None]
            coverage = min(shares, default=None)
            fields = {"method": each.method.name, "coverage": coverage, "note": _CONDITIONAL}
            return WorkingEstimate(**dict(found.relation), **fields), found
    return None
