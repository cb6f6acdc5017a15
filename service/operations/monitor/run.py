"""A relation fitted to the first rows, and watched on the rest."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from cointegrate.engine.core.draws import Draws, fewest_draws
from cointegrate.engine.core.errors import InputError, Note
from cointegrate.engine.core.sample import Sample
from cointegrate.engine.core.work import block_size
from cointegrate.engine.hypothesis.combined import Combined
from cointegrate.engine.monitor.threshold import BIAS_DRAWS, find_threshold
from cointegrate.service.operations.base import Size
from cointegrate.service.operations.costs import null_of, regressions, size_of
from cointegrate.service.operations.facts import chance
from cointegrate.service.operations.monitor.reading import Reading, read
from cointegrate.service.operations.monitor.schema import CalibratedSpread, Monitoring, MonitorRequest
from cointegrate.service.operations.prepare import blaming, shape_of, span_of
from cointegrate.service.operations.test.judgement import run_and_judge

_TEST = Combined(draws=199)
_TEST_SIGNIFICANCE = 0.05


def run(request: MonitorRequest) -> Monitoring:
    reading, detector = read(request), request.detector
    with blaming("detector"), np.errstate(all="ignore"):
        path = detector.path(reading.watch)
    statistics = path.statistics[0]
    if not np.isfinite(statistics).all():
        detail = "The detector is not finite for these data. Use the other one, or fewer terms."
        raise InputError("degenerate", detail, "detector")
    threshold, draws = _threshold(request, reading)
    index = reading.frame.labels()[reading.watch.calibration_rows :]
    above = np.flatnonzero(statistics > (np.inf if threshold is None else threshold))
    p_value = _cointegration(reading.calibration.sample, request.seed)
    return Monitoring(
        **reading.calibration.echo_for(detector, *_doubts(p_value)),
        detector=type(detector).model_validate(detector.resolved(path.choices)),
        calibration=span_of(reading.calibration.frame),
        cointegration_p_value=p_value,
        horizon=reading.watch.horizon,
        significance=request.significance,
        draws=draws,
        seed=request.seed,
        index=index,
        statistics=statistics.tolist(),
        threshold=threshold,
        alarm=index[above[0]] if len(above) else None,
        spread=_spread(reading),
    )


def _threshold(request: MonitorRequest, reading: Reading) -> tuple[float | None, int]:
    """The threshold, and the number of usable draws behind it."""
    if not request.draws:
        return None, 0
    draws = Draws(request.draws, request.seed, block_size=block_size(reading.design.nobs))
    found = find_threshold(
        request.detector, reading.watch.calibration, reading.design, request.significance, draws
    )
    if found.draws < (fewest := fewest_draws(request.significance)):
        detail = f"A `significance` of {request.significance:g} needs at least {fewest} usable `draws`, "
        raise InputError("invalid_option", f"{detail}and there are {found.draws}.", "draws")
    return found.value, found.draws


def _cointegration(calibration: Sample, seed: int) -> float | None:
    try:
        return run_and_judge(calibration, _TEST.model_copy(update={"seed": seed}), _TEST_SIGNIFICANCE).p_value
    except InputError:
        return None


def _doubts(p_value: float | None) -> Iterator[Note]:
    if p_value is None or p_value > _TEST_SIGNIFICANCE:
        evidence = "they could not be tested" if p_value is None else chance(p_value)
        message = (
            f"The calibration rows show no cointegration ({evidence}). There may be no relation to watch, and "
            "then silence means little. Calibrate on more rows, or declare any `breaks` among them."
        )
        yield Note("calibration_not_cointegrated", message)


def _spread(reading: Reading) -> CalibratedSpread:
    relation, x = reading.watch.relation(), reading.watch.sample.x
    return CalibratedSpread(
        slopes=dict(zip(x.names, relation.coefficients[0, -x.width :].tolist(), strict=True)),
        index=reading.frame.labels(),
        values=relation.residuals().values[0, 0].tolist(),
    )


def size(request: MonitorRequest) -> Size:
    """As if every row calibrated, since finding `calibration_end` would mean reading the dates."""
    shape = shape_of(request)
    drawn = replace(shape, nobs=shape.nobs + (request.horizon or shape.nobs))
    columns = request.detector.columns(shape)
    samples = 1 + 2 * request.draws + BIAS_DRAWS * bool(request.draws)
    work = regressions(drawn, columns, samples, stored=columns + shape.deterministic) + null_of(_TEST, shape)
    return size_of(shape, work, kept=request.draws, listed=4 * shape.nobs)
