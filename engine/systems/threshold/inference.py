"""The three bootstraps of a threshold model. Every draw estimates β and the thresholds again, unless they are given.

| figure | drawn from |
|---|---|
| the p-value of `cointegration` | the shared null of no relation, a VAR in differences |
| the p-value of `linearity` | the linear VECM at the model's β |
| the intervals of ρ | the fit of the `loosened` model |
"""

from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from cointegrate.engine.core.arrays import Array
from cointegrate.engine.core.deterministic import Trend
from cointegrate.engine.core.draws import Draws, Errors, PValue, hull
from cointegrate.engine.core.errors import InputError
from cointegrate.engine.core.sample import Sample
from cointegrate.engine.core.work import block_size_within_memory
from cointegrate.engine.hypothesis.resampling import WildNull
from cointegrate.engine.systems.threshold.base import ModelName, Regimes, Speeds, TestName, ThresholdModel
from cointegrate.engine.systems.threshold.gap_models import GapModel
from cointegrate.engine.systems.threshold.vecm import ThresholdVecm

_STREAMS = {"cointegration": 1, "linearity": 2, "intervals": 3}
# The most that the changes may have, for each `trend` of the relation.
_DRIFT: dict[Trend, Trend] = {"n": "n", "c": "c", "ct": "c", "ctt": "ct"}


def model_class(name: ModelName) -> type[ThresholdModel]:
    """The class that fits the model of this name."""
    return ThresholdVecm if name == "vecm" else GapModel


def _in_blocks(draws: Draws, purpose: str, model: ThresholdModel, sample: Sample) -> Draws:
    size = block_size_within_memory(model.floats(sample.shape))
    return replace(draws.keyed(_STREAMS[purpose]), block_size=size)


def p_value(model: ThresholdModel, sample: Sample, test: TestName, draws: Draws) -> PValue:
    """For the view of a batch of one."""
    if test == "cointegration":
        new_samples = WildNull.unrelated(sample, _DRIFT[sample.trend]).draw
    else:
        new_samples = model.linear_process(sample, model.relation(sample)).draw
    model = model.for_draws(sample)
    (observed,) = model.ranked_statistic(sample, test)

    def draw(random: np.random.Generator, size: int) -> Array:
        return model.ranked_statistic(model.view(new_samples(random, size)), test)

    return _in_blocks(draws, test, model, sample).p_value(observed, draw)


@dataclass(frozen=True, slots=True)
class _Fit:
    """A model fitted to a batch of one. Its ρ̂ comes with robust standard errors."""

    model: ThresholdModel
    regimes: Regimes
    rho: Speeds

    @staticmethod
    def of(model: ThresholdModel, sample: Sample) -> "_Fit":
        regimes = model.regimes(sample)
        std_errors = model.rho(sample, regimes, robust=True).std_errors
        return _Fit(model, regimes, Speeds(model.rho(sample, regimes).estimates, std_errors))


@dataclass(frozen=True, slots=True)
class SpeedInference:
    """What is known of each regime's true speed."""

    corrected: Array  # ρ̂ of the loosened model: (regimes,)
    intervals: Array | None  # (regimes, 2), and infinite if too many draws fail. None without draws


def infer_speeds(model: ThresholdModel, sample: Sample, draws: Draws, level: float) -> SpeedInference:
    """For the view of a batch of one.

    The model's own ρ̂ can be biased, so the bootstrap is that of the `loosened` model. Its interval is stretched to
    hold the normal interval around the model's own ρ̂. In `tar` it also holds that of `kink`, which is the case of a
    threshold at the rest point: there the pull has no jump, and `tar` often misplaces the threshold.
    """
    own = loose = _Fit.of(model, sample)
    rivals = [own]
    with suppress(InputError):  # a gap with few distinct values can leave these with nothing to estimate
        loose = _Fit.of(model.loosened(sample, own.regimes), sample)
        if model.name == "tar" and not model.thresholds:
            rivals.append(_Fit.of(model.model_copy(update={"name": "kink"}), sample))
    if not draws.count:
        return SpeedInference(loose.rho.estimates[0], None)

    critical = special.ndtri((1 + level) / 2)
    centres = np.vstack([fit.rho.estimates for fit in (loose, *rivals)])
    margins = np.vstack(
        [_margins(loose, sample, draws, level), *(critical * fit.rho.std_errors for fit in rivals)]
    )
    return SpeedInference(centres[0], hull(centres, margins))


def _margins(fit: _Fit, sample: Sample, draws: Draws, level: float) -> Array:
    """Half the length of each regime's symmetric interval.

    It is the wider of the percentile-t interval and the percentile interval. A misplaced threshold mixes the regimes
    without raising the standard error, so the first alone covers a fast regime too seldom: about 80% of the time in
    the threshold VECM.
    """
    model, process = fit.model.for_draws(sample), fit.model.fitted_process(sample, fit.regimes)

    def draw(random: np.random.Generator, size: int) -> dict[str, Array]:
        drawn = model.view(process.draw(random, size))
        found = model.rho(drawn, model.regimes(drawn), robust=True)
        errors = found.estimates - fit.rho.estimates
        return {"plain": errors, "studentised": errors / found.std_errors * fit.rho.std_errors}

    drawn_errors = _in_blocks(draws, "intervals", model, sample).collect(draw)
    return np.asarray(np.max([Errors.of(errors).bound(level) for errors in drawn_errors.values()], axis=0))


def half_life(rho: float) -> float | None:
    """log ½/log|1 + ρ|, where the gap shrinks. It ignores the lags, and moves between regimes."""
    root = abs(1 + rho)
    return float(np.log(0.5) / np.log(root)) if 0 < root < 1 else None
