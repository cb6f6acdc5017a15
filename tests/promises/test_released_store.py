"""What any release stored opens, whole, in every format."""

import json
import shutil
import sqlite3
from contextlib import ExitStack, closing

import pytest
from fastapi.testclient import TestClient

from cointegrate.service.client.generated.results import RESULTS
from cointegrate.service.http.app import create_app
from cointegrate.service.http.negotiation import WRITERS
from cointegrate.service.operations.registry import CHUNKED, OPERATIONS
from cointegrate.service.settings import Settings
from tests.promises.releases import RELEASES, frozen, openapi_of, store_of


def rows(release, query, *values):
    with closing(sqlite3.connect(f"{store_of(release).as_uri()}?immutable=1", uri=True)) as store:
        return store.execute(query, values).fetchall()


def operations_of(release):
    return [name for (name,) in rows(release, "SELECT DISTINCT operation FROM jobs ORDER BY operation")]


def stored(release, operation, kind):
    query = "SELECT id, body FROM jobs JOIN job_documents ON id = job_id WHERE operation = ? AND kind = ? ORDER BY id"
    documents = dict(rows(release, query, operation, kind))
    assert documents
    return documents


every_kind = pytest.mark.parametrize(
    ("release", "operation"), [(release, name) for release in RELEASES for name in operations_of(release)]
)


def holds(whole, part):
    """Whether every value in `part` stands in the same place in `whole`."""
    if isinstance(part, dict):
        return all(key in whole and holds(whole[key], value) for key, value in part.items())
    if isinstance(part, list):
        return len(whole) == len(part) and all(map(holds, whole, part))
    return whole == part


@pytest.fixture(scope="module")
def services(tmp_path_factory):
    """Today's app on a copy of each release's store."""
    with ExitStack() as stack:
        clients = {}
        for release in RELEASES:
            folder = tmp_path_factory.mktemp("released")
            shutil.copyfile(store_of(release), folder / "jobs.sqlite")
            clients[release] = stack.enter_context(TestClient(create_app(Settings(data_dir=folder))))
        yield clients


@pytest.mark.parametrize("release", RELEASES)
def test_the_store_holds_every_operation_of_its_release(release):
    routes = [path for path, methods in openapi_of(release)["paths"].items() if "post" in methods]
    names = {path.removeprefix("/v1/") for path in routes} - {"tables", "jobs/{id}/cancel"}
    as_stored = {"simulations": "simulation", "studies/{name}": "study"}
    assert set(operations_of(release)) == {as_stored.get(name, name) for name in names}


@every_kind
def test_results_open_in_every_format(services, release, operation):
    http = services[release]
    for position, (job, body) in enumerate(stored(release, operation, "result").items()):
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


@every_kind
def test_results_open_in_the_client(release, operation):
    promised = frozen(release, "columns").get(operation, [])
    for position, body in enumerate(stored(release, operation, "result").values()):
        result = RESULTS[operation].model_validate_json(body)
        assert result.to_dict() == json.loads(body)
        assert "───" in result.summary()
        columns = list(map(str, result.to_frame()))
        if position == 0:  # like fields, columns may be added
            assert [name for name in columns if name in promised] == promised


@every_kind
def test_requests_can_be_run_again(release, operation):
    for body in stored(release, operation, "request").values():
        request = (OPERATIONS | CHUNKED)[operation].request.model_validate_json(body)
        assert holds(request.model_dump(mode="json"), json.loads(body))
