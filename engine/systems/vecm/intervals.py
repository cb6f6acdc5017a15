"""Intervals for β, bands for the responses, and forecast intervals, all from one bootstrap.

Each draw runs the model, with α corrected for its bias, through the sample and on to the horizon. It is fitted as
the data were, and its errors against that model are recorded: for coefficients and forecasts, in units of the
draw's own standard errors. An interval is the estimate plus and minus the `level` quantile of their size, so it
allows for bias as well as spread.
"""

from dataclasses import dataclass

import numpy as np

from cointegrate.engine.core.arrays import Array
from cointegrate.engine.core.errors import InputError
from cointegrate.engine.core.linalg import left_out, retriangulate
from cointegrate.engine.core.vecm_draws import Draws, Process
from cointegrate.engine.systems.vecm.fit import FittedVecm
from cointegrate.engine.systems.vecm.hypotheses import slowed
from cointegrate.engine.systems.vecm.responses import forecast_errors, forecasts, generalised, responses
from cointegrate.engine.systems.vecm.volatility import Regimes


@dataclass(frozen=True, slots=True)
class Margin:
    scale: Array
    errors: Array  # their sizes in units of `scale`, ascending: (its elements, draws)

    def at(self, level: float) -> Array:
        """Half the width of each interval, shaped like `scale`."""
        beyond = int((1 - level) * (self.errors.shape[1] + 1) + 1e-9)
        if not beyond:
            detail = f"A level of {level:g} needs at least {np.ceil(1 / (1 - level) - 1 - 1e-9):.0f} `draws`."
            raise InputError("invalid_option", detail, "level")
        return self.scale * self.errors[:, -beyond].reshape(self.scale.shape)


@dataclass(frozen=True, slots=True)
class Margins:
    beta: Margin  # (rows, rank), NaN unless β is identified
    orthogonal: Margin  # (h, response, shock)
    generalised: Margin
    forecast: Margin  # (h, series), with no rows unless terms were carried forward


def regimes_of(fitted: FittedVecm) -> Regimes:
    solution, width = fitted.model.solution, fitted.model.width
    outside = solution.levels.start - left_out(solution.inverse).sum()
    in_beta = fitted.rank * (solution.signal.shape[1] - fitted.rank) - fitted.restrictions.df
    return Regimes.of(fitted.dynamics.residuals[0], outside + fitted.rank + in_beta / width)


def margins(fitted: FittedVecm, draws: Draws, horizon: int = 0, terms: Array | None = None) -> Margins:
    """`terms` are the system's, carried forward by `horizon` rows, if there is to be a forecast."""
    model, rules, truth = fitted.model, fitted.restrictions, fitted.relations
    solution, width, nobs = model.solution, model.width, model.sample.nobs
    process = Process.of(model.system, solution, slowed(model, truth, rules.alpha_is_common), terms)
    regimes, ahead = regimes_of(fitted), process.given.shape[1] - nobs
    true_root = retriangulate(regimes.pool[None]).mT / np.sqrt(len(regimes.pool))
    true_responses = responses(process.matrices[None], true_root, horizon)
    true_generalised, turn = generalised(true_responses, true_root), model.with_shifts()
    scales = [
        fitted.beta_errors(solution, truth, fitted.shock_root)[0] * (1 if rules.identified else np.nan),
        *np.ones((2, horizon + 1, width, width)),
        forecast_errors(responses(fitted.matrices, fitted.shock_root, ahead))[0],
    ]

    def draw(random: np.random.Generator, size: int) -> Array:
        paths = process.paths(regimes.draw(random, solution.nobs + ahead, size))
        drawn = process.around(paths).solve(solution.lags, False)
        relations = rules.refit(drawn, truth)
        impact = relations.impact
        weights, root = drawn.weights(impact), drawn.shock_root(impact)
        matrices = drawn.matrices(weights)
        orthogonal = responses(matrices, root, horizon)
        errors = [
            turn
            @ (relations.beta - truth.beta)
            / np.maximum(fitted.beta_errors(drawn, relations, root), 1e-300),
            orthogonal - true_responses,
            generalised(orthogonal, root) - true_generalised,
        ]
        if terms is not None:
            expected = forecasts(matrices, paths[:, :, :nobs], drawn.terms(weights) @ terms[:, nobs:])
            errors.append((paths[:, :, nobs:].mT - expected) / forecast_errors(orthogonal))
        return np.concatenate([each.reshape(size, -1) for each in errors], axis=1)

    ends = np.cumsum([scale.size for scale in scales])
    # A failed draw is NaN, which sorts last: it counts as extreme, and can only widen an interval.
    table = np.abs(draws.keyed(6).collect(draw, solution).T, order="C")
    table.sort(axis=1)
    return Margins(*(Margin(*pair) for pair in zip(scales, np.split(table, ends[:-1]), strict=True)))


def relation_intervals(fitted: FittedVecm, draws: Draws, level: float) -> Array:
    """For each element of `fitted.beta`, the two ends: (rows, rank, 2)."""
    return fitted.beta[:, :, None] + margins(fitted, draws).beta.at(level)[:, :, None] * np.array([-1, 1])
