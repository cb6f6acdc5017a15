"""The warnings of a screen."""

from collections.abc import Iterator, Sequence
from itertools import compress

from cointegrate.engine.core.arrays import IntArray
from cointegrate.engine.core.columns import Columns
from cointegrate.engine.core.errors import Note
from cointegrate.engine.core.rank import listed
from cointegrate.engine.screen.pairs import Pairs
from cointegrate.engine.screen.ranking import Suspects, volatile
from cointegrate.service.operations.cautions import frozen_note, growth_notes, order_notes, season_notes
from cointegrate.service.operations.screen.schema import Pair
from cointegrate.service.operations.screen.selection import Selection

_MOST_SEASONS_CHECKED = 12
_FAR, _PASSES = 2, 0.05


def series_notes(chosen: Selection, found: Suspects, shown: IntArray) -> Iterator[Note]:
    names = chosen.frame.names[: chosen.count]
    if found.frozen.any():
        yield frozen_note(list(compress(names, found.frozen)))
    yield from order_notes(names, ["I(0)" if each else "unclear" for each in found.stationary])
    if found.noisy.any():
        message = (
            f"The changes of {listed(list(compress(names, found.noisy)))} tend to reverse, as with noise on a "
            "walk, which makes the shared p-values too small. Check `p_value_bootstrap`, or use a `holdout`."
        )
        yield Note("unsafe_p_value", message)
    shown = shown[:_MOST_SEASONS_CHECKED]
    levels = Columns(tuple(names[i] for i in shown), chosen.frame.values[None, shown])
    yield from season_notes(chosen.model, levels, chosen.frame)
    if levels.names:
        yield from growth_notes(chosen.model.with_levels(levels), chosen.frame)


def volatility_notes(chosen: Selection, discoveries: Pairs) -> Iterator[Note]:
    """For a screen that does not weight its rows."""
    if names := [chosen.frame.names[i] for i in volatile(discoveries)]:
        message = (
            f"The volatility of {listed(names)} shifts, which the shared null does not allow for, so many "
            "discoveries may be false. Screen with `engle_granger` and `weighted`, which are the defaults."
        )
        yield Note("unsafe_p_value", message)


def moved_notes(pairs: Sequence[Pair]) -> list[Note]:
    """The holdout's test fits the mean again, so it passes a spread that has settled somewhere else."""
    moved = [
        f"{pair.y} with {pair.x}"
        for pair in pairs
        if abs(pair.z_score_holdout or 0) > _FAR and (pair.holdout_p_value or 1) <= _PASSES
    ]
    message = (
        f"On the rows held out, these spreads revert to a new mean, over {_FAR} deviations from the old: "
        f"{listed(moved)}. A trade that waited for the old mean might never close."
    )
    return [Note("spread_moved", message)] if moved else []
