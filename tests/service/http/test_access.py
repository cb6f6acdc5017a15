import logging

import pytest

from cointegrate.service.logs import JsonFormatter
from tests.service.calls import pair, refused, submit

ALICE, BOB = {"Authorization": "Bearer alice-key"}, {"Authorization": "bearer bob-key"}


@pytest.fixture
def keyed(make_client, monkeypatch):
    monkeypatch.setenv("COINTEGRATE_API_KEYS", "alice-key, bob-key,")
    return make_client()


def test_every_route_but_the_probes_needs_a_key(keyed):
    for path, methods in keyed.get("/openapi.json").json()["paths"].items():
        for method in methods:
            assert keyed.request(method, path).status_code == (200 if path in ("/health", "/ready") else 401)


def test_only_a_whole_bearer_key_is_accepted(keyed):
    for wrong in (b"Bearer", b"Bearer alice", b"Bearer alice-key2", b"Basic alice-key", b"Bearer \xe9"):
        response = keyed.post("/v1/estimate", json=pair(), headers={"Authorization": wrong})
        refused(response, 401, "unauthorized")
        assert response.headers["www-authenticate"] == "Bearer"
    assert keyed.post("/v1/estimate", json=pair(), headers=BOB).status_code == 200


def test_a_job_is_visible_only_to_its_own_key(keyed):
    same_key = {"Idempotency-Key": "1"}
    job, other = submit(keyed, headers=ALICE | same_key), submit(keyed, headers=BOB | same_key)
    for method, tail in [
        ("GET", ""),
        ("GET", "/result"),
        ("GET", "/events"),
        ("POST", "/cancel"),
        ("DELETE", ""),
    ]:
        refused(keyed.request(method, job + tail, headers=BOB), 404, "job_not_found")
    assert [f"/v1/jobs/{listed['id']}" for listed in keyed.get("/v1/jobs", headers=BOB).json()["jobs"]] == [
        other
    ]
    assert keyed.get(job, headers=ALICE).json()["status"] == "queued"


def test_keys_are_neither_stored_nor_logged(keyed, tmp_path, caplog):
    caplog.handler.setFormatter(JsonFormatter())
    with caplog.at_level(logging.DEBUG, "cointegrate"):
        job = submit(keyed, headers=ALICE).rpartition("/")[2]
    stored = b"".join(file.read_bytes() for file in tmp_path.iterdir()).decode("latin-1")
    for record in (stored, caplog.text):
        assert job in record
        assert "alice-key" not in record


def test_cors_is_off_unless_configured(client, make_client):
    origin = {"Origin": "https://desk.example"}
    assert "access-control-allow-origin" not in client.get("/health", headers=origin).headers
    allowing = make_client(cors_origins="https://desk.example", api_keys="key")
    asking = {
        "Access-Control-Request-Method": "POST",
        "Access-Control-Request-Headers": "authorization,prefer",
    }
    assert allowing.options("/v1/estimate", headers=origin | asking).status_code == 200
    assert allowing.get("/v1/jobs", headers=origin).headers["access-control-allow-origin"] == origin["Origin"]
    foreign = allowing.get("/health", headers={"Origin": "https://other.example"})
    assert "access-control-allow-origin" not in foreign.headers


@pytest.mark.parametrize(
    ("settings", "words"), [({"host": "0.0.0.0"}, "--no-auth"), ({"threads": "many"}, "COINTEGRATE_THREADS")]
)
def test_serve_refuses_unsafe_or_unusable_settings(launch, settings, words):
    service = launch("serve", **settings)
    assert service.process.wait(60) == 2
    assert words in service.log_file.read_text()
    assert "Traceback" not in service.log_file.read_text()
