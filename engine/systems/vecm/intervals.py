"""Intervals for β, bands for the responses, and forecast intervals, from a bootstrap.

Each draw runs the model, with α corrected for its bias, through the sample and on to the horizon. It is fitted as
the data were, and its errors against that model are recorded in units of the draw's own standard
errors. An interval is the estimate plus and minus the `level` quantile of their size, so it
allows for bias as well as spread. A response is scaled by the forecast error of its series.

Lags that a criterion chose are chosen again in each draw, and the model that is run has one more, since a
criterion that stops short would otherwise never be seen to. For the same reason, the model has two more relations
if the tests chose the rank. The draws are still fitted at the chosen one.
"""

from dataclasses import dataclass, replace

import numpy as np

from cointegrate.engine.core.arrays import Array
from cointegrate.engine.core.columns import Columns
from cointegrate.engine.core.draws import Draws, Errors
from cointegrate.engine.core.level_terms import effects
from cointegrate.engine.core.linalg import left_out, remainder, small_qr_factor
from cointegrate.engine.core.sample import Sample
from cointegrate.engine.core.vecm import Canonical
from cointegrate.engine.core.vecm_draws import Process, in_blocks
from cointegrate.engine.systems.vecm.fit import FittedVecm
from cointegrate.engine.systems.vecm.hypotheses import corrected_impact
from cointegrate.engine.systems.vecm.model import Model
from cointegrate.engine.systems.vecm.responses import forecasts, generalised, responses, spreads
from cointegrate.engine.systems.vecm.restrictions import Restrictions
from cointegrate.engine.systems.vecm.volatility import Regimes

_MORE_RELATIONS = 2  # with one, bands are too narrow; at full rank, so are a large system's forecasts


@dataclass(frozen=True, slots=True)
class Margin:
    """The half-widths of a set of intervals, at any level."""

    scale: Array
    errors: Errors  # of its elements, in units of `scale`

    def at(self, level: float) -> Array:
        """Half the width of each interval, shaped like `scale`."""
        return self.scale * self.errors.bound(level).reshape(self.scale.shape)


@dataclass(frozen=True, slots=True)
class Margins:
    """The margins of all that one bootstrap gives intervals for."""

    beta: Margin  # (rows, rank), NaN unless β is identified
    orthogonal: Margin  # (h, response, shock)
    generalised: Margin
    forecast: Margin  # (h, series), with no rows unless terms were carried forward


def regimes_of(fitted: FittedVecm) -> Regimes:
    """The fit's residuals as a pool to draw from, scaled up for the coefficients of one equation."""
    solution, width = fitted.model.solution, fitted.model.width
    outside = solution.levels.start - left_out(solution.inverse).sum()
    in_beta = fitted.rank * (solution.signal.shape[1] - fitted.rank) - fitted.restrictions.df
    return Regimes.of(fitted.dynamics.residuals[0], outside + fitted.rank + in_beta / width)


def margins(
    fitted: FittedVecm,
    draws: Draws,
    horizon: int = 0,
    carried: Sample | None = None,
    doubt_rank: bool = False,
) -> Margins:
    """The margins of β, of the responses up to `horizon`, and of the forecasts.

    `carried` is the sample with up to `horizon` further rows, for a forecast. `doubt_rank` draws from a higher
    rank, and is for a model without restrictions. β has a meaning only at its own rank, so it then needs draws of its
    own. It also does where the draws are netted of their shifts, since that moves its constant and its shifts.
    """
    model, rules = fitted.model, fitted.restrictions
    if doubt_rank and fitted.rank < model.width:
        rules = Restrictions.of(min(fitted.rank + _MORE_RELATIONS, model.width), model.inside, model.width)
    shifts = _shifts(model, carried)
    found = _margins(fitted, rules, draws, horizon, carried, shifts)
    if fitted.rank and (rules.rank > fitted.rank or shifts):
        return replace(found, beta=margins(fitted, draws).beta)
    return found


def _shifts(model: Model, carried: Sample | None) -> Columns | None:
    """D on the rows carried forward, with zeros for all but the breaks, outliers and `exog` in levels."""
    if carried is None or not model.sample.is_shift.any():
        return None
    terms = model.specification.reading(carried).deterministic
    is_shift = np.pad(model.sample.is_shift, (terms.width - model.sample.dummies.width, 0))
    return replace(terms, values=terms.values * is_shift[:, None])


