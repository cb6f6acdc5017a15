"""What the routes say of filters and of the statistics in a simulation."""

import numpy as np
import pytest

from cointegrate.service.operations.loading import outline_of
from cointegrate.service.operations.registry import CHUNKED
from tests.service.operations.support import answer, walks


def simulated(**body):
    operation = CHUNKED["simulation"]
    request = operation.request.model_validate(body | {"replications": 400})
    return operation.combine(request, lambda index: operation.run_chunk(request, index))


@pytest.mark.parametrize(("name", "period"), [("hp", 39.7), ("baxter_king", 32), ("hamilton", None)])
def test_a_filter_reports_its_cutoff(client, name, period):
    found = answer(client, "filter", series=walks(count=1), filter=name)["cutoff_period"]
    assert found == {"s0": period and pytest.approx(period, abs=0.05)}


def test_a_simulation_gives_the_density_of_a_test_statistic():
    result = simulated(
        designs=["kremers"], tests=[{"name": "iv_ecm", "m": 4, "lags": 0, "beta": [1], "draws": 200}]
    )
    summary = result.cells[0].tests[0]
    grid, heights = np.array(summary.density.t), np.array(summary.density.density)
    below = np.cumsum(heights) * (grid[1] - grid[0])
    assert [below[-1], np.interp(summary.quantiles["0.5"], grid, below)] == pytest.approx([1, 0.5], abs=0.05)
    assert outline_of(result).sections[0].title == "Densities of the test statistics"


def test_a_simulation_warns_when_the_instrument_is_x_itself():
    result = simulated(designs=["phillips_loretan"], methods=[{"name": "filter_iv", "filter": "local_level"}])
    assert [note.code for note in result.warnings] == ["instrument_is_x"]
