"""schemathesis against the committed OpenAPI document: no 500, and every answer fits its schema."""

from pathlib import Path

import httpx
import pytest
import schemathesis
from hypothesis import HealthCheck, Phase, given, seed, settings
from hypothesis import strategies as st
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi.checks import (
    content_type_conformance,
    response_schema_conformance,
    status_code_conformance,
)

from tests.service.calls import result_of, submit
from tests.service.processes import Service

SCHEMA = schemathesis.openapi.from_path(Path(__file__).parents[3] / "openapi" / "openapi.json")
ROUTES = [(path, method) for path, methods in SCHEMA.raw_schema["paths"].items() for method in methods]
CHECKS = [not_a_server_error, status_code_conformance, content_type_conformance, response_schema_conformance]
ROLES = {"series", "index", "y", "x", "exog", "transform", "null", "restrictions"}


@pytest.fixture(scope="module")
def url(tmp_path_factory):
    folder = tmp_path_factory.mktemp("generated")
    with Service("serve", folder, workers=0, max_request_seconds=1, max_queued_jobs=10_000) as service:
        yield service.url


@pytest.mark.parametrize(("path", "method"), ROUTES)
def test_generated_requests(url, path, method):
    operation = SCHEMA[path][method]
    content = SCHEMA.raw_schema["paths"][path][method].get("requestBody", {}).get("content", {})
    example = content.get("application/json", {}).get("example")
    if example and "{" not in path:
        operation.Case(body=example, media_type="application/json").call_and_validate(url, checks=CHECKS)

    @seed(1)
    @settings(
        max_examples=12,
        deadline=None,
        database=None,
        phases=[Phase.generate],
        suppress_health_check=list(HealthCheck),
    )
    @given(operation.as_strategy(), st.booleans())
    def check(case, with_real_data):
        # Generated series never get past the data checks, so half the cases try their options on real ones.
        if with_real_data and example and "series" in example and isinstance(case.body, dict):
            options = {name: value for name, value in case.body.items() if name not in ROLES | {"file"}}
            case = operation.Case(body=example | options, media_type="application/json")
        case.call_and_validate(url, checks=CHECKS, timeout=120)

    check()


def test_a_simulations_result_fits_the_schema(live_server):
    with httpx.Client(base_url=live_server, timeout=120, trust_env=False) as http:
        job = submit(http)
        result_of(http, job)
        for tail in ("", "/result"):
            assert SCHEMA["/v1/jobs/{id}" + tail]["get"].is_valid_response(http.get(job + tail))
