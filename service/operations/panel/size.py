"""How large a panel request is."""

from collections.abc import Sequence
from dataclasses import asdict, replace

from cointegrate.engine.panel.data import UnitShape
from cointegrate.engine.panel.estimators.base import PanelEstimator
from cointegrate.engine.panel.hypothesis.base import PanelTest
from cointegrate.engine.panel.hypothesis.inference import total_seconds
from cointegrate.service.operations.base import Size
from cointegrate.service.operations.costs import Work, regressions, size_of
from cointegrate.service.operations.panel.data import PanelFields
from cointegrate.service.operations.prepare import shape_of

_BLOCK_VALUES = 2**26  # a few copies of the largest block of bootstrap draws


def panel_size(
    data: PanelFields, methods: Sequence[PanelEstimator] = (), tests: Sequence[PanelTest] = ()
) -> Size:
    """Every unit counts as one of the mean length. A test may also lay out the grid of units by periods."""
    rows, count = shape_of(data), len(data.units.distinct) or 1
    unit = UnitShape(**asdict(replace(rows, nobs=-(-rows.nobs // count))), seasonal=data.seasonal)
    seconds = sum(method.seconds(unit, count) for method in methods)
    for test in tests:
        seconds += total_seconds(test, replace(unit, regressors=0) if test.single_series else unit, count)
    columns = max([method.columns(unit) for method in methods] + [test.columns(unit) for test in tests])
    work = Work(seconds, count * regressions(unit, columns).values)
    kept = _BLOCK_VALUES + 4 * count * (len(data.index.distinct) if data.index else 0) if tests else 0
    terms = unit.regressors + 1 + sum(method.columns(unit) for method in methods) / 2
    return size_of(rows, work, kept=kept, listed=int(10 * count * terms))
