"""The chance that the combined test had of finding a relation."""

import math

import numpy as np

from cointegrate.engine.core.draws import Draws
from cointegrate.engine.core.errors import InputError
from cointegrate.engine.core.sample import Sample, Shape
from cointegrate.engine.simulation import power as engine
from cointegrate.service.operations.analyze.evidence import second_look
from cointegrate.service.operations.analyze.schema import AnalysisRequest, Power
from cointegrate.service.operations.data import finite

_BUDGET = 2.0  # estimated seconds
_MOST_DRAWS, _FEWEST_DRAWS = 300, 20


def _draws(request: AnalysisRequest, shape: Shape) -> int:
    each = engine.USUAL_STEPS * second_look(request, shape).seconds(shape)
    affordable = min(_MOST_DRAWS, int(_BUDGET / each))
    return affordable if affordable >= _FEWEST_DRAWS else 0


def power_of(request: AnalysisRequest, sample: Sample) -> Power | None:
    if not (draws := _draws(request, sample.shape)):
        return None
    try:
        with np.errstate(all="ignore"):
            test = second_look(request, sample.shape)
            found = engine.power(sample, test, request.significance, Draws(draws, request.seed))
    except InputError:
        return None
    needed = finite(found.nobs_needed)
    return Power(
        rate=found.rate,
        half_life=finite(found.half_life),
        nobs_needed=round(needed, 1 - math.floor(math.log10(needed))) if needed else None,
        detectable_half_life=finite(found.detectable_half_life),
        replications=draws,
    )
