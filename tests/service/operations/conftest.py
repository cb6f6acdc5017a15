import pytest

from cointegrate.service.operations.analyze import estimates, sensitivity


@pytest.fixture(autouse=True)
def _few_draws_beside_the_verdict(monkeypatch):
    """Calibration and sensitivity are most of an analysis. They still run, but few tests look at their figures.

    A test that does calls `monkeypatch.undo()`.
    """
    planned = estimates._calibration

    def at_most_20(methods, shape):
        first, replications = planned(methods, shape)
        return first, min(replications, 20)

    monkeypatch.setattr(estimates, "_calibration", at_most_20)
    monkeypatch.setattr(sensitivity, "_GAP_DRAWS", 200)
