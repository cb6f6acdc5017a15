"""How far the answers move with the tuning constants, and between the halves of the sample."""

from collections.abc import Callable, Iterable
from dataclasses import replace

import numpy as np

from cointegrate.engine.core.errors import InputError
from cointegrate.engine.core.long_run import LongRun
from cointegrate.engine.core.sample import Sample
from cointegrate.engine.estimators import inference
from cointegrate.engine.estimators.base import Estimator
from cointegrate.engine.estimators.fully_modified import FullyModifiedOls
from cointegrate.engine.estimators.pseudo_iv import FullyModifiedPiv
from cointegrate.engine.estimators.rolling import windows
from cointegrate.engine.estimators.static import FilterIv
from cointegrate.engine.estimators.taols import Taols
from cointegrate.engine.filters.hodrick_prescott import HodrickPrescott, default_smoothing
from cointegrate.engine.hypothesis.error_correction import IvEcm, default_gap
from cointegrate.service.operations.analyze.schema import GapPath, Sensitivity, SensitivityPath
from cointegrate.service.operations.data import finite
from cointegrate.service.operations.estimate.schema import Slope
from cointegrate.service.operations.test.judgement import run_and_judge

_GAP_DRAWS = 1000


def _slopes(sample: Sample, method: Estimator, level: float) -> dict[str, Slope] | None:
    try:
        fit = inference.estimate(sample, method)
    except InputError:
        return None
    rows = zip(
        sample.x.names, fit.params[0], inference.hull(inference.confidence_sets(fit, level))[0], strict=False
    )
    return {
        name: Slope(estimate=value, conf_int=(finite(low), finite(high))) for name, value, (low, high) in rows
    }


def sensitivity(sample: Sample, level: float, significance: float, seed: int) -> Sensitivity:
    def path(name: str, values: Iterable[float], build: Callable[[float], Estimator]) -> SensitivityPath:
        found = {value: slopes for value in values if (slopes := _slopes(sample, build(value), level))}
        coefficients = {x: [slopes[x] for slopes in found.values()] for x in sample.x.names}
        return SensitivityPath(method=name, values=list(found), coefficients=coefficients)

    usual = default_smoothing(sample.periods_per_year or 4)
    smoothing = path(
        "filter_iv",
        [usual * 10.0**power for power in range(-2, 3)],
        lambda value: FilterIv(filter=HodrickPrescott.model_validate({"lambda": value})),
    )
    lags = [lag for lag in (1, 2, 3, 4, 6, 8) if 4 * lag <= sample.nobs]
    widths = [width for width in (1, 2, 4, 8, 16, 32) if 2 * width <= sample.nobs]
    return Sensitivity(
        **{"lambda": smoothing},
        tau=path("fm_piv", lags, lambda lag: FullyModifiedPiv(lag=int(lag))),
        bandwidth=path(
            "fmols", widths, lambda b: FullyModifiedOls(lrv=LongRun(kernel="bartlett", bandwidth=b))
        ),
        m=_by_gap(sample, significance, seed),
    )


def _by_gap(sample: Sample, significance: float, seed: int) -> GapPath:
    usual, path = default_gap(sample.nobs), GapPath(test="iv_ecm", values=[], statistics=[], p_values=[])
    for m in sorted({max(1, round(usual * factor)) for factor in (0.25, 0.5, 1, 2)}):
        try:
            judgement = run_and_judge(sample, IvEcm(m=m, draws=_GAP_DRAWS, seed=seed), significance)
        except InputError:
            continue
        path.values.append(m)
        path.statistics.append(judgement.statistic)
        path.p_values.append(judgement.p_value)
    return path


def halves(sample: Sample, level: float) -> list[dict[str, Slope]]:
    length = sample.nobs // 2
    parts = (
        replace(windows(sample, np.array([start]), length), strict=True)
        for start in (0, sample.nobs - length)
    )
    found = [slopes for part in parts if (slopes := _slopes(part, Taols(), level))]
    return found if len(found) == 2 else []
