"""What the limits let in and what they refuse, before any work is done."""

import tracemalloc

import numpy as np
import pytest

from cointegrate.engine.core.errors import InputError
from cointegrate.engine.estimators.bootstrap import null_models
from cointegrate.service.intake.limits import check_size
from cointegrate.service.operations.registry import CHUNKED, OPERATIONS
from cointegrate.service.settings import Settings
from cointegrate.service.tables.labels import Labels

FIXED_B = {"name": "imols", "inference": "fixed_b"}
QUICK = 0.01  # seconds: the most with which a request gets the quick thread


def size(route, nobs, k=1, units=0, **options):
    """The values play no part, so a short request is validated and then lengthened."""
    operation, names = OPERATIONS[route], [f"s{i}" for i in range(k + 1)]
    short = {"series": {name: [0.0] for name in names}} | ({"units": [0]} if units else {})
    data = {"series": dict.fromkeys(names, [0.0] * nobs * (units or 1))}
    if units:
        data["units"] = Labels.coded(np.repeat(range(units), nobs), range(units))
    return operation.size(operation.request.model_validate(short | options).model_copy(update=data))


def refusal(found, as_job=False):
    try:
        check_size(found, Settings(), as_job=as_job)
    except InputError as error:
        return error.code
    return None


@pytest.mark.parametrize(
    ("route", "nobs", "k", "options"),
    [
        ("estimate", 1_000_000, 5, {"method": "fmols"}),
        ("estimate", 1_000_000, 1, {"method": "johansen"}),
        ("compare", 450, 30, {"methods": [FIXED_B] * 100}),
        ("test", 1_000_000, 1, {"test": "engle_granger"}),
        ("test", 2, 1, {"test": "local_whittle"}),
        ("filter", 1_000_000, 5, {}),
        ("correlogram", 1_000_000, 1, {}),
        ("rolling", 20_000, 2, {"window": 150}),
        ("monitor", 20_000, 2, {"calibration_end": 10_000}),
        ("kalman", 100_000, 2, {}),
        ("calibrate", 200, 1, {}),
        ("screen", 1000, 1999, {}),
        ("screen", 2, 1, {"test": "local_whittle"}),
        *(("analyze", nobs, k, {}) for nobs, k in [(500, 10), (5000, 6), (20_000, 2), (300_000, 1)]),
        ("vecm", 5000, 6, {}),
        ("ardl", 5000, 2, {}),
        ("breaks", 20_000, 2, {}),
        ("breaks", 1_000_000, 1, {"count": 2, "draws": 0}),
        ("threshold", 5000, 2, {"model": "band"}),
        ("fractional", 20_000, 2, {}),
        ("panel/estimate", 200, 2, {"units": 2000, "method": "pmg"}),
        ("panel/test", 200, 2, {"units": 2000}),
        ("panel/analyze", 50, 1, {"units": 2000}),
    ],
)
def test_large_but_feasible_work_can_be_waited_for(route, nobs, k, options):
    assert refusal(size(route, nobs, k, **options)) is None


@pytest.mark.parametrize(
    ("route", "nobs", "k", "options"),
    [
        ("estimate", 3000, 30, {"method": "bootstrap_lr"}),
        ("compare", 450, 30, {"methods": [FIXED_B | {"seed": seed} for seed in range(100)]}),
        ("test", 100_000, 3, {"test": {"name": "johansen", "p_value_method": "bootstrap", "draws": 9999}}),
        ("test", 6000, 1, {"test": {"name": "adf", "lags": 1500, "p_value_method": "simulated"}}),
        ("correlogram", 1_000_000, 20, {"max_lag": 1000}),
        ("rolling", 200_000, 3, {"window": 50_000}),
        ("breaks", 200_000, 3, {"draws": 9999}),
        ("rolling", 500, 20, {"window": 200, "expanding": True, "method": FIXED_B}),
        ("monitor", 50_000, 3, {"calibration_end": 25_000, "draws": 9999}),
        ("kalman", 50_000, 20, {}),
        ("calibrate", 500, 2, {"methods": ["bootstrap_lr"], "replications": 20_000}),
        ("screen", 2500, 1999, {"test": "johansen"}),
        ("analyze", 100_000, 10, {}),
        ("vecm", 20_000, 6, {"draws": 9999}),
        ("ardl", 20_000, 4, {"draws": 9999}),
        ("threshold", 100_000, 1, {"model": "band"}),
        ("fractional", 100_000, 2, {"draws": 9999}),
        ("panel/test", 200, 2, {"units": 2000, "test": {"name": "westerlund", "draws": 9999}}),
        ("panel/analyze", 200, 2, {"units": 2000, "draws": 9999}),
    ],
)
def test_work_that_would_plainly_overrun_must_be_a_job(route, nobs, k, options):
    found = size(route, nobs, k, **options)
    assert (refusal(found), refusal(found, as_job=True)) == ("too_heavy_to_wait", None)


