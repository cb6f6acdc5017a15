"""The weights of the rows."""

import numpy as np
import pytest

from cointegrate.engine.core.columns import Columns
from cointegrate.engine.core.deterministic import polynomial
from cointegrate.engine.core.volatility import row_scales


def scales_of(changes):
    return row_scales(Columns(("a", "b"), changes, 1), polynomial("c", changes.shape[2] + 1))[:, 0]


def test_they_undo_a_shift_in_volatility_whatever_the_units():
    changes = np.random.default_rng(0).normal(size=(50, 2, 300)) * np.where(np.arange(300) < 200, 1, 4)
    scales = scales_of(changes)
    assert np.median(scales[:, :150]) / np.median(scales[:, 230:]) == pytest.approx(4, rel=0.15)
    assert scales_of(np.array([[1e6, 1], [0, -1e-3]]) @ changes + 5) == pytest.approx(scales, rel=1e-6)


def test_rows_of_constant_volatility_mostly_count_alike():
    scales = scales_of(np.random.default_rng(1).normal(size=(200, 2, 200)))
    assert (scales == 1).all(axis=1).mean() > 0.75
