"""A shift in growth that is plain enough to tell the user of."""

from dataclasses import dataclass, replace

import numpy as np

from cointegrate.engine.core.arrays import BoolArray
from cointegrate.engine.core.deterministic import trend_of_changes
from cointegrate.engine.core.level_terms import net
from cointegrate.engine.core.sample import Sample
from cointegrate.engine.hypothesis.null_fit import growth_shift

_PLAIN = (
    0.02  # a p-value. The null keeps fainter shifts too, of which a warning would mostly be a false alarm.
)
_SHARE_OF_THE_STRONGEST = 0.5  # a series is named if its t-ratio is this large


@dataclass(frozen=True, slots=True)
class PlainShift:
    """The first row with the new growth, and for each series whether its growth falls or rises there."""

    row: int
    slows: BoolArray
    quickens: BoolArray


def plain_growth_shift(sample: Sample) -> PlainShift | None:
    """Of a batch of one, beyond its declared terms."""
    with np.errstate(all="ignore"):
        view = net(replace(sample, exog_enters="levels") if sample.exog else sample)
        shift = growth_shift(view, trend_of_changes(sample.trend))
    if not shift.p_value[0] < _PLAIN:
        return None
    t_ratios = shift.t_ratios[0]
    least = _SHARE_OF_THE_STRONGEST * np.abs(t_ratios).max()
    return PlainShift(int(shift.row[0]), t_ratios <= -least, t_ratios >= least)
