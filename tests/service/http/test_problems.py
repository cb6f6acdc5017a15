import dataclasses
import logging

import pytest

from cointegrate.service.logs import JsonFormatter
from cointegrate.service.operations.registry import OPERATIONS
from tests.service.calls import pair, refused


def test_probes_answer(client):
    assert client.get("/health").json()["status"] == client.get("/ready").json()["status"] == "ok"


def test_unknown_routes_and_methods_are_problems(client):
    refused(client.get("/v1/nothing"), 404, "not_found")
    response = client.get("/v1/estimate")
    refused(response, 405, "method_not_allowed")
    assert response.headers["allow"] == "POST"


@pytest.mark.parametrize(
    ("fields", "pointer", "words"),
    [
        ({"trnd": "c"}, "/trnd", "did you mean `trend`"),
        ({"trend": "linear"}, "/trend", "'ctt'"),
        ({"level": 2}, "/level", "less than"),
        ({"method": "fmolz"}, "/method", "'fmols'"),
        ({"method": {}}, "/method", "`name`"),
        ({"method": {"name": "dols", "lags": -1}}, "/method/lags", "-1"),
        ({"method": {"name": "dols", "lagz": 1}}, "/method/lagz", "did you mean `lags`"),
        ({"series": {"a/b~": [1, "two"]}}, "/series/a~1b~0/1", "number"),
    ],
)
def test_a_faulty_field_gets_a_clean_pointer_and_a_remedy(client, fields, pointer, words):
    problem = refused(client.post("/v1/estimate", json=pair() | fields), 422, "invalid_request")
    assert [error["pointer"] for error in problem["errors"]] == [pointer]
    assert words in problem["detail"]


def test_a_missing_field_is_named(client):
    problem = refused(client.post("/v1/estimate", json={"y": "a"}), 422, "invalid_request")
    assert problem["errors"] == [{"pointer": "/series", "detail": "`series` is required; add it."}]


def test_a_problem_stays_small_and_echoes_no_series(client):
    body = {"series": {"a": ["x" * 500] * 1000, "b": 7}, "trend": [123.456] * 1000, "z" * 10_000: 1}
    response = client.post("/v1/estimate", json=body)
    refused(response, 422, "invalid_request")
    assert len(response.content) < 8000
    assert "123.456" not in response.text


def test_an_error_of_the_engine_names_the_series(client):
    response = client.post("/v1/estimate", json=pair() | {"y": "wages"})
    assert response.status_code == 422
    assert "wages" in response.json()["detail"]


@pytest.mark.parametrize("body", [b'{"series": ', b'{"series": {"a": [NaN]}}', b"\xff\xfe", b"a,b\n1,2"])
def test_broken_json_is_400(client, body):
    response = client.post("/v1/estimate", content=body, headers={"Content-Type": "application/json"})
    refused(response, 400, "invalid_json")


def test_an_empty_body_is_400(client):
    refused(client.post("/v1/estimate"), 400, "empty_body")


def test_a_crash_is_a_problem_and_its_log_holds_no_data(client, monkeypatch, caplog):
    def crash(request):
        raise RuntimeError(f"cannot use {request.series}")

    monkeypatch.setitem(OPERATIONS, "estimate", dataclasses.replace(OPERATIONS["estimate"], run=crash))
    caplog.handler.setFormatter(JsonFormatter())
    with caplog.at_level(logging.INFO, "cointegrate"):
        response = client.post("/v1/estimate", json=pair(), headers={"X-Request-ID": "trace-1"})
    assert "trace-1" in refused(response, 500, "internal_error")["detail"]
    assert '"request_id":"trace-1","error":"RuntimeError"' in caplog.text
    assert str(pair()["series"]["inc"][0]) not in caplog.text + response.text


def test_an_empty_series_is_refused_before_its_size_is_judged(client):
    response = client.post("/v1/filter", json={"series": {"a": []}})
    assert (response.status_code, response.json()["code"]) == (422, "too_few_observations")
