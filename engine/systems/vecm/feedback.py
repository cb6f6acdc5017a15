"""Whether `restricted_exog` adjusts to the relations, which the model takes it not to do."""

from dataclasses import replace

from cointegrate.engine.core.columns import join
from cointegrate.engine.core.draws import Draws
from cointegrate.engine.core.errors import InputError
from cointegrate.engine.core.sample import Sample
from cointegrate.engine.systems.vecm.hypotheses import ChiSquare, weak_exogeneity
from cointegrate.engine.systems.vecm.model import Model


def feedback(sample: Sample, model: Model, rank: int, draws: Draws) -> dict[str, ChiSquare]:
    """Weak exogeneity in the system that has these series among its variables, if the sample can bear that.

    A regression on the model's own relations would have little power, since feedback biases them so as to hide it.
    """
    names = model.specification.restricted_exog
    if not names or not rank:
        return {}
    options = model.specification.model_copy(update={"restricted_exog": (), "lags": model.solution.lags})
    try:
        whole = Model.of(replace(sample, x=join([sample.x, sample.named(names, "restricted_exog")])), options)
    except InputError:
        return {}
    return {name: weak_exogeneity(whole, rank, row, draws) for row, name in enumerate(names, model.width)}
