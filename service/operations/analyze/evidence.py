"""The cointegration tests: one that decides, and others that check it."""

from dataclasses import replace

from cointegrate.engine.core.columns import join
from cointegrate.engine.core.errors import InputError, Note
from cointegrate.engine.core.sample import Shape
from cointegrate.engine.hypothesis.base import StatisticalTest
from cointegrate.engine.hypothesis.cointegration_null import HansenLc
from cointegrate.engine.hypothesis.error_correction import AdlTest, IvAdl, IvEcm
from cointegrate.engine.hypothesis.johansen import JohansenTest
from cointegrate.engine.hypothesis.p_values import null_seconds
from cointegrate.engine.hypothesis.residual_based import EngleGranger, PhillipsOuliaris
from cointegrate.service.operations.analyze.schema import Evidence, FailedTest, Normalisation
from cointegrate.service.operations.analyze.wording import joined
from cointegrate.service.operations.data import Failure
from cointegrate.service.operations.prepare import Prepared
from cointegrate.service.operations.test.run import examine, run_and_judge, seconds_of
from cointegrate.service.operations.test.schema import Finding

# Fewer draws than /v1/test takes by default, so that the whole study answers in a moment.
_DRAWS, _DRAWS_IF_WIDE, _WIDE = 2000, 500, 6
_LONGEST_BOOTSTRAP = 6.0  # estimated seconds
_CHECKS = (IvEcm, IvAdl, AdlTest, EngleGranger, PhillipsOuliaris)


def _draws(shape: Shape) -> int:
    return _DRAWS if shape.regressors < _WIDE else _DRAWS_IF_WIDE


def _primary(shape: Shape, seed: int) -> StatisticalTest:
    """Johansen's test needs no choice of y, and no series to be weakly exogenous.

    Its size is the most sensitive to short-run dynamics, hence the bootstrap wherever that is affordable.
    """
    test = JohansenTest(draws=2 * _draws(shape), seed=seed, p_value_method="bootstrap")
    affordable = null_seconds(test, shape) <= _LONGEST_BOOTSTRAP
    return test if affordable else test.model_copy(update={"p_value_method": "simulated"})


def second_look(shape: Shape, seed: int) -> StatisticalTest:
    """The deciding test as it runs again, with fewer draws, once suspected breaks and outliers are declared."""
    return _primary(shape, seed).model_copy(update={"draws": _draws(shape)})


def evidence_seconds(shape: Shape) -> float:
    checks = [family(draws=_draws(shape)) for family in (*_CHECKS, HansenLc)]
    seconds = sum(seconds_of(test, shape) for test in (_primary(shape, 0), *checks))
    return seconds + null_seconds(second_look(shape, 0), shape)


def gather_evidence(prepared: Prepared, significance: float, seed: int) -> tuple[Evidence, list[Note]]:
    primary, notes = examine(prepared, _primary(prepared.sample.shape, seed), significance)
    others, failed = [], []
    for family in _CHECKS:
        test = family(draws=_draws(prepared.sample.shape), seed=seed)
        try:
            others.append(examine(prepared, test, significance)[0])
        except InputError as error:
            failed.append(FailedTest(name=test.name, error=Failure.of(error)))
    dissenters = [each.test.name for each in others if each.reject != primary.reject]
    if dissenters:
        found, missed = ("finds", "do not") if primary.reject else ("does not find", "do")
        note = (
            f"The primary test {found} cointegration, but {len(dissenters)} of the {len(others)} other tests "
        )
        note += f"{missed}: {joined(dissenters)}. They differ in power, and are no reason to overrule it."
    else:
        note = "All the tests agree."
    normalisation = _normalisation(prepared, significance, seed)
    evidence = Evidence(
        primary=primary,
        others=others,
        failed=failed,
        agree=not dissenters,
        note=note,
        normalisation=normalisation,
    )
    return evidence, notes


def _normalisation(prepared: Prepared, significance: float, seed: int) -> Normalisation:
    sample, test = prepared.sample, EngleGranger(draws=_draws(prepared.sample.shape), seed=seed)
    levels, p_values = join([sample.y, sample.x]), {}
    for i, name in enumerate(levels.names):
        rest = join([levels.select(slice(i)), levels.select(slice(i + 1, None))])
        try:
            turned = replace(sample, y=levels.select(slice(i, i + 1)), x=rest)
            p_values[name] = run_and_judge(turned, test, significance).p_value
        except InputError:
            continue
    return Normalisation(p_values=p_values, matters=len({p <= significance for p in p_values.values()}) > 1)


def constancy(prepared: Prepared, significance: float, seed: int) -> Finding | None:
    try:
        return examine(prepared, HansenLc(draws=_draws(prepared.sample.shape), seed=seed), significance)[0]
    except InputError:
        return None
