"""`checks: false` gives the same figures, and looks at nothing else."""

import numpy as np
import pytest

from cointegrate.engine.core.draws import Simulated
from tests.service.operations.support import answer, codes, refusal, relation, walks
from tests.service.reports.results import run, written

SIDE_TABLES = {"half_life", "regression", "regimes", "weak_exogeneity"}
ADVICE = {"warnings", "suggestions", "checks"}


@pytest.mark.parametrize("name", ["engle_granger", "adf", "johansen", "ecm", "bounds", "gregory_hansen"])
def test_a_test_gives_its_simulated_p_value_and_no_side_tables(name):
    fields, test = {"series": relation(nobs=60, k=1)}, {"name": name, "draws": 99}
    short = run("test", fields | {"test": test, "checks": False})
    whole = run("test", fields | {"test": test | {"p_value_method": "simulated"}})
    assert short.model_dump(exclude=SIDE_TABLES | ADVICE) == whole.model_dump(exclude=SIDE_TABLES | ADVICE)
    assert set(short.model_dump(include=SIDE_TABLES).values()) == {None}
    assert "not run" in written(short, "text/html")


@pytest.mark.parametrize("method", ["fmols", "johansen", "filter_iv"])
def test_an_estimate_gives_the_same_figures_and_no_diagnostics(method):
    fields = {"series": relation(), "include": ["residuals"], "null": {"x1": 1}}
    short = run("estimate", fields | {"method": method, "checks": False})
    whole = run("estimate", fields | {"method": method})
    others = ADVICE | {"diagnostics"}
    assert short.model_dump(exclude=others) == whole.model_dump(exclude=others)
    assert short.diagnostics is None and "not run" in written(short, "text/html")
    assert run("compare", fields | {"methods": [method], "checks": False}).results == [short]


@pytest.mark.parametrize(
    ("route", "options"),
    [
        ("estimate", {}),
        ("compare", {"methods": ["fmols"]}),
        ("test", {"test": {"name": "johansen", "draws": 99}}),
    ],
)
def test_doubtful_data_pass_in_silence_and_unusable_data_are_refused(client, route, options):
    series = walks() | {"dummy": [0] * 60 + [1] * 60}
    assert "dummy_as_regressor" in codes(answer(client, route, series=series, **options))
    assert not codes(answer(client, route, series=series, checks=False, **options))
    for values, code in (([1] * 120, "no_variation"), (series["s1"], "collinear")):
        assert refusal(client, route, series=series | {"dummy": values}, checks=False)["code"] == code


@pytest.mark.parametrize("tail", ["left", "right", "both"])
@pytest.mark.parametrize("extrapolated", [False, True])
def test_a_single_p_value_equals_that_of_an_array(tail, extrapolated):
    draws = np.random.default_rng(0).normal(size=2000)
    null, statistics = Simulated.of(draws, tail, extrapolated), np.r_[draws, -9, 9, np.nan]
    np.testing.assert_array_equal(list(map(null.p_value, statistics.tolist())), null.p_values(statistics))
