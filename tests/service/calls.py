"""Requests and steps that the platform's tests share. `http` is a TestClient or an httpx.Client."""

import numpy as np

from cointegrate.service.jobs.queue import ChunkQueue
from cointegrate.service.jobs.runner import Runner
from cointegrate.service.jobs.runs import Runs
from cointegrate.service.operations.registry import CHUNKED
from tests.service.processes import eventually

ASYNC = {"Prefer": "respond-async"}
_DESIGN = {"name": "hansen_phillips", "nobs": 100, "sigma": 1, "theta": 0.5, "rho": 0.7}
SMALL_SIMULATION = {"designs": [_DESIGN], "methods": ["ols"], "replications": 200, "seed": 1}
LONG_SIMULATION = {
    "designs": [_DESIGN | {"nobs": 300, "rho": rho / 20} for rho in range(12)],
    "methods": ["fmols"],
    "replications": 8000,
    "seed": 1,
}


def pair(nobs=60):
    steps, noise = np.random.default_rng(0).standard_normal((2, nobs))
    income = steps.cumsum().round(6)
    return {"series": {"cons": (2 * income + noise).round(6).tolist(), "inc": income.tolist()}}


def as_csv(series):
    rows = zip(range(1900, 9999), *series.values(), strict=False)
    header = ",".join(f'"{name}"' for name in ["year", *series])
    return "\n".join([header, *(",".join(map(str, row)) for row in rows)]).encode()


def plan_of(simulation):
    return CHUNKED["simulation"].plan(CHUNKED["simulation"].request.model_validate(simulation))


def submit(http, body=SMALL_SIMULATION, route="/v1/simulations", headers=None):
    """The new job's location."""
    response = http.post(route, json=body, headers=headers)
    assert response.status_code == 202, response.text
    return response.headers["location"]


def wait_for_progress(http, job):
    eventually(lambda: http.get(job).json()["progress"]["done"])


def result_of(http, job):
    eventually(lambda: http.get(job).json()["status"] not in ("queued", "running"))
    response = http.get(f"{job}/result")
    assert response.status_code == 200, response.text
    return response.json()


def database_of(client):
    return client.app.state.runtime.jobs.database


def work_on(client, job, chunks=(0,)):
    """Do a worker's part in this process."""
    database = database_of(client)
    runner = Runner(Runs(database, ChunkQueue(database)), client.app.state.runtime.settings)
    [(run,)] = database.query("SELECT run FROM jobs WHERE id = :id", id=job.rpartition("/")[2])
    for number in chunks:
        runner.work_on(run, number)


def refused(response, status, code):
    """The problem in a response, having checked its form."""
    assert response.status_code == status, response.text
    assert response.headers["content-type"] == "application/problem+json"
    problem = response.json()
    assert (problem["status"], problem["code"]) == (status, code), problem
    return problem
