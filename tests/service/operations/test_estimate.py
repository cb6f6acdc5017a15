import numpy as np
import pytest
import statsmodels.api as sm

from tests.engine.samples import METHODS, label
from tests.service.operations.support import answer, codes, quarters, refusal, relation, walks

DATA = relation()
y, x = np.array(DATA["y"]), np.array([DATA["x1"], DATA["x2"]]).T
WITH_INSTRUMENTS = DATA | {
    f"z{i + 1}": (x[:, i % 2] + v).tolist() for i, v in enumerate(walks(5, count=3).values())
}


def test_inference_matches_statsmodels_under_classical_errors(client):
    restrictions = [{"weights": {"x1": 1, "x2": 1}, "value": 2}, {"weights": {"const": 1}, "value": 3}]
    options = {
        "level": 0.9,
        "null": {"x1": 1},
        "restrictions": restrictions,
        "include": ["residuals", "fitted"],
    }
    result = answer(
        client, "estimate", series=DATA, method={"name": "ols", "covariance": "classical"}, **options
    )
    theirs = sm.OLS(y, np.c_[x, np.ones(120)]).fit()
    ours, tested = result["coefficients"]["x1"], theirs.t_test("x1 = 1")
    assert [ours["t_stat"], ours["p_value"]] == pytest.approx([tested.tvalue.item(), tested.pvalue.item()])
    assert ours["conf_int"] == pytest.approx(theirs.conf_int(0.1)[0])
    joint = theirs.f_test("x1 + x2 = 2, const = 3")
    assert [result["wald"]["statistic"], result["wald"]["p_value"]] == pytest.approx(
        [2 * joint.fvalue, joint.pvalue]
    )
    assert result["residuals"] == pytest.approx(theirs.resid)
    assert result["fitted"] == pytest.approx(theirs.fittedvalues)
    root = np.polyfit(theirs.resid[:-1], theirs.resid[1:], 1)[0]
    assert result["diagnostics"]["half_life"] == pytest.approx(np.log(0.5) / np.log(root), rel=1e-2)


@pytest.mark.parametrize("options", METHODS, ids=label)
def test_the_echoed_method_reproduces_the_estimate(client, options):
    data = {"series": WITH_INSTRUMENTS, "x": ["x1", "x2"], "include": ["instruments"]}
    first = answer(client, "estimate", **data, method=options)
    again = answer(client, "estimate", **data, method=first["method"])
    assert again["method"] == first["method"]
    np.testing.assert_allclose(again["covariance"]["matrix"], first["covariance"]["matrix"], rtol=1e-9)
    assert again["coefficients"]["x1"]["estimate"] == pytest.approx(first["coefficients"]["x1"]["estimate"])


@pytest.mark.parametrize(
    ("method", "warned"),
    [
        *((name, True) for name in ("ols", "piv", "bc_ols", "spurious_iv")),
        *((name, False) for name in ("fmols", "dols")),
    ],
)
def test_methods_without_normal_t_ratios_say_so(client, method, warned):
    assert (
        "nonstandard_inference" in codes(answer(client, "estimate", series=DATA, method=method))
    ) == warned


def test_spurious_regressions_and_unbounded_sets_are_flagged(client):
    results = [answer(client, "estimate", series=walks(seed), method="bootstrap_lr") for seed in range(12)]
    for code in ("persistent_residuals", "unbounded_set"):
        assert sum(code in codes(result) for result in results) > 6
    for result in results:
        assert ("unbounded_set" in codes(result)) == (None in result["coefficients"]["s1"]["conf_int"])


def test_redundant_restrictions_are_refused(client):
    twice = [{"weights": {"x1": 1}, "value": 1}, {"weights": {"x1": 2}, "value": 2}]
    assert refusal(client, "estimate", series=DATA, restrictions=twice)["code"] == "redundant_restrictions"


def test_compare_gives_each_estimate_or_its_error_in_place(client):
    methods = ["dols", {"name": "piv", "lag": 500}, {"name": "iv", "instruments": ["z1", "z2", "z3"]}]
    results = answer(client, "compare", series=WITH_INSTRUMENTS, methods=methods)["results"]
    assert results[0] == answer(client, "estimate", series=DATA, method="dols")
    assert results[1]["error"]["code"] == "too_many_terms"
    alone = answer(client, "estimate", series=WITH_INSTRUMENTS, method=methods[2])
    assert results[2] == alone | {"suggestions": []}  # only a whole answer has them


def test_filter_takes_lambda_from_the_dates_and_pads_lost_rows(client):
    result = answer(client, "filter", series=DATA, index=list(range(1900, 2020)))
    assert result["filter"]["lambda"] == 6.25
    assert result["trend"]["x1"] == pytest.approx(sm.tsa.filters.hpfilter(x[:, 0], 6.25)[1])
    band = answer(client, "filter", series=DATA, index=quarters(120), filter="baxter_king")["cycle"]["y"]
    assert band[:12] == band[-12:] == [None] * 12
    assert band[12:-12] == pytest.approx(sm.tsa.filters.bkfilter(y))


def test_correlogram_matches_its_definitions(client):
    result = answer(client, "correlogram", series=DATA, x=["x1"], max_lag=4)
    residuals = sm.OLS(y, sm.add_constant(x[:, 0])).fit().resid
    assert result["autocorrelation"] == pytest.approx(sm.tsa.acf(residuals, nlags=4))
    crossed = sm.tsa.ccf(residuals[1:], np.diff(x[:, 0]), adjusted=False, nlags=5)
    assert result["cross_correlation"]["x1"][4:] == pytest.approx(crossed)
    ratio = np.cov(y[3:], x[:-3, 0])[0, 1] / np.cov(x[3:, 0], x[:-3, 0])[0, 1]
    assert result["covariance_ratio"]["x1"][3] == pytest.approx(ratio)


@pytest.mark.parametrize("expanding", [False, True])
@pytest.mark.parametrize("options", METHODS, ids=label)
def test_each_rolling_window_equals_an_estimate_on_its_rows_alone(client, options, expanding):
    model = {"x": ["x1", "x2"], "trend": "ct", "seasonal": 4, "method": options}
    result = answer(
        client, "rolling", series=WITH_INSTRUMENTS, window=70, step=23, expanding=expanding, **model
    )
    assert result["index"] == ["70", "93", "116"]
    window = {name: values[0 if expanding else 23 : 93] for name, values in WITH_INSTRUMENTS.items()}
    alone = answer(client, "estimate", series=window, **model)["coefficients"]["x2"]
    assert result["coefficients"]["x2"]["estimate"][1] == pytest.approx(alone["estimate"])
    assert result["coefficients"]["x2"]["conf_int"][1] == pytest.approx(alone["conf_int"])


def test_rolling_counts_the_windows_that_fail(client):
    result = answer(client, "rolling", series=DATA | {"x2": [0] * 100 + DATA["x2"][100:]}, window=60, step=20)
    assert [value is None for value in result["coefficients"]["x1"]["estimate"]] == [True, True, True, False]
    assert result["failed"] == 3 and "failed_windows" in codes(result)
