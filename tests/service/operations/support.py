"""Requests for the analysis routes."""

import numpy as np

from tests.engine.samples import draw


def relation(seed=0, nobs=120, k=2, **options):
    """Series y, x1, ..., xk with y = Σx + 3 + u."""
    y, x, _ = draw(seed, nobs, k, **options)
    return {"y": y[0].tolist()} | {f"x{j + 1}": x[0, j].tolist() for j in range(k)}


def walks(seed=0, nobs=120, count=2):
    paths = np.random.default_rng(seed).normal(size=(count, nobs)).cumsum(axis=1)
    return {f"s{i}": path.tolist() for i, path in enumerate(paths)}


def quarters(count, first_year=1990):
    return [f"{first_year + i // 4}Q{i % 4 + 1}" for i in range(count)]


def answer(client, route, **body):
    response = client.post(f"/v1/{route}", json=body)
    assert response.status_code == 200, response.text
    return response.json()


def refusal(client, route, **body):
    response = client.post(f"/v1/{route}", json=body)
    assert response.status_code == 422, response.text
    return response.json()


def codes(result):
    return {warning["code"] for warning in result["warnings"]}
