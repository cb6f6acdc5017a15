"""Which series the relations can be solved for."""

import numpy as np
from scipy import linalg

from cointegrate.engine.core.columns import Columns
from cointegrate.engine.core.relations import unrestricted
from cointegrate.engine.core.sample import Sample
from cointegrate.engine.systems.vecm.fit import FittedVecm
from cointegrate.engine.systems.vecm.model import Model, Specification

_PLAIN = 3.5  # a t-ratio, well above 2 since the large-sample errors of β are too small


def led_by(sample: Sample, left: list[int]) -> Sample:
    """With these series first. Both groups keep their order."""
    levels = sample.levels
    order = sorted(range(levels.width), key=lambda i: i not in left)
    levels = Columns(tuple(levels.names[i] for i in order), levels.values[:, order])
    return sample.with_levels(levels)


def left_sides(sample: Sample, specification: Specification, rank: int) -> list[int]:
    """The earliest `rank` series whose block of β is plainly regular; any other block gives meaningless slopes.

    Pivoting finds one such block. An earlier series then takes over a relation in which it plainly has a part.
    """
    model = Model.of(sample, specification)
    scales = model.system.levels.diff().values[0].std(axis=1, keepdims=True)
    span = linalg.orth(unrestricted(model.solution, rank).beta[0, model.inside :] * scales)
    left = sorted(linalg.qr(span.T, pivoting=True)[2][:rank].tolist())
    for series in range(model.width):
        if series in left or series > left[-1]:
            continue
        fitted = FittedVecm.at(Model.of(led_by(sample, left), specification), rank)
        row = model.inside + rank + series - sum(each < series for each in left)
        ratios = np.abs(fitted.beta[row] / fitted.beta_std_errors[row]) * (np.array(left) > series)
        if ratios.max() > _PLAIN:
            left[ratios.argmax()] = series
            left.sort()
    return left
