"""The three bootstraps of a threshold model. Every draw estimates β and the thresholds again, unless they are given.

| figure | drawn from |
|---|---|
| the p-value of `cointegration` | the shared null of no relation, a VAR in differences |
| the p-value of `linearity` | the linear VECM at the model's β |
| the intervals of ρ | the fitted model |
"""

from dataclasses import replace

import numpy as np

from cointegrate.engine.core.arrays import Array
from cointegrate.engine.core.deterministic import Trend
from cointegrate.engine.core.draws import Draws, Errors, PValue
from cointegrate.engine.core.sample import Sample
from cointegrate.engine.hypothesis.resampling import WildNull
from cointegrate.engine.systems.threshold.base import ModelName, Regimes, TestName, ThresholdModel
from cointegrate.engine.systems.threshold.gap_models import GapModel
from cointegrate.engine.systems.threshold.vecm import ThresholdVecm

_STREAMS = {"cointegration": 1, "linearity": 2, "intervals": 3}
_DRIFT: dict[Trend, Trend] = {
    "n": "n",
    "c": "c",
    "ct": "c",
    "ctt": "ct",
}  # the most that the changes may have
BLOCK_FLOATS, _LARGEST_BLOCK = 2**22, 128


def model_class(name: ModelName) -> type[ThresholdModel]:
    """The class that fits the model of this name."""
    return ThresholdVecm if name == "vecm" else GapModel


def _in_blocks(draws: Draws, purpose: str, model: ThresholdModel, sample: Sample) -> Draws:
    size = int(np.clip(BLOCK_FLOATS // model.floats(sample.shape), 1, _LARGEST_BLOCK))
    return replace(draws.keyed(_STREAMS[purpose]), block_size=size)


def p_value(model: ThresholdModel, sample: Sample, test: TestName, observed: float, draws: Draws) -> PValue:
    """Of the `observed` statistic, on the view of a batch of one."""
    if test == "cointegration":
        new_samples = WildNull.unrelated(sample, _DRIFT[sample.trend]).draw
    else:
        new_samples = model.linear_process(sample, model.relation(sample)).draw

    def draw(random: np.random.Generator, size: int) -> Array:
        return model.statistics(model.view(new_samples(random, size)))[test]

    return _in_blocks(draws, test, model, sample).p_value(observed, draw)


def rho_margins(model: ThresholdModel, sample: Sample, regimes: Regimes, draws: Draws, level: float) -> Array:
    """Half the length of each regime's symmetric interval. It is infinite if too many draws fail.

    It is the wider of the percentile-t interval, with White's errors, and the percentile interval. A misplaced
    threshold mixes the regimes without raising the standard error, so the first alone covers a fast regime too
    seldom: about 80% of the time in the threshold VECM.
    """
    rho, process = model.rho(sample, regimes, robust=True), model.fitted_process(sample, regimes)

    def draw(random: np.random.Generator, size: int) -> dict[str, Array]:
        drawn = model.view(process.draw(random, size))
        found = model.rho(drawn, model.regimes(drawn), robust=True)
        errors = found.estimates - rho.estimates
        return {"plain": errors, "studentised": errors / found.std_errors * rho.std_errors}

    drawn_errors = _in_blocks(draws, "intervals", model, sample).collect(draw)
    return np.asarray(np.max([Errors.of(errors).bound(level) for errors in drawn_errors.values()], axis=0))


def half_life(rho: float) -> float | None:
    """log ½/log|1 + ρ|, where the gap shrinks. It ignores the lags, and moves between regimes."""
    root = abs(1 + rho)
    return float(np.log(0.5) / np.log(root)) if 0 < root < 1 else None
