"""Any estimator on moving or growing windows. Each window sees its own rows and no others."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from cointegrate.engine.core.arrays import Array, IntArray
from cointegrate.engine.core.columns import Columns
from cointegrate.engine.core.deterministic import lasting
from cointegrate.engine.core.errors import Note
from cointegrate.engine.core.parallel import parallel_map
from cointegrate.engine.core.sample import Sample
from cointegrate.engine.core.work import block_size
from cointegrate.engine.estimators import inference
from cointegrate.engine.estimators.base import Estimator, Fit

_LONG = 20_000  # rows from which a single fit is taken to spend enough time in kernels for threads to help


@dataclass(frozen=True, slots=True)
class Paths:
    """One row for each window, NaN where the method failed or a dummy was left out."""

    starts: IntArray
    stops: IntArray
    names: tuple[str, ...]  # x, then D
    figures: Array  # (windows, parameters, 4): estimate, standard error and the ends of the interval
    z_scores: Array  # of the row after each window
    choices: dict[str, list[Any]]  # automatic options by their path, such as lrv/bandwidth
    notes: tuple[Note, ...]


def windows(sample: Sample, starts: IntArray, length: int) -> Sample:
    """Stretches of a single sample as a batch. Trends restart in each; seasonals keep their phase."""

    def cut(values: Array) -> Array:
        return np.ascontiguousarray(sliding_window_view(values[0], length, axis=-1).swapaxes(0, -2)[starts])

    def part(block: Columns | None) -> Columns | None:
        return block and Columns(block.names, cut(block.values))

    def of_rows(values: IntArray) -> IntArray:
        return np.asarray(sliding_window_view(values[0], length)[starts])

    clock = None if sample.clock is None else of_rows(sample.clock) - sample.clock[0, starts, None]
    phases = sample.periods if sample.phases is None else sample.phases
    return replace(
        sample,
        y=Columns(sample.y.names, cut(sample.y.values)),
        x=Columns(sample.x.names, cut(sample.x.values)),
        exog=part(sample.exog),
        events=part(sample.events),
        instruments={name: cut(values) for name, values in sample.instruments.items()},
        clock=clock if clock is not None and (clock[:, -1] >= length).any() else None,
        phases=of_rows(phases) if sample.seasonal else None,
        strict=False,
    )


def _z_scores(sample: Sample, starts: IntArray, length: int, fit: Fit) -> Array:
    """y − β'x − γ'D on the row after each window, over the standard deviation of the same on the window's rows.

    The `fit` is that of the windows, so nothing later enters. The divisor of the variance is `length`. The score is
    NaN where no row follows.
    """
    scores, has_next = np.full(len(starts), np.nan), starts + length < sample.nobs
    if has_next.any():
        longer = windows(sample, starts[has_next], length + 1)
        gaps = replace(fit, params=fit.params[has_next]).residuals(longer).values[:, 0]
        scores[has_next] = gaps[:, -1] / gaps[:, :-1].std(axis=1)
    return scores


def _kinds(batch: Sample) -> IntArray:
    """A label for each window, shared by those that agree on which terms last and on whether there is a gap."""
    if not (batch.exog or batch.events) and batch.clock is None:
        return np.zeros(batch.size, int)
    traits = np.zeros((batch.size, batch.dummies.width + 1), bool)
    traits[:, 0] = batch.periods[:, -1] >= batch.nobs
    traits[:, 1:] = lasting(batch.dummies.values)
    return np.asarray(np.unique(traits, axis=0, return_inverse=True)[1])


def _flat(choices: Mapping[str, Any], size: int, prefix: str = "") -> Iterator[tuple[str, list[Any]]]:
    for name, choice in choices.items():
        if isinstance(choice, Mapping):
            yield from _flat(choice, size, f"{prefix}{name}/")
        else:
            yield prefix + name, choice.tolist() if isinstance(choice, np.ndarray) else [choice] * size


def is_mostly_python(size: int, nobs: int) -> bool:
    """Whether threads would only fight over the interpreter's lock for batches this small."""
    return size == 1 and nobs < _LONG


def roll(sample: Sample, method: Estimator, window: int, step: int, expanding: bool, level: float) -> Paths:
    """Fit the method on windows that end at rows `window`, `window` + `step`, ..., with intervals at `level`.

    Moving windows run as batches. Expanding ones differ in length, so each is a batch of its own.
    """
    stops = np.arange(window, sample.nobs + 1, step)
    starts = np.zeros_like(stops) if expanding else stops - window
    size = 1 if expanding else block_size(window)

    def fitted(chosen: IntArray) -> Paths:
        length = int(stops[chosen[0]] - starts[chosen[0]])
        batch = windows(sample, starts[chosen], length)
        fit = inference.estimate(batch, method)
        figures, z_scores = inference.tabulated(fit, level), _z_scores(sample, starts[chosen], length, fit)
        names = batch.x.names + fit.terms(batch).names
        return Paths(starts, stops, names, figures, z_scores, dict(_flat(fit.choices, batch.size)), fit.notes)

    def run(first: int) -> list[Paths]:
        block = np.arange(first, min(first + size, len(stops)))
        kinds = _kinds(windows(sample, starts[block], int(stops[first] - starts[first])))
        return [fitted(chosen) for chosen in np.split(block, np.flatnonzero(np.diff(kinds)) + 1)]

    firsts = range(0, len(stops), size)
    with np.errstate(all="ignore"):
        blocks = map(run, firsts) if is_mostly_python(size, sample.nobs) else parallel_map(run, firsts)
        parts = [part for block in blocks for part in block]
    choices = {name: [value for part in parts for value in part.choices[name]] for name in parts[0].choices}
    figures = np.concatenate([part.figures for part in parts])
    z_scores = np.concatenate([part.z_scores for part in parts])
    return replace(parts[0], figures=figures, z_scores=z_scores, choices=choices)
