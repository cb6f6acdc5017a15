import numpy as np
import pytest

from cointegrate.service.operations.analyze.wording import p_value
from tests.service.operations.support import answer, codes, quarters, relation, walks


def test_a_real_relation_is_found_and_explained(client, monkeypatch):
    monkeypatch.undo()  # calibrate in full
    result = answer(client, "analyze", series=relation(nobs=200), index=quarters(200))
    assert (result["verdict"], result["tests"]["primary"]["test"]["name"]) == ("cointegrated", "johansen")
    assert {found["order"] for found in result["integration"].values()} == {"I(1)"}
    leader = result["estimates"][0]
    assert leader["method"]["name"] == "bootstrap_lr"
    for name, slope in result["relation"]["coefficients"].items():
        assert slope["conf_int"] == leader["coefficients"][name]["conf_int"]
        assert slope["conf_int"][0] < 1 < slope["conf_int"][1]
        assert leader["calibration"][name]["coverage"] == pytest.approx(0.95, abs=0.05)
    assert all(each["calibration"] for each in result["estimates"])
    assert all(len(result["sensitivity"][name]["values"]) > 2 for name in ("lambda", "tau", "m", "bandwidth"))
    assert len(result["stability"]["halves"]) == 2
    assert "95% interval" in result["summary"] and "quarter" in result["summary"]


def test_independent_walks_get_no_coefficient(client, monkeypatch):
    monkeypatch.undo()  # the working estimate follows the calibration
    result = answer(client, "analyze", series=walks())
    assert (result["verdict"], result["relation"], result["relations"], result["rank"]) == (
        "no_evidence",
        None,
        [],
        0,
    )
    assert "may have been missed" in result["headline"] and result["power"]["rate"] < 0.3
    assert "held the truth" not in str(result["details"])
    sound = [
        each["method"]["name"]
        for each in result["estimates"]
        if each["calibration"]["s1"]["coverage"] >= 0.85
        and None not in each["coefficients"]["s1"]["conf_int"]
    ]
    working = result["working_estimate"]
    assert (working and working["method"]) == next(iter(sound), None)


def test_the_equation_gives_the_spread_and_its_z_score(client):
    series = {name: np.exp(np.array(values) / 50 + 3).tolist() for name, values in relation(k=1).items()}
    result = answer(client, "analyze", series=series, transform="log", trend="ct", charts=False, lags=2)
    (found,) = result["relations"]
    y, x, t = *np.log(list(series.values())), np.arange(1, 121)
    gap = y - found["coefficients"]["x1"]["estimate"] * x
    slope, constant = np.polyfit(t, gap, 1)
    spread = gap - constant - slope * t
    assert found["constant"] == pytest.approx(constant)
    assert list(result["spread"].values()) == pytest.approx(
        [spread[-1], spread.std(ddof=1), spread[-1] / spread.std(ddof=1)]
    )
    printed = (
        found["equation"]
        .removeprefix("log(y) = ")
        .replace("−", "-")
        .replace("×", "*")
        .replace("log(x1)", "x")
    )
    assert np.abs(y - eval(printed, {"x": x, "t": t}) - spread).max() < 0.3 * spread.std()
    assert result["charts"] is None and "log(y) and log(x1)" in result["headline"]
    used = [result["tests"][name]["test"] for name in ("combined", "primary")] + [
        result["estimates"][0]["method"]
    ]
    assert [each["lags"] for each in used] == [2, 2, 2]


@pytest.mark.parametrize("y", ["y", "noise"])
def test_a_stationary_member_becomes_a_covariate(client, y):
    series = relation(k=1) | {"noise": np.random.default_rng(3).normal(size=120).tolist()}
    series = {name: np.exp(np.array(values) / 50).tolist() for name, values in series.items()}
    result = answer(client, "analyze", series=series, y=y, transform="log")
    assert [result[field] for field in ("verdict", "y", "x", "exog")] == [
        "cointegrated",
        "y",
        ["x1"],
        ["noise"],
    ]
    assert "log(noise) looks stationary, so it enters as a covariate" in " ".join(result["details"])
    assert result["integration"]["noise"]["order"] == "I(0)" and "stationary_series" in codes(result)


def test_swapping_y_and_x_keeps_the_verdict_and_inverts_the_slope(client):
    series = relation(k=1)
    one, other = (answer(client, "analyze", series=series, y=name) for name in ("y", "x1"))
    assert other["tests"]["primary"]["p_value"] == pytest.approx(one["tests"]["primary"]["p_value"])
    assert other["tests"]["normalisation"]["p_values"] == pytest.approx(
        one["tests"]["normalisation"]["p_values"]
    )
    slopes = one["relation"]["coefficients"]["x1"], other["relation"]["coefficients"]["y"]
    assert slopes[0]["estimate"] * slopes[1]["estimate"] == pytest.approx(1)


