"""The asymptotic p-values are arch's, in each piece of every surface."""

import numpy as np
import pytest
from arch.unitroot._engle_granger import engle_granger_pval
from arch.unitroot._phillips_ouliaris import phillips_ouliaris_pval
from arch.unitroot.unitroot import mackinnonp

from cointegrate.engine.hypothesis import surfaces

SIZES = np.geomspace(0.05, 2000, 24)


def assert_same(ours, theirs):
    statistics = [*-SIZES, *SIZES]
    expected = list(map(theirs, statistics))
    assert any(0.001 < p_value < 0.999 for p_value in expected)
    np.testing.assert_allclose(list(map(ours, statistics)), expected, rtol=1e-9, atol=1e-300)


@pytest.mark.parametrize("trend", ["n", "c", "ct", "ctt"])
def test_the_surfaces_give_the_p_values_of_arch(trend):
    assert_same(surfaces.dickey_fuller_surface(trend), lambda value: mackinnonp(value, trend))
    if trend in ("c", "ct"):
        assert_same(surfaces.gls_surface(trend), lambda value: mackinnonp(value, trend, dist_type="dfgls"))
    for k in (1, 2, 11):
        assert_same(
            surfaces.engle_granger_surface(trend, k), lambda value, k=k: engle_granger_pval(value, trend, k)
        )
        for name in ("Zt", "Za", "Pu", "Pz"):
            assert_same(
                surfaces.phillips_ouliaris_surface(name, trend, k),
                lambda value, k=k, name=name: phillips_ouliaris_pval(value, name.lower(), trend, k + 1),
            )
