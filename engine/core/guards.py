"""The checks that a caller's sample passes before any method sees it."""

from dataclasses import replace
from itertools import compress

import numpy as np

from cointegrate.engine.core.arrays import Array, BoolArray
from cointegrate.engine.core.columns import Columns, join, names_of
from cointegrate.engine.core.deterministic import polynomial
from cointegrate.engine.core.errors import InputError, Note
from cointegrate.engine.core.linalg import qr_factor
from cointegrate.engine.core.rank import checked_inverse, first_dependent_of, listed
from cointegrate.engine.core.sample import Sample

SMALL_SAMPLE = 40
# Fourth powers of ratios of such numbers still fit a double.
LARGEST, SMALLEST = 1e50, 1e-50


def out_of_range(values: Array) -> BoolArray:
    """Which series (along the last axis) are too large or too small to compute with."""
    size = np.abs(values).max(axis=-1)
    return np.asarray((size > LARGEST) | ((size > 0) & (size < SMALLEST)))


def check_range(names: tuple[str, ...], values: Array) -> None:
    """Refuse, by name, the rows of a (series, time) array that are `out_of_range`."""
    if any(faulty := out_of_range(values).tolist()):
        culprits = list(compress(names, faulty))
        detail = f"The size of {listed(culprits)} lies outside {SMALLEST:g} to {LARGEST:g}. Change the units."
        raise InputError("out_of_range", detail, "series")


def lack_variation(values: Array) -> BoolArray:
    """Which rows of a (series, time) array are constant or exact straight lines."""
    nobs = values.shape[1]
    return first_dependent_of([polynomial("ct", nobs), Columns(("",), values[:, None])], nobs) >= 0


def check_length(sample: Sample, spare: int = 0) -> None:
    """Refuse a sample that is too short for its terms, its x and `spare` more regressors."""
    needed = max(sample.shape.deterministic, 2) + sample.k + spare + 4
    if sample.nobs < needed:
        detail = f"There are {sample.nobs} usable observations, and this model needs at least {needed}."
        raise InputError("too_few_observations", detail, "series")


def _terms_to_try(sample: Sample) -> list[Columns]:
    """A relation that is exact up to a line is degenerate in the differences, whatever `trend` says."""
    line = polynomial("ct", sample.nobs)
    if sample.trend == "ctt" or sample.dummies.names or sample.clock is not None:
        return [replace(sample.deterministic, optional=False), line]
    return [line]


def would_be_refused(sample: Sample) -> BoolArray:
    """For each replication, whether `check_sample` would refuse its y and x."""
    faulty = out_of_range(sample.y.values).any(axis=1) | out_of_range(sample.x.values).any(axis=1)
    for terms in _terms_to_try(sample):
        faulty |= first_dependent_of([terms, sample.x, sample.y], sample.nobs) >= 0
    return np.asarray(faulty)


def check_sample(sample: Sample, spare: int = 0) -> list[Note]:
    """Refuse a sample that is too short, out of range, without variation, collinear or fitted exactly.

    `spare` counts regressors that are still to come.
    """
    check_length(sample, spare)
    nobs, levels = sample.nobs, join([sample.x, sample.y])
    check_range(levels.names, levels.values[0])
    if sample.exog:
        check_range(sample.exog.names, sample.exog.values[0])
    for name, values in sample.instruments.items():
        check_range((name,), values)
    try:
        for terms in _terms_to_try(sample):
            blocks = [terms, levels]
            checked_inverse(qr_factor(blocks, (0, nobs)), names_of(blocks), True, outcomes=1)
    except InputError:
        if culprits := list(compress(levels.names, lack_variation(levels.values[0]))):
            detail = f"{listed(culprits)}: constant or an exact straight line, with no random variation. "
            detail += "Leave it out; `trend` adds such terms."
            raise InputError("no_variation", detail, "series") from None
        raise
    return size_notes(nobs)


def size_notes(nobs: int) -> list[Note]:
    """A warning if there are fewer than SMALL_SAMPLE observations."""
    message = f"With only {nobs} observations, automatic lags are capped and all inference is fragile."
    return [Note("small_sample", message)] if nobs < SMALL_SAMPLE else []
