"""A relation that the caller's theory gives: whether its spread returns, and whether the data reject its slopes."""

from cointegrate.service.operations.analyze.evidence import verdict_test
from cointegrate.service.operations.analyze.relations import written
from cointegrate.service.operations.analyze.schema import CalibratedEstimate, Theory
from cointegrate.service.operations.analyze.terms import Setting
from cointegrate.service.operations.estimate.schema import FailedEstimate, Slope
from cointegrate.service.operations.prepare import Prepared
from cointegrate.service.operations.test.judgement import run_and_judge
from cointegrate.service.operations.test.schema import Judgement


def spread_test(setting: Setting) -> Judgement | None:
    request, sample = setting.request, setting.prepared.sample
    return (
        run_and_judge(sample, verdict_test(request, sample), request.significance) if request.beta else None
    )


def theory_of(
    setting: Setting, current: Prepared, test: Judgement, leader: CalibratedEstimate | FailedEstimate
) -> Theory:
    """`leader` has tested each slope at the theory's value. Bonferroni's bound joins those tests."""
    request = setting.request
    assert request.beta
    beta = {name: request.beta[name] for name in current.sample.x.names}
    slopes = {name: Slope(estimate=value, conf_int=(None, None)) for name, value in beta.items()}
    line, slopes_p_value = written(current, setting.roles.y, slopes), None
    if isinstance(leader, CalibratedEstimate):
        each = [p for name in beta if (p := leader.coefficients[name].p_value) is not None]
        slopes_p_value = min(1.0, len(beta) * min(each)) if each else None
    return Theory(
        beta=beta,
        equation=line.relation.equation,
        p_value=test.p_value,
        reject=test.reject,
        slopes_p_value=slopes_p_value,
        slopes_rejected=None if slopes_p_value is None else slopes_p_value <= request.significance,
        spread=line.spread,
    )
