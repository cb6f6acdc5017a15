"""The whole study of one relation."""

import numpy as np

from cointegrate.engine.core.columns import join
from cointegrate.engine.estimators.corrections import Known
from cointegrate.engine.estimators.fully_modified import FullyModifiedOls
from cointegrate.engine.estimators.static import levels_regression
from cointegrate.engine.filters.hodrick_prescott import HodrickPrescott
from cointegrate.service.operations.analyze import sensitivity
from cointegrate.service.operations.analyze.estimates import estimates_seconds, side_by_side
from cointegrate.service.operations.analyze.evidence import constancy, evidence_seconds, gather_evidence
from cointegrate.service.operations.analyze.findings import Findings
from cointegrate.service.operations.analyze.integration import orders_of_integration
from cointegrate.service.operations.analyze.schema import (
    Analysis,
    AnalysisRequest,
    CalibratedEstimate,
    Charts,
    Stability,
)
from cointegrate.service.operations.analyze.summary import conclude, theory_notes
from cointegrate.service.operations.analyze.terms import suspicion, with_terms
from cointegrate.service.operations.base import Size
from cointegrate.service.operations.prepare import Prepared, shape_of, size_of

_MOST_CHART_POINTS = 2000


def run(request: AnalysisRequest) -> Analysis:
    request, roles, prepared = with_terms(request)
    sample, level, significance, seed = prepared.sample, request.level, request.significance, request.seed
    tests, remarks = gather_evidence(prepared, significance, seed)
    estimates, calibration, notes = side_by_side(prepared, level, seed)
    stability = Stability(
        test=constancy(prepared, significance, seed), halves=sensitivity.halves(sample, level)
    )
    events = suspicion(request, roles, prepared)
    findings = Findings(prepared, orders_of_integration(sample), tests, estimates, stability, level, events)
    remarks += events.notes if events else []
    return Analysis(
        **dict(conclude(findings)),
        **prepared.echo(*theory_notes(findings), *remarks, *notes),
        level=level,
        significance=significance,
        seed=seed,
        integration=findings.integration,
        tests=tests,
        estimates=estimates,
        calibration=calibration,
        sensitivity=sensitivity.sensitivity(sample, level, significance, seed),
        adjustment=findings.leader.diagnostics.adjustment if findings.leader else None,
        stability=stability,
        charts=_charts(prepared, findings.leader),
    )


def _charts(prepared: Prepared, leader: CalibratedEstimate | None) -> Charts:
    sample = prepared.sample
    levels = join([sample.y, sample.x])
    trends = HodrickPrescott().decompose(levels.values, sample.periods_per_year).trend(levels.values)
    if leader:
        slopes = tuple(leader.coefficients[name].estimate for name in sample.x.names)
        error = Known.model_construct(beta=slopes).residuals(sample)
    else:
        error = levels_regression(sample).residuals()
    rows = np.unique(np.linspace(0, sample.nobs - 1, _MOST_CHART_POINTS).round().astype(int))
    return Charts(
        index=[prepared.frame.label(row) for row in rows],
        series=dict(zip(levels.names, levels.values[0][:, rows].tolist(), strict=True)),
        trends=dict(zip(levels.names, trends[0][:, rows].tolist(), strict=True)),
        equilibrium_error=error.values[0, 0, rows].tolist(),
    )


def size(request: AnalysisRequest) -> Size:
    shape = shape_of(request)
    seconds = (
        evidence_seconds(shape)
        + estimates_seconds(shape)
        + sensitivity.FITS * FullyModifiedOls().seconds(shape)
    )
    return size_of(shape, seconds, 20 * (shape.regressors + 1))
