import json
import logging

from prometheus_client.parser import text_string_to_metric_families

from cointegrate.service.logs import JsonFormatter
from tests.service.calls import as_csv, pair, submit


def test_a_request_is_one_json_line_without_the_callers_data(client, caplog):
    caplog.handler.setFormatter(JsonFormatter())
    with caplog.at_level(logging.INFO, "cointegrate"):
        response = client.post("/v1/estimate?y=cons", content=as_csv(pair()["series"]))
    line = json.loads(caplog.text)
    assert (line["path"], line["status"]) == ("/v1/estimate", 200)
    assert line["request_id"] == response.headers["x-request-id"]
    assert "cons" not in caplog.text


def test_only_a_plain_request_id_is_echoed(client):
    def echo(offered):
        return client.get("/health", headers={"X-Request-ID": offered}).headers["x-request-id"]

    assert echo("trace-1") == "trace-1"
    assert echo('"<b>').isalnum()


def test_metrics_count_requests_by_route_and_jobs_by_status(make_client):
    client = make_client()
    for _ in range(2):
        client.get(submit(client))
    client.get("/no/such/page")
    families = text_string_to_metric_families(client.get("/metrics").text)
    values = {(s.name, *s.labels.values()): s.value for family in families for s in family.samples}
    assert values["cointegrate_requests_total", "/v1/jobs/{id}", "200"] == 2
    assert values["cointegrate_requests_total", "unmatched", "404"] == 1
    assert values["cointegrate_request_seconds_count", "/v1/simulations"] == 2
    assert values["cointegrate_jobs", "queued"] == 2
    assert (values["cointegrate_job_store_up",], values["cointegrate_workers",]) == (1, 0)
