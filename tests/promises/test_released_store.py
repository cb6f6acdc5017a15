"""What the first release stored opens, whole, in every format."""

import json
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest
from fastapi.testclient import TestClient

from cointegrate.service.client.generated.results import RESULTS
from cointegrate.service.http.app import create_app
from cointegrate.service.http.negotiation import WRITERS
from cointegrate.service.operations.registry import CHUNKED, OPERATIONS
from cointegrate.service.settings import Settings

# Made by the first release, with a result of each operation, estimator and test. Never regenerate it.
STORE = Path(__file__).with_name("every_kind.sqlite")
KINDS = [
    "analyze",
    "estimate",
    "compare",
    "test",
    "calibrate",
    "screen",
    "rolling",
    "filter",
    "correlogram",
    "simulation",
    "study",
]
COLUMNS = {
    "analyze": "position method term estimate std_error t_stat p_value conf_low conf_high coverage is_finding",
    "estimate": "estimate std_error t_stat p_value conf_low conf_high",
    "compare": "position method term estimate std_error t_stat p_value conf_low conf_high",
    "test": "test statistic p_value p_value_asymptotic reject",
    "screen": "y x statistic p_value q_value beta half_life",
    "correlogram": "autocorrelation",
}


def stored(operation, kind):
    query = "SELECT id, body FROM jobs JOIN job_documents ON id = job_id WHERE operation = ? AND kind = ? ORDER BY id"
    with closing(sqlite3.connect(f"{STORE.as_uri()}?immutable=1", uri=True)) as store:
        documents = dict(store.execute(query, [operation, kind]))
    assert documents
    return documents


def holds(whole, part):
    """Whether every value in `part` stands in the same place in `whole`."""
    if isinstance(part, dict):
        return all(key in whole and holds(whole[key], value) for key, value in part.items())
    if isinstance(part, list):
        return len(whole) == len(part) and all(map(holds, whole, part))
    return whole == part


@pytest.fixture(scope="module")
def http(tmp_path_factory):
    folder = tmp_path_factory.mktemp("released")
    shutil.copyfile(STORE, folder / "jobs.sqlite")
    with TestClient(create_app(Settings(data_dir=folder))) as client:
        yield client


@pytest.mark.parametrize("operation", KINDS)
def test_results_open_in_every_format(http, operation):
    for position, (job, body) in enumerate(stored(operation, "result").items()):
        path = f"/v1/jobs/{job}/result"
        assert http.get(path).content == body
        read = (OPERATIONS | CHUNKED)[operation].response.model_validate_json(body)
        assert holds(read.model_dump(mode="json"), json.loads(body))
        for kind in WRITERS:
            if kind == "text/html" and position and operation == "filter":
                continue  # the same plots again, which are slow to draw
            response = http.get(path, headers={"Accept": kind})
            assert response.status_code == 200 and response.headers["content-type"].startswith(kind), (
                response.text
            )
            assert response.content.startswith(b"PK") or response.text.count("\n") >= 2


@pytest.mark.parametrize("operation", KINDS)
def test_results_open_in_the_client(operation):
    for position, body in enumerate(stored(operation, "result").values()):
        result = RESULTS[operation].model_validate_json(body)
        assert result.to_dict() == json.loads(body)
        assert "───" in result.summary()
        columns = list(result.to_frame())
        assert position or operation not in COLUMNS or columns == COLUMNS[operation].split()


@pytest.mark.parametrize("operation", KINDS)
def test_requests_can_be_run_again(operation):
    for body in stored(operation, "request").values():
        request = (OPERATIONS | CHUNKED)[operation].request.model_validate_json(body)
        assert holds(request.model_dump(mode="json"), json.loads(body))
