"""The analysis as a person reads it: a short summary, a theory's test, and a verdict that is about y."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.signal import lfilter

from cointegrate.engine.analysis.part_of_y import smooth_functions
from cointegrate.engine.checks.orders import integration
from cointegrate.service.operations.analyze.schema import AnalysisRequest
from cointegrate.service.operations.analyze.summary import _fitted
from cointegrate.service.operations.analyze.terms import _needs_whole_system
from tests.engine.analysis.test_theory import sample_of
from tests.service.operations.support import answer, codes, refusal, relation

RANDOM = np.random.default_rng(0)
WALKS, NOISE = RANDOM.normal(size=(3, 120)).cumsum(axis=1), RANDOM.normal(size=(3, 120))


def analysis(client, series, **options):
    """Every answer here must have a short summary that ends with a next step, and suggestions that are valid."""
    body = {"series": {name: list(values) for name, values in series.items()}, "detect_breaks": False}
    result = answer(client, "analyze", **body, charts=False, **options)
    assert len(result["summary"].split()) <= 100 and result["summary"].startswith(result["headline"])
    assert "Next: " in result["summary"] and result["details"]
    return result


def test_a_summary_leaves_what_does_not_fit_to_the_details():
    first, second = "a " * 60, "b " * 60
    summary, left_over = _fitted("Verdict.", [first, second], "Next.")
    assert (summary.split(), left_over) == (["Verdict.", *first.split(), "Next."], [second])
    assert len(_fitted("name " * 150, [first], "Next.")[0].split()) == 100


def test_a_true_theory_is_confirmed_and_its_slopes_are_kept(client):
    series = relation()
    result = analysis(client, series, beta={"x2": 1, "x1": 1})
    theory, spread = result["theory"], np.array(series["y"]) - series["x1"] - series["x2"]
    assert (result["verdict"], theory["reject"], theory["slopes_rejected"]) == ("cointegrated", True, False)
    assert theory["spread"]["last"] == pytest.approx(spread[-1] - spread.mean())
    assert "the spread y − x1 − x2 keeps returning" in result["headline"]


def test_a_spread_that_trends_is_said_to_return_to_its_trend(client):
    series = {"y": WALKS[0] + NOISE[0] + 0.2 * np.arange(120), "x": WALKS[0]}
    assert "keeps returning to its trend" in analysis(client, series, beta={"x": 1}, trend="ct")["headline"]


def test_a_false_theory_is_not_rescued_by_other_slopes(client):
    result = analysis(client, {"y": 3 * WALKS[0] + NOISE[0], "x": WALKS[0]}, beta={"x": 1})
    assert result["tests"]["combined"]["reject"] and not result["cointegrated"]
    assert (result["theory"]["reject"], result["theory"]["slopes_rejected"]) == (False, True)
    assert result["suggestions"][0]["options"] == {"beta": None}


@pytest.mark.parametrize(
    ("beta", "code"),
    [({"x1": 1}, "invalid_option"), ({}, "invalid_option"), ({"x1": 1, "z": 1}, "unknown_series")],
)
def test_beta_must_name_each_x(client, beta, code):
    problem = refusal(client, "analyze", series=relation(), beta=beta)
    assert (problem["code"], problem["errors"][0]["pointer"]) == (code, "/beta")


def test_a_theory_of_one_slope_is_sent_to_null(client):
    assert "`null` of `estimate`" in refusal(client, "analyze", series=relation(), beta={"x1": 1})["detail"]


def test_y_is_not_cointegrated_because_two_x_are(client):
    result = analysis(client, {"y": WALKS[0], "c": WALKS[2], "a": WALKS[1], "b": WALKS[1] + NOISE[0]})
    assert result["tests"]["combined"]["reject"] and (result["cointegrated"], result["rank"]) == (False, 0)
    assert result["related_x"] == ["a", "b"] and "a and b are related to one another" in result["summary"]
    assert result["suggestions"][0]["options"] == {"y": "a", "x": ["b"]}


def test_a_relation_among_x_is_not_offered_as_other_slopes_for_y(client):
    series = {"y": WALKS[0], "a": WALKS[1], "b": WALKS[1] + NOISE[0]}
    result = analysis(client, series, beta={"a": 1, "b": -1})
    assert not result["cointegrated"] and "though it may leave out y" in result["summary"]


def test_a_relation_is_checked_for_a_weak_part_of_y(client, monkeypatch):
    """The verdict about y lets few such samples through, so the level of the check is moved instead."""
    assert "weak_normalisation" not in codes(analysis(client, relation(k=1)))
    monkeypatch.setattr("cointegrate.service.operations.normalisation.UNCLEAR", -1.0)
    assert "weak_normalisation" in codes(analysis(client, relation(k=1), seed=1))


def test_the_summary_says_when_a_stationary_y_gave_up_its_place(client):
    result = analysis(client, {"y": NOISE[2], "a": WALKS[1], "b": WALKS[1] + NOISE[0]})
    assert result["cointegrated"] and "not about y, which looks stationary" in result["summary"]
    (to_vecm,) = (each for each in result["suggestions"] if each["route"] == "/v1/vecm")
    assert to_vecm["options"] == {"y": "a", "x": ["b"]}


def test_a_square_among_x_is_no_second_relation(client):
    g = 8 + 0.02 * (WALKS[0] + 0.8 * np.arange(120))
    result = analysis(client, {"e": 9.6 * g - 0.5 * g**2 + 0.01 * NOISE[0], "g": g, "g2": g**2})
    assert result["rank"] == 1 and "smooth_function" in codes(result)
    low, high = result["relation"]["coefficients"]["g2"]["conf_int"]
    assert -0.55 < low < high < -0.45


def test_only_a_function_of_another_series_is_smooth():
    x = WALKS[0] + 40
    series = np.array([x, x + 1e-4 * NOISE[0], WALKS[1], np.log(x), np.round(x**2, 2)])
    assert smooth_functions(series).tolist() == [False, False, False, True, True]


def test_a_noisy_copy_of_a_walk_is_not_called_stationary_but_noise_is():
    random, called = np.random.default_rng(1), []
    for _ in range(60):
        walk, noise = random.normal(size=100).cumsum(), 4 * random.normal(size=(2, 100))
        levels = np.array([walk + noise[0], walk, noise[1]])
        called.append(np.equal(integration(sample_of(levels), levels).orders, "I(0)"))
    noisy, _, stationary = np.mean(called, axis=0)
    assert noisy <= 0.05 and stationary >= 0.9


def test_a_relation_with_an_i2_x_is_not_lost(client):
    smooth = WALKS[2].cumsum() / 20
    series = {"y": WALKS[0] + smooth + 0.5 * NOISE[0], "x": WALKS[0], "smooth": smooth}
    result = analysis(client, series)
    assert result["integration"]["smooth"]["order"] == "I(2)"
    assert result["cointegrated"]


def test_the_whole_system_is_kept_only_if_y_has_a_relation_in_it():
    request = AnalysisRequest(series=relation())
    follower = lfilter([0, 0.5], [1, -0.5], WALKS[2] + NOISE[0])  # the x that would leave
    kept = []
    for y in (follower, WALKS[0]):
        whole = sample_of(np.array([y, WALKS[1], WALKS[2]]))
        kept.append(_needs_whole_system(request, whole, replace(whole, x=whole.x.select(slice(1)))))
    assert kept == [True, False]
