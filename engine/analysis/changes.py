"""How the analysis looks for breaks: shifts of the level and of the slopes, as one family."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from cointegrate.engine.breaks import bootstrap
from cointegrate.engine.breaks.model import Layout, Model, partition
from cointegrate.engine.core.arrays import IntArray
from cointegrate.engine.core.draws import Draws, PValue
from cointegrate.engine.core.errors import InputError
from cointegrate.engine.core.lags import Criterion
from cointegrate.engine.core.level_terms import net
from cointegrate.engine.core.sample import Sample

LAYOUTS = (Layout("level"), Layout("regime"))


@dataclass(frozen=True, slots=True)
class Breaks:
    """The breaks in a relation, if any."""

    test: PValue  # of no break, against either shift
    model: Model
    dates: IntArray  # (count,)


def models_of(sample: Sample, lags: int | Criterion = "bic") -> list[Model]:
    """The `level` model, and the `regime` one with the same lags if the sample can bear it."""
    models = [Model.of(sample, LAYOUTS[0], lags)]
    with suppress(InputError):
        models.append(Model.of(sample, LAYOUTS[1], models[0].lags))
    return models


def relation_with_breaks(models: list[Model], sample: Sample, draws: Draws) -> PValue:
    """The p-value of no cointegration against a relation with at least one break of either kind."""
    return bootstrap.no_cointegration(models, sample, 1, draws)


def _changes_slope(level: Model, regime: Model, view: Sample) -> bool:
    """Whether the `regime` shift beats the `level` one by BIC on the error regression, n·log S_m + K·log T.

    It must do so with one break each, and with the best number of each. The first alone takes two shifts of the
    level for a change of slope in one sample out of seven.
    """
    scores = []
    for model, per_break in ((level, 2), (regime, 2 + view.k)):  # a date, a constant and any slopes
        gains = np.array([partition(model, view, dates).lr for dates in model.search(view)[1:]])
        scores.append(gains - per_break * np.arange(1, len(gains) + 1) * np.log(view.nobs))
    return bool(scores[1][0] > scores[0][0] and scores[1].max() > scores[0].max())


def find_breaks(models: list[Model], sample: Sample, significance: float, draws: Draws) -> Breaks:
    """For series that are related. The first test covers both shifts, and later ones the shift that was chosen."""
    test = bootstrap.more_breaks(models, sample, 0, draws)
    if not test.value <= significance:
        return Breaks(test, models[0], np.zeros(0, np.int64))
    view = net(sample)
    model = models[1] if len(models) > 1 and _changes_slope(models[0], models[1], view) else models[0]
    further = (bootstrap.more_breaks([model], sample, m, draws).value for m in range(1, model.most_breaks))
    count = 1 + bootstrap.first_kept(further, significance)
    return Breaks(test, model, model.search(view)[count][0])
