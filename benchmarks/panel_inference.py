"""Size, power and coverage of the panel methods, beside the usual recipes: python -m benchmarks.panel_inference."""

import sys

import numpy as np

from benchmarks.support import single_threaded, table
from cointegrate.engine.core.long_run import LongRun
from cointegrate.engine.panel.design import PanelDesign
from cointegrate.engine.panel.estimators.bewley import PooledBewley
from cointegrate.engine.panel.estimators.mean_group import MeanGroup
from cointegrate.engine.panel.estimators.pooled import PooledMeanGroup
from cointegrate.engine.panel.estimators.robust import RobustMeanGroup
from cointegrate.engine.panel.estimators.static import CceMeanGroup, GroupFmols
from cointegrate.engine.panel.hypothesis.error_correction import PanelIvEcm, Westerlund
from cointegrate.engine.panel.hypothesis.inference import run_panel_test
from cointegrate.engine.panel.hypothesis.kao import Kao
from cointegrate.engine.panel.hypothesis.pedroni import Pedroni
from cointegrate.engine.panel.hypothesis.unit_root import Cips, FisherAdf, Ips
from cointegrate.engine.panel.replication import PanelCell

SEED, DRAWS = 2024, 39  # so few draws cost some power, but the size is that of any number
NULL, FACTORS = {"rho": (1, 1)}, {"factor_x": True, "factor_u": True}
SLOW, FAST = {"endogeneity": 0.5}, {"endogeneity": 0.5, "rho": (0.2, 0.4)}

TEST_DESIGNS = {
    "independent": NULL,
    "serial": NULL | {"serial": 0.4},
    "drift": NULL | {"drift": 0.5},
    "factor in u": NULL | {"factor_u": True},
    "factors in both": NULL | FACTORS,
    "factors, serial": NULL | FACTORS | {"serial": 0.4},
    "only a common unit root": {"rho": (0.5, 0.5), "factor_x": True, "common_trend": "u"},
    "power": {"rho": (0.8, 0.8)},
    "power, factors": {"rho": (0.8, 0.8)} | FACTORS,
}
FURTHER_TEST_DESIGNS = {
    "N 80, T 30, factors of both signs": NULL | FACTORS | {"units": 80, "nobs": 30, "loadings": (-1, 2)},
    "N 60, T 25, serial 0.5": NULL | {"units": 60, "nobs": 25, "serial": 0.5},
    "N 6, T 120, factors, drift": NULL | FACTORS | {"units": 6, "nobs": 120, "drift": 0.3},
    "k 2, serial −0.5, endogenous": NULL | SLOW | {"k": 2, "serial": -0.5},
    "ct, factors, drift": NULL | FACTORS | {"trend": "ct", "drift": 0.5},
    "unbalanced, factors": NULL | FACTORS | {"ragged": 0.1, "nobs": 50},
    "variance falls, drift": NULL | {"variance_shift": 0.4, "drift": 0.5},
    "variance rises, factors": NULL | FACTORS | {"variance_shift": 4},
    "time effects, factors": NULL | FACTORS | {"time_effects": True},
}
INTERVAL_DESIGNS = {
    "fast": FAST,
    "slow": SLOW,
    "fast, factors": FAST | FACTORS,
    "slow, factors": SLOW | FACTORS,
    "slow, unequal slopes": SLOW | {"slope_spread": 0.3},
    "slow, common trend in u": SLOW | {"factor_x": True, "common_trend": "u"},
    "slow, common trend in x and u": SLOW | {"common_trend": "both"},
    "x makes half of the correction": {"rho": (0.6, 0.6), "feedback": 0.5, "endogeneity": -0.7},
    "x makes a quarter of it": {"rho": (0.6, 0.6), "feedback": 0.25},
}
FURTHER_INTERVAL_DESIGNS = {
    "N 150, T 35": SLOW | {"units": 150, "nobs": 35},
    "N 6, T 100, factors": SLOW | FACTORS | {"units": 6, "nobs": 100},
    "k 2, serial 0.4": {"endogeneity": -0.6, "rho": (0.4, 0.7), "k": 2, "serial": 0.4},
    "ct, factors": SLOW | FACTORS | {"trend": "ct"},
    "drift, unequal slopes, factors": SLOW | FACTORS | {"drift": 0.8, "slope_spread": 0.2},
    "unbalanced, factors": SLOW | FACTORS | {"ragged": 0.1, "nobs": 50},
    "variance rises, factors": SLOW | FACTORS | {"variance_shift": 3},
    "feedback, factors": SLOW | FACTORS | {"feedback": 0.5},
    "feedback, N 60, k 2": {"rho": (0.4, 0.8), "feedback": 0.7, "units": 60, "k": 2},
}
TESTS = tuple(test(draws=DRAWS) for test in (Pedroni, Kao, Westerlund, PanelIvEcm, Ips, FisherAdf, Cips))
METHODS = (
    PooledBewley(),
    RobustMeanGroup(),
    MeanGroup(),
    PooledMeanGroup(),
    GroupFmols(lrv=LongRun(kernel="bartlett", bandwidth=4), covariance="model"),
    CceMeanGroup(),
)


def cell(settings, methods=(), tests=()):
    design = PanelDesign(**{name: value for name, value in settings.items() if name != "trend"})
    return PanelCell(design, settings.get("trend", "c"), methods, tests, SEED)


def rejections(designs, replications):
    """Per cent at the 5% level, by the bootstrap and (in brackets) by the published p-value."""
    rows = []
    for name, settings in designs.items():
        row = [name]
        for test in TESTS:
            rates = cell(settings, tests=(test,)).replicate(0, replications)["test_0"][[1, 3]]
            row.append(
                "{:.1f} ({:.0f})".format(*100 * np.nanmean(rates, axis=1)) if np.isfinite(rates).any() else ""
            )
        rows.append(row)
    return table(["design", *(f"`{test.name}`" for test in TESTS)], rows)


def common_part(replications):
    """How often Pedroni's test rejects, and how often it does so with no warning of a common trend."""
    rows = []
    for name in list(TEST_DESIGNS)[-3:]:
        draw = cell(TEST_DESIGNS[name]).draw
        found = [run_panel_test(draw(i), Pedroni(draws=DRAWS, seed=i)) for i in range(replications)]
        rejected = [each for each in found if each.main.rejects(0.05)]
        unwarned = [each for each in rejected if not each.common or each.common.rejects(0.05)]
        rows.append([name, *(f"{100 * len(each) / replications:.1f}" for each in (rejected, unwarned))])
    return table(["design", "rejects", "and does not warn"], rows)


def coverage(designs, replications, methods=METHODS):
    """Per cent for 95% intervals of the first slope, with their median length."""
    rows = []
    for name, settings in designs.items():
        records = cell(settings, methods).replicate(0, replications).values()
        figures = (f"{100 * np.nanmean(each[2, 0]):.1f} ({np.nanmedian(each[3, 0]):.2f})" for each in records)
        rows.append([name, *figures])
    return table(["design", *(f"`{method.name}`" for method in methods)], rows)


def main(replications=1000):
    single_threaded()
    for measure, designs, further in (
        (coverage, INTERVAL_DESIGNS, FURTHER_INTERVAL_DESIGNS),
        (rejections, TEST_DESIGNS, FURTHER_TEST_DESIGNS),
    ):
        print(measure(designs, replications), flush=True)
        print(measure(further, replications // 2), flush=True)
    print(common_part(replications // 2))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
