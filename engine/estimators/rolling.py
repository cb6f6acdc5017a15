"""Any estimator on moving or growing windows. Each window sees its own rows and no others."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from cointegrate.engine.core.arrays import Array, IntArray
from cointegrate.engine.core.columns import Columns
from cointegrate.engine.core.errors import Note
from cointegrate.engine.core.parallel import parallel_map
from cointegrate.engine.core.sample import Sample
from cointegrate.engine.core.work import block_size
from cointegrate.engine.estimators import inference
from cointegrate.engine.estimators.base import Estimator


@dataclass(frozen=True, slots=True)
class Paths:
    """One row for each window, NaN where the method failed."""

    starts: IntArray
    stops: IntArray
    names: tuple[str, ...]  # x, then D
    figures: Array  # (windows, parameters, 4): estimate, standard error and the ends of the interval
    choices: dict[str, list[Any]]  # automatic options by their path, such as lrv/bandwidth
    notes: tuple[Note, ...]


def windows(sample: Sample, starts: IntArray, length: int) -> Sample:
    """Stretches of a single sample as a batch. Trends restart in each; seasonals keep their phase."""

    def cut(values: Array) -> Array:
        return np.ascontiguousarray(sliding_window_view(values[0], length, axis=-1).swapaxes(0, -2)[starts])

    y, x, dummies = (
        Columns(block.names, cut(block.values)) for block in (sample.y, sample.x, sample.dummies)
    )
    instruments = {name: cut(values) for name, values in sample.instruments.items()}
    exog, clock = dummies if dummies.names else None, None
    if sample.clock is not None:
        clock = sliding_window_view(sample.clock[0], length)[starts] - sample.clock[0, starts, None]
    return Sample(y, x, sample.trend, None, exog, instruments, sample.periods_per_year, clock)


def _flat(choices: Mapping[str, Any], size: int, prefix: str = "") -> Iterator[tuple[str, list[Any]]]:
    for name, choice in choices.items():
        if isinstance(choice, Mapping):
            yield from _flat(choice, size, f"{prefix}{name}/")
        else:
            yield prefix + name, choice.tolist() if isinstance(choice, np.ndarray) else [choice] * size


def roll(sample: Sample, method: Estimator, window: int, step: int, expanding: bool, level: float) -> Paths:
    """Moving windows run as batches. Growing ones differ in length, so each is a batch of its own."""
    stops = np.arange(window, sample.nobs + 1, step)
    starts = np.zeros_like(stops) if expanding else stops - window
    size = 1 if expanding else block_size(window)

    def run(first: int) -> Paths:
        part = slice(first, first + size)
        batch = windows(sample, starts[part], int(stops[first] - starts[first]))
        fit = inference.estimate(batch, method)
        ends = inference.hull(inference.confidence_sets(fit, level))
        figures = np.concatenate([np.stack([fit.params, fit.std_errors()], axis=2), ends], axis=2)
        figures[np.isnan(fit.params)] = np.nan
        names = batch.x.names + fit.terms(batch).names
        return Paths(starts, stops, names, figures, dict(_flat(fit.choices, batch.size)), fit.notes)

    with np.errstate(all="ignore"):
        parts = parallel_map(run, range(0, len(stops), size))
    choices = {name: [value for part in parts for value in part.choices[name]] for name in parts[0].choices}
    return replace(parts[0], figures=np.concatenate([part.figures for part in parts]), choices=choices)
