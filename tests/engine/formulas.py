"""Textbook formulas for one sample, which several tests compare the engine with."""

import numpy as np


def assert_close(ours, theirs, rtol=1e-7):
    np.testing.assert_allclose(ours, np.asarray(theirs), rtol=rtol)


def long_run(e, weights=(1, 0.8, 0.6, 0.4, 0.2)):
    """Ω and the one-sided Δ of the columns of e. The default weights are Bartlett's at a bandwidth of 5."""
    delta = sum(w * e[: len(e) - j].T @ e[j:] for j, w in enumerate(weights)) / len(e)
    return delta + delta.T - e.T @ e / len(e), delta


def two_stage(outcome, regressors, instruments):
    """The two-stage least-squares coefficients, and (X'PX)⁻¹."""
    projected = instruments @ np.linalg.lstsq(instruments, regressors)[0]
    bread = np.linalg.inv(projected.T @ projected)
    return np.linalg.solve(projected.T @ projected, projected.T @ outcome), bread