@pytest.mark.parametrize(("reshape", "code"), [(np.diff, "stationary_series"), (np.cumsum, "i2_series")])
def test_series_of_the_wrong_order_run_with_a_warning(client, reshape, code):
    result = answer(client, "analyze", series={name: reshape(v).tolist() for name, v in walks().items()})
    assert (result["verdict"], result["relation"]) == ("not_applicable", None)
    assert code in codes(result) and "does not apply" in result["summary"]


def test_white_noise_with_a_known_break_is_not_called_cointegrated(client):
    step, noise = (np.arange(150) > 70) * 1.0, np.random.default_rng(0).normal(size=(2, 150))
    series = {"y": (noise[0] + 8 * step).tolist(), "x": (noise[1] + 5 * step).tolist(), "d": step.tolist()}
    assert answer(client, "analyze", series=series, exog=["d"])["verdict"] == "not_applicable"


def test_calibration_does_not_depend_on_how_tight_the_relation_is(client):
    y, x = (np.array(values) for values in relation(k=1).values())
    results = [
        answer(
            client, "calibrate", series={"y": (x + s * (y - x)).tolist(), "x": x.tolist()}, methods=["fmols"]
        )
        for s in (1, 1e-9)
    ]
    loose, tight = (result["methods"][0]["coefficients"]["x"] for result in results)
    assert [tight["coverage"], 1e9 * tight["rmse"]] == pytest.approx(
        [loose["coverage"], loose["rmse"]], rel=0.01
    )


def test_two_relations_are_both_given(client):
    noise = np.random.default_rng(0).normal(size=(3, 120))
    series = {name: (row + walks()["s0"]).tolist() for name, row in zip("abc", noise, strict=True)}
    result = answer(client, "analyze", series=series)
    assert (result["verdict"], result["relation"]) == ("cointegrated", None)
    assert (result["rank"], [each["y"] for each in result["relations"]]) == (2, ["a", "b"])
    for each in result["relations"]:
        ((name, slope),) = each["coefficients"].items()
        assert name == "c" and 0.7 < slope["conf_int"][0] < 1 < slope["conf_int"][1] < 1.3


def test_separate_pairs_are_each_solved_for_a_series_of_their_own(client):
    random = np.random.default_rng(1)
    (x, b, other), noise = random.normal(size=(3, 160)).cumsum(axis=1), random.normal(size=(2, 160))
    series = {"y": 2 * x + noise[0], "x": x, "other": other, "a": b + noise[1], "b": b}
    result = answer(client, "analyze", series={name: values.tolist() for name, values in series.items()})
    first, second = result["relations"]
    assert (first["y"], second["y"]) == ("y", "a")
    slopes = first["coefficients"]["x"]["estimate"], second["coefficients"]["b"]["estimate"]
    assert slopes == pytest.approx((2, 1), abs=0.15)


def test_a_series_that_is_stationary_by_itself_is_no_relation(client):
    noise = np.random.default_rng(2).normal(size=(2, 39))  # too short for the orders to be judged
    result = answer(client, "analyze", series={"y": noise[0].tolist(), "x": noise[1].cumsum().tolist()})
    assert result["tests"]["combined"]["reject"] and result["verdict"] == "inconclusive"
    assert "y may be stationary by itself" in result["summary"]


def test_a_relation_that_a_break_hides_is_not_dismissed(client):
    series = relation(k=1)
    series["y"] = (np.array(series["y"]) + 25 * (np.arange(120) >= 60)).tolist()
    result = answer(client, "analyze", series=series)
    assert result["verdict"] == "inconclusive" and "changes once the huge shocks" in result["summary"]


def test_a_column_of_zeros_and_ones_is_taken_as_a_dummy(client):
    result = answer(client, "analyze", series=relation(k=1) | {"war": [0] * 50 + [1] * 10 + [0] * 60})
    assert (result["x"], result["exog"]) == (["x1"], ["war"]) and "dummies_assumed" in codes(result)


def test_calibration_exposes_a_method_that_covers_badly(client):
    methods = [{"name": "ols", "covariance": "classical"}, {"name": "bootstrap_lr", "draws": 39}]
    result = answer(client, "calibrate", series=relation(k=1), methods=methods, replications=300)
    naive, sound = (each["coefficients"]["x1"] for each in result["methods"])
    assert naive["coverage"] < 0.7 and sound["coverage"] > 0.9
    assert "conditional_on_model" in codes(result)


def test_a_p_value_is_never_rounded_onto_a_usual_level():
    shown = [p_value(value) for value in (0.0004, 0.0123, 0.05024, 0.01, 0.102, 0.46)]
    assert shown == ["p < 0.001", "p = 0.012", "p just above 0.05", "p = 0.01", "p = 0.102", "p = 0.46"]
