"""The analysis, the VECM, ARDL and a single estimate tell one story."""

import numpy as np
import pytest

from tests.service.operations.support import answer, codes, relation, walks

QUICK = {"bootstrap_tests": [], "forecast": False}


def corrected_by(alpha, seed, nobs=60):
    """A pair that closes these shares of the gap y − x."""
    z = np.random.default_rng(seed).normal(size=(nobs, 2))
    for t in range(1, nobs):
        z[t] += z[t - 1] + np.array(alpha) * (z[t - 1, 0] - z[t - 1, 1])
    return {"y": z[:, 0].tolist(), "x": z[:, 1].tolist()}


def test_three_routes_give_the_same_combined_p_value(client):
    series = corrected_by((-0.2, 0), 0)
    expected = answer(client, "analyze", series=series, detect_seasons=False)["tests"]["combined"]["p_value"]
    assert 0.001 < expected < 0.9
    assert answer(client, "vecm", series=series, **QUICK)["combined"]["p_value"] == expected
    assert answer(client, "ardl", series=series)["combined"]["p_value"] == expected


def test_the_automatic_rank_follows_the_combined_test_and_trace_does_not(client):
    disagreements = 0
    for seed in range(10):
        body = {"series": corrected_by((-0.25, 0), seed), "draws": 99, "case": 1 + seed % 5} | QUICK
        automatic, plain = (answer(client, "vecm", **body, rank=rank) for rank in ("auto", "trace"))
        assert (automatic["rank"] > 0) == automatic["combined"]["reject"]
        assert (plain["rank"] > 0) == (plain["ranks"][0]["trace"]["p_value"] <= 0.05)
        differs = (automatic["rank"] > 0) != (plain["rank"] > 0)
        assert ("tests_disagree" in codes(automatic)) == differs
        disagreements += differs
    assert disagreements


@pytest.mark.parametrize("options", [{"draws": 0}, {"draws": 99, "restricted_exog": ["x2"]}])
def test_a_vecm_that_the_combined_test_cannot_take_keeps_the_trace_tests(client, options):
    result = answer(client, "vecm", series=relation(), **QUICK, **options)
    trace = result["ranks"][0]["trace"]
    assert result["combined"] is None
    assert (result["rank"] > 0) == ((trace["p_value"] or trace["p_value_asymptotic"]) <= 0.05)


def test_ardl_says_why_it_misses_a_relation_that_only_x_corrects(client):
    result = answer(client, "ardl", series=corrected_by((0, 0.5), 0, nobs=120), draws=99)
    assert result["verdict"] != "relation" and result["combined"]["reject"]
    assert (
        "The combined test does find one" in result["headline"] and "x seems to adjust" in result["headline"]
    )
    assert "combined" not in answer(client, "ardl", series=relation(), draws=99)["headline"]


def test_ardl_admits_that_the_relation_which_x_corrects_may_leave_out_y(client):
    series = {"z": walks(1)["s0"]} | corrected_by((0, 0.5), 0, nobs=len(walks(1)["s0"]))
    headline = answer(client, "ardl", series=series, draws=99)["headline"]
    assert "seems to adjust" in headline and "may also leave out z" in headline


def test_an_estimate_warns_when_nothing_shows_a_relation(client):
    def share_warned(samples):
        return np.mean(["no_relation" in codes(answer(client, "estimate", series=each)) for each in samples])

    assert share_warned(walks(seed) for seed in range(30)) >= 0.75
    assert share_warned(corrected_by((0, 0.25), seed, nobs=150) for seed in range(10)) == 0