@pytest.mark.parametrize(
    ("route", "nobs", "k", "options"),
    [
        ("estimate", 1_000_000, 1, {"method": {"name": "spurious_iv", "count": 1000}}),
        (
            "estimate",
            1_000_000,
            1,
            {"method": {"name": "fmols", "first_stage": {"name": "spurious_iv", "count": 1000}}},
        ),
        ("test", 2_000_000, 1, {"seasonal": 400}),
        ("filter", 2_000_000, 40, {}),
        ("calibrate", 30, 1, {"methods": ["ols"], "replications": 100_000_000}),
        ("screen", 100_000, 1999, {}),
        ("vecm", 500, 11, {"horizon": 1000, "draws": 9999}),
        ("panel/estimate", 1000, 40, {"units": 2000}),
    ],
)
def test_work_that_would_not_fit_in_memory_is_refused(route, nobs, k, options):
    assert refusal(size(route, nobs, k, **options), as_job=True) == "too_large"


@pytest.mark.parametrize(("design", "method"), [("kremers", "fmols"), ("panel", "pmg")])
def test_a_simulation_is_judged_by_its_replications(design, method):
    def judged(replications):
        operation = CHUNKED["simulation"]
        body = {"designs": [{"name": design, "nobs": 95_000}], "methods": [method] * 10}
        request = operation.request.model_validate(body | {"replications": replications})
        return refusal(operation.size(request), as_job=True)

    assert (judged(100), judged(2_000_000)) == (None, "too_much_work")


def test_an_ordinary_fit_gets_the_quick_thread_and_a_fixed_b_one_does_not():
    assert size("estimate", 450).seconds < QUICK
    assert size("estimate", 450, method=FIXED_B).seconds > QUICK
    assert size("estimate", 450, method={"name": "fmols", "first_stage": FIXED_B}).seconds > QUICK


def bootstrapped(nobs, k, **options):
    rows = np.random.default_rng(0).normal(size=(k + 1, nobs))
    rows[1:] = rows[1:].cumsum(axis=1)
    rows[0] += rows[1:].sum(axis=0)
    operation, series = OPERATIONS["estimate"], {f"s{i}": row.tolist() for i, row in enumerate(rows)}
    method = {"name": "bootstrap_lr", "draws": 19} | options
    request = operation.request.model_validate({"series": series, "method": method})
    return lambda: operation.run(request)


def test_the_bootstrap_holds_only_some_of_its_models_at_a_time(monkeypatch):
    monkeypatch.setattr(null_models, "MOST_MODEL_VALUES", 2**15)
    run = bootstrapped(2000, 5, lags=0)
    run()
    tracemalloc.start()
    run()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 8 * 2000 * 6 * 45  # one copy of the series for each of the 45 models


@pytest.mark.parametrize("options", [{}, {"x_adjusts": False, "resampling": "iid"}])
def test_the_blocks_of_models_change_no_figure(monkeypatch, options):
    run = bootstrapped(120, 2, **options)
    whole = run()
    monkeypatch.setattr(null_models, "MOST_MODEL_VALUES", 2000)
    assert run() == whole
