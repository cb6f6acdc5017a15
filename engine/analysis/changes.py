"""How the analysis looks for breaks: shifts of the level and of the slopes, as one family."""

import math
from contextlib import suppress
from dataclasses import dataclass

from cointegrate.engine.breaks import bootstrap
from cointegrate.engine.breaks.model import Layout, Model, partition
from cointegrate.engine.core.arrays import IntArray
from cointegrate.engine.core.draws import Draws
from cointegrate.engine.core.errors import InputError
from cointegrate.engine.core.lags import Criterion
from cointegrate.engine.core.level_terms import net
from cointegrate.engine.core.sample import Sample

LAYOUTS = (Layout("level"), Layout("regime"))


@dataclass(frozen=True, slots=True)
class Breaks:
    """The breaks in a relation, if any."""

    p_value: float  # of no break, against either shift
    model: Model
    dates: IntArray  # (count,)


def models_of(sample: Sample, lags: int | Criterion = "bic") -> list[Model]:
    """The `level` model, and the `regime` one with the same lags if the sample can bear it."""
    models = [Model.of(sample, LAYOUTS[0], lags)]
    with suppress(InputError):
        models.append(Model.of(sample, LAYOUTS[1], models[0].lags))
    return models


def relation_with_breaks(models: list[Model], sample: Sample, draws: Draws) -> float:
    """The p-value of no cointegration against a relation with at least one break of either kind."""
    return bootstrap.no_cointegration(models, sample, 1, draws).value


def find_breaks(models: list[Model], sample: Sample, significance: float, draws: Draws) -> Breaks:
    """For series that are related. The first test covers both shifts, and later ones the shift that was chosen.

    That is `regime` if its k further coefficients lower n·log S_1 by over k·log T, as BIC asks.
    """
    view = net(sample)
    p_value = bootstrap.more_breaks(models, sample, 0, draws).value
    gains = [partition(model, view, model.search(view)[1]).lr for model in models]
    model = models[-1] if gains[-1] - gains[0] > sample.k * math.log(sample.nobs) else models[0]
    count = 0
    if p_value <= significance:
        further = (bootstrap.more_breaks([model], sample, m, draws).value for m in range(1, model.most_breaks))
        count = 1 + bootstrap.first_kept(further, significance)
    return Breaks(p_value, model, model.search(view)[count][0])
