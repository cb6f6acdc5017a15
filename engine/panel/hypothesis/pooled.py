"""Statistics that are functions of the means of the units' terms, and their limits as N grows."""

import json
from functools import cache
from pathlib import Path
from typing import ClassVar

import numpy as np

from cointegrate.engine.core.sample import Sample
from cointegrate.engine.panel.data import Figures, Panel
from cointegrate.engine.panel.hypothesis.base import ChosenLags, PanelOutcome, Published

MOMENTS_FILE = Path(__file__).with_name("moments.json")  # written by benchmarks/panel_moments.py


@cache
def _moments() -> dict[str, dict[str, list[float]]]:
    """(μ, v) of each statistic, under keys such as "pedroni c 1"."""
    table: dict[str, dict[str, list[float]]] = json.loads(MOMENTS_FILE.read_text())
    return table


class PooledTest(ChosenLags):
    """Each statistic is f(mean terms), times √N if it is among `scaled`. √N(f − μ) tends to N(0, v)."""

    name: str

    scaled: ClassVar[tuple[str, ...]]

    def terms(self, sample: Sample) -> Figures:
        """Each unit's terms, among them its `statistic` and `lags`."""
        raise NotImplementedError

    def pool(self, means: Figures) -> Figures:
        """f: the statistics from the means over units of the `terms`, each (replications,)."""
        raise NotImplementedError

    def moments(self, panel: Panel) -> dict[str, list[float]]:
        """(μ, v) of each statistic for this trend and k, or nothing where none were simulated."""
        return _moments().get(f"{self.name} {panel.trend} {panel.k}", {})

    def compute(self, panel: Panel) -> PanelOutcome:
        """Average the units' terms with equal weights, pool them and scale the result."""
        terms = panel.by_sample(self.terms)
        pooled = self.pool({name: values.mean(axis=1) for name, values in terms.items()})
        statistics = {name: value * self._scale(name, panel) for name, value in pooled.items()}
        return PanelOutcome(statistics, {name: terms[name] for name in ("statistic", "lags")})

    def published(self, panel: Panel, outcome: PanelOutcome) -> dict[str, Published]:
        """z = (f − μ)√(N/v), for each statistic whose moments are known."""
        published = {}
        for name, (mean, variance) in self.moments(panel).items():
            value = outcome.statistics[name][0] / self._scale(name, panel)
            z = float((value - mean) * np.sqrt(panel.count / variance))
            published[name] = Published.normal(z, self.tail(name))
        return published

    def _scale(self, statistic: str, panel: Panel) -> float:
        return float(np.sqrt(panel.count)) if statistic in self.scaled else 1.0
