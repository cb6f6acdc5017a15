"""Estimates on moving or growing windows."""

from dataclasses import replace
from itertools import compress

import numpy as np

from cointegrate.engine.core.arrays import Array
from cointegrate.engine.core.errors import InputError, Note
from cointegrate.engine.core.guards import size_notes
from cointegrate.engine.core.rank import listed
from cointegrate.engine.core.sample import Sample
from cointegrate.engine.estimators import inference
from cointegrate.engine.estimators.imols import FIXED_B_LONGEST
from cointegrate.engine.estimators.rolling import Paths, roll, windows
from cointegrate.engine.hypothesis.rolling import are_alike, for_windows, roll_test
from cointegrate.service.operations.base import Size
from cointegrate.service.operations.cautions import growth_notes
from cointegrate.service.operations.costs import fits, fixed_b_null, null_of, runs, size_of
from cointegrate.service.operations.data import finite_list
from cointegrate.service.operations.prepare import assign_roles, blaming, prepare, shape_of
from cointegrate.service.operations.ranks import excluded, unforeseen_relations
from cointegrate.service.operations.rolling.schema import Path, RollingEstimates, RollingRequest, RollingTest

_LOOKS_AHEAD = Note(
    "look_ahead", "An interpolated value uses later observations, which may lie past a window's end."
)


def _window(request: RollingRequest, nobs: int) -> int:
    return request.window or min(nobs, max(nobs // 2, 8))


def _path(figures: Array) -> Path:
    estimates, errors, lows, highs = map(finite_list, figures.T)
    ends = [None if value is None else (a, b) for value, a, b in zip(estimates, lows, highs, strict=True)]
    return Path(estimate=estimates, std_error=errors, conf_int=ends)


def _needed(request: RollingRequest) -> tuple[str, ...]:
    return request.method.series_needed() + (request.test.series_needed() if request.test else ())


def _tested(request: RollingRequest, sample: Sample, paths: Paths) -> RollingTest | None:
    if not request.test:
        return None
    alike = are_alike(sample.shape, request.expanding)
    test = for_windows(request.test, alike)
    with blaming("test"):
        statistics, p_values = roll_test(sample, test, paths.starts, paths.stops, alike)
    return RollingTest(test=test, statistic=finite_list(statistics), p_value=finite_list(p_values))


def run(request: RollingRequest) -> RollingEstimates:
    method, needed = request.method, _needed(request)
    prepared = prepare(request, assign_roles(request, needed), needed)
    sample, window = prepared.sample, _window(request, prepared.sample.nobs)
    if window > sample.nobs:
        detail = f"`window` is {window}, but can be at most {sample.nobs}."
        raise InputError("invalid_option", detail, "window")
    with blaming("method"):
        paths = roll(sample, method, window, request.step, request.expanding, request.level)
        first = len(excluded(sample, method))
        paths = replace(paths, names=paths.names[first:], figures=paths.figures[:, first:])
        failed = int(np.isnan(paths.figures[:, 0, 0]).sum())
        if failed == len(paths.stops):  # let the first window name the cause
            inference.estimate(replace(windows(sample, paths.starts[:1], window), strict=True), method)
    notes = [*paths.notes, *size_notes(window), *unforeseen_relations(sample, [method])]
    if failed:
        message = f"{failed} windows have no estimate, as happens where a series is constant."
        notes.append(Note("failed_windows", message))
    absent = np.isnan(paths.figures[:, :, 0]) & ~np.isnan(paths.figures[:, :1, 0])
    if names := list(compress(paths.names, np.asarray(absent.any(axis=0)))):
        message = f"Left out of the windows in which it is constant, and null there: {listed(names)}."
        notes.append(Note("dummy_left_out", message))
    if any(note.code == "values_interpolated" for note in prepared.notes):
        notes.append(_LOOKS_AHEAD)
    if request.test:
        notes += growth_notes(sample, prepared.frame)
    built = range(sample.k - first, len(paths.names) - len(prepared.fields["exog"]))
    return RollingEstimates(
        **prepared.echo_for(method, *notes),
        **request.model_dump(include={"step", "expanding", "level"}),
        method=method,
        window=window,
        index=[prepared.frame.label(stop - 1) for stop in paths.stops],
        start=[prepared.frame.label(start) for start in paths.starts],
        coefficients={
            name: _path(paths.figures[:, i]) for i, name in enumerate(paths.names) if i not in built
        },
        deterministic={paths.names[i]: _path(paths.figures[:, i]) for i in built},
        z_scores=finite_list(paths.z_scores),
        z_scores_index=[prepared.frame.label(stop) if stop < sample.nobs else None for stop in paths.stops],
        choices=paths.choices,
        test=_tested(request, sample, paths),
        failed=failed,
    )


def size(request: RollingRequest) -> Size:
    shape = shape_of(request, _needed(request))
    window = min(_window(request, shape.nobs), shape.nobs)
    count, alike = (shape.nobs - window) // request.step + 1, are_alike(shape, request.expanding)
    typical = replace(shape, nobs=(window + shape.nobs) // 2 if request.expanding else window)
    lengths = len(range(window, min(shape.nobs, FIXED_B_LONGEST), request.step)) * request.expanding
    work = fits([request.method], typical, count) + fixed_b_null(request.method, typical) * lengths
    if request.test:
        test = for_windows(request.test, alike)
        typical = replace(typical, regressors=0) if test.single_series else typical
        nulls = 1 if alike and test.p_value_method != "bootstrap" else count
        work += runs(test, typical, count) + null_of(test, typical) * nulls
    return size_of(shape, work, listed=7 * count * (shape.regressors + shape.deterministic + 1))
