"""The cointegration tests: one that decides, and others that check it."""

from typing import TypeVar

from cointegrate.engine.analysis.theory import KnownSpread
from cointegrate.engine.core.errors import InputError, Note
from cointegrate.engine.core.level_terms import Procedure
from cointegrate.engine.core.sample import Sample, Shape
from cointegrate.engine.hypothesis.base import StatisticalTest
from cointegrate.engine.hypothesis.cointegration_null import HansenLc
from cointegrate.engine.hypothesis.combined import Combined
from cointegrate.engine.hypothesis.error_correction import AdlTest, IvAdl, IvEcm
from cointegrate.engine.hypothesis.johansen import JohansenTest
from cointegrate.engine.hypothesis.p_values import null_seconds
from cointegrate.engine.hypothesis.residual_based import EngleGranger, PhillipsOuliaris
from cointegrate.engine.systems.vecm.normalisation import led_by
from cointegrate.service.operations.agreement import LONGEST_DECISION, deciding_test, simulated_draws
from cointegrate.service.operations.analyze.schema import AnalysisRequest, Evidence, FailedTest, Normalisation
from cointegrate.service.operations.analyze.wording import TESTS, joined
from cointegrate.service.operations.data import Failure
from cointegrate.service.operations.prepare import Prepared
from cointegrate.service.operations.test.judgement import run_and_judge
from cointegrate.service.operations.test.run import examine
from cointegrate.service.operations.test.schema import Finding

_LONGEST_BOOTSTRAP, _LONGEST_CHECK = 6.0, 0.4  # estimated seconds
_FEWEST_DRAWS = 99
_CHECKS = (IvEcm, IvAdl, AdlTest, EngleGranger, PhillipsOuliaris)
_CLOSE = 5  # within this factor of the significance, each series is tried as y


Chosen = TypeVar("Chosen", bound=Procedure)
AnyTest = TypeVar("AnyTest", bound=StatisticalTest)


def with_lags(procedure: Chosen, request: AnalysisRequest) -> Chosen:
    if request.lags is None or "lags" not in type(procedure).model_fields:
        return procedure
    return procedure.model_validate(procedure.model_dump(exclude_unset=True) | {"lags": request.lags})


def _within(budget: float, shape: Shape, *tests: AnyTest) -> AnyTest:
    """The first whose null is affordable, or else the last."""
    return next((test for test in tests if null_seconds(test, shape) <= budget), tests[-1])


def _test(family: type[AnyTest], request: AnalysisRequest, method: str, draws: int) -> AnyTest:
    return with_lags(
        family.model_validate({"p_value_method": method, "draws": draws, "seed": request.seed}), request
    )


def _check(family: type[AnyTest], request: AnalysisRequest, shape: Shape) -> AnyTest:
    ways = (("auto", simulated_draws(shape)), ("auto", 500), ("auto", 200), ("simulated", 500))
    return _within(_LONGEST_CHECK, shape, *(_test(family, request, *way) for way in ways))


def _deciding(request: AnalysisRequest, shape: Shape) -> Combined:
    return deciding_test(shape, request.lags, request.seed)


def _primary(request: AnalysisRequest, shape: Shape) -> JohansenTest:
    tests = (
        _test(JohansenTest, request, method, 2 * simulated_draws(shape))
        for method in ("bootstrap", "simulated")
    )
    return _within(_LONGEST_BOOTSTRAP, shape, *tests)


def second_look(request: AnalysisRequest, shape: Shape) -> Combined:
    """The combined test as it runs again, with fewer draws, on other terms or other data."""
    test = _deciding(request, shape)
    return test.model_copy(update={"draws": max(200, ((test.draws or 0) + 1) // 2) - 1})


def given_x_test(request: AnalysisRequest, shape: Shape) -> Combined:
    """The lags and draws of the test that holds x as they are, which is always a bootstrap."""
    test = second_look(request, shape)
    draws = test.draws if test.p_value_method == "bootstrap" else _FEWEST_DRAWS
    return test.model_copy(update={"p_value_method": "bootstrap", "draws": draws})


def verdict_test(request: AnalysisRequest, sample: Sample, again: bool = False) -> Combined | KnownSpread:
    """The test of the theory's spread, or else the combined test. `again` gives it the draws of a second look."""
    test = (second_look if again else _deciding)(request, sample.shape)
    if not request.beta:
        return test
    options = test.model_dump(include={"p_value_method", "draws", "seed", "lags"})
    return KnownSpread(beta=tuple(request.beta[name] for name in sample.x.names), **options)


def _turns(request: AnalysisRequest, shape: Shape) -> int:
    """How many x can be tried as y in the combined test: all, or none."""
    return shape.regressors * (
        shape.regressors * null_seconds(second_look(request, shape), shape) <= LONGEST_DECISION
    )


def tests_of(request: AnalysisRequest, shape: Shape) -> list[StatisticalTest]:
    """Those that every study runs."""
    checks = [_check(family, request, shape) for family in (*_CHECKS, HansenLc)]
    tests = [_deciding(request, shape), _primary(request, shape), *checks]
    return [*tests, _deciding(request, shape)] if request.beta else tests  # the theory's test costs no more


def gather_evidence(request: AnalysisRequest, prepared: Prepared) -> tuple[Evidence, list[Note]]:
    shape, significance = prepared.sample.shape, request.significance
    primary, notes = examine(prepared, _primary(request, shape), significance)
    combined, cautions = examine(prepared, _deciding(request, shape), significance)
    others, failed = [], []
    for family in _CHECKS:
        test = _check(family, request, shape)
        try:
            others.append(examine(prepared, test, significance)[0])
        except InputError as error:
            failed.append(FailedTest(name=test.model_dump()["name"], error=Failure.of(error)))
    dissenters = [TESTS[each.test.name] for each in (primary, *others) if each.reject != combined.reject]
    note = f"{'Every' if combined.reject else 'No'} test finds cointegration."
    if dissenters:
        outcome = "finds" if combined.reject else "does not find"
        note = f"The combined test {outcome} cointegration, unlike {joined(dissenters)}. "
        note += "Single tests differ in power, and are no reason to overrule it."
    evidence = Evidence(
        combined=combined,
        primary=primary,
        others=others,
        failed=failed,
        agree=not dissenters,
        note=note,
        normalisation=_normalisation(request, prepared.sample, combined.p_value),
    )
    return evidence, [*cautions, *(note for note in notes if note.code != "unsafe_p_value")]


def _turned(sample: Sample, test: StatisticalTest, significance: float, first: int = 0) -> dict[str, float]:
    """The p-value with each series from number `first` on as y."""
    p_values = {}
    for position, name in enumerate(sample.levels.names[first:], first):
        try:
            p_values[name] = run_and_judge(led_by(sample, [position]), test, significance).p_value
        except InputError:
            continue
    return p_values


def _normalisation(request: AnalysisRequest, sample: Sample, p_value: float) -> Normalisation:
    significance, combined = request.significance, {}
    p_values = _turned(sample, _check(EngleGranger, request, sample.shape), significance)
    if _turns(request, sample.shape) and significance / _CLOSE < p_value < significance * _CLOSE:
        combined = {sample.y.names[0]: p_value} | _turned(
            sample, second_look(request, sample.shape), significance, 1
        )
    return Normalisation(
        p_values=p_values, matters=len({p <= significance for p in p_values.values()}) > 1, combined=combined
    )


def constancy(request: AnalysisRequest, prepared: Prepared) -> Finding | None:
    try:
        return examine(prepared, _check(HansenLc, request, prepared.sample.shape), request.significance)[0]
    except InputError:
        return None