def _netted(model: Model, paths: Columns, shifts: Columns) -> Columns:
    """Less the shifts as each draw's past estimates them. An outlier on the last rows hides a forecast's origin."""
    sizes = effects(model.sample, replace(paths, values=paths.values[:, :, : model.sample.nobs]))
    assert sizes is not None
    return remainder(paths, [shifts], sizes, (0, paths.stop))


def _margins(
    fitted: FittedVecm,
    true_rules: Restrictions,
    draws: Draws,
    horizon: int,
    carried: Sample | None,
    shifts: Columns | None,
) -> Margins:
    """One bootstrap. The draws come from the model under `true_rules`, and are fitted as `fitted` was."""
    model, rules, longer = fitted.model, fitted.restrictions, fitted.model.longer()
    is_same = longer.solution.lags == model.solution.lags and true_rules is rules
    source = fitted if is_same else FittedVecm.of(longer, true_rules)
    solution, truth, nobs = source.model.solution, source.relations, model.sample.nobs
    terms = [model.terms_ahead(carried, lags) for lags in range(model.top + 1)] if carried else []
    weights = solution.weights(corrected_impact(source.model, truth, rules.alpha_is_common))
    process = Process.of(model.system, solution, weights, terms[solution.lags] if terms else None)
    regimes = regimes_of(source)
    ahead = process.deterministic.shape[1] - nobs
    true_root = small_qr_factor(regimes.pool[None]).mT / np.sqrt(len(regimes.pool))
    true_responses = responses(process.matrices[None], true_root, horizon)
    true_generalised = generalised(true_responses, true_root)
    spread = spreads(responses(fitted.matrices, fitted.shock_root, horizon))[0]
    of_responses = np.broadcast_to(spread[:, :, None], true_responses.shape[1:])
    scales = [fitted.beta_std_errors, of_responses, of_responses, spread[:ahead]]

    def errors(drawn: Canonical, past: Array, later: Array) -> Array:
        relations = rules.refit(drawn, truth)
        impact = relations.impact
        weights, root = drawn.weights(impact), drawn.shock_root(impact)
        matrices = drawn.matrices(weights)
        orthogonal = responses(matrices, root, horizon)
        own_spread = spreads(orthogonal)
        beta_errors = model.with_shifts() @ (relations.beta - truth.beta[:, :, : fitted.rank])
        found = [
            beta_errors / np.maximum(fitted.beta_errors(drawn, relations, root), 1e-300),
            (orthogonal - true_responses) / own_spread[..., None],
            (generalised(orthogonal, root) - true_generalised) / own_spread[..., None],
        ]
        if terms:
            deterministic = drawn.terms(weights) @ terms[drawn.lags][:, nobs:]
            found.append((later.mT - forecasts(matrices, past, deterministic)) / own_spread[:, :ahead])
        return np.concatenate([each.reshape(len(root), -1) for each in found], axis=1)

    def draw(random: np.random.Generator, size: int) -> Array:
        whole = process.driven_by(regimes.draw(random, solution.nobs + ahead, size))
        paths = _netted(model, whole.levels, shifts) if shifts else whole.levels
        past, later = np.split(paths.values, [nobs], axis=2)
        drawn = replace(whole, levels=replace(whole.levels, values=past))
        lags = model.specification.lags
        return drawn.at_chosen_lags(lags, model.top, lambda own, at: errors(own, past[at], later[at]))

    ends = np.cumsum([scale.size for scale in scales])
    parts = np.split(in_blocks(draws.keyed(6), solution).collect(draw), ends[:-1], axis=1)
    return Margins(*(Margin(scale, Errors.of(part)) for scale, part in zip(scales, parts, strict=True)))


def relation_intervals(fitted: FittedVecm, draws: Draws, level: float) -> Array:
    """For each element of `fitted.beta`, the two ends: (rows, rank, 2)."""
    half = margins(fitted, draws).beta.at(level)
    return np.stack([fitted.beta - half, fitted.beta + half], axis=2)
