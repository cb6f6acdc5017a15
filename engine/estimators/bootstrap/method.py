"""Confidence sets for the slopes by inverting a bootstrap likelihood-ratio test."""

from dataclasses import replace
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field, model_validator
from scipy import special

from cointegrate.engine.core.arrays import Array, IntArray
from cointegrate.engine.core.draws import Draws
from cointegrate.engine.core.errors import Note
from cointegrate.engine.core.lags import Criterion, MaxLags, lags_for_cost, penalty, short_rule
from cointegrate.engine.core.options import Order, Seed
from cointegrate.engine.core.sample import Sample, Shape, by_choice
from cointegrate.engine.core.vecm import System
from cointegrate.engine.estimators.base import Estimator, Fit
from cointegrate.engine.estimators.bootstrap.draws import bootstrap_ratios
from cointegrate.engine.estimators.bootstrap.inversion import KNOTS, Inversion
from cointegrate.engine.estimators.bootstrap.null_models import MOST_MODEL_VALUES, NullModels, Whitened
from cointegrate.engine.estimators.bootstrap.subset import narrowed, widened
from cointegrate.engine.estimators.johansen import (
    RankOption,
    check_rank,
    corrected_by_y,
    first_relation,
    on_first_series,
    rank_notes,
)

_FAILED_DRAW = 1e6  # the largest ratio, as in any interval, but finite so that it can be interpolated

# An omitted lag biases the interval in a sample of any length, while a needless one lengthens it only where rows are
# scarce. In `benchmarks.lag_choice`, AIC doubles the length at 3.5 rows a column, and adds nothing to it at 7.
_ROWS_A_COLUMN_FOR_AIC = 6

_ASYMPTOTIC_PARTS = Note(
    "asymptotic_parts",
    "The slopes' p-values and confidence sets come from the bootstrap. Standard errors, t-ratios, `wald` and the other "
    "terms rest on large-sample theory, and are less reliable.",
)
_X_ADJUSTS = Note(
    "x_adjusts",
    "`x_adjusts` is false, but the data suggest that x does correct a gap from the relation. If so, the estimates are "
    "biased and the intervals too short.",
).suggesting("Let x adjust to the relation, as the data show.", method={"x_adjusts": True})

XAdjusts = Annotated[
    bool,
    Field(
        description="False states that only y corrects a gap, which shortens the intervals. If untrue, they miss."
    ),
]


def lag_rule(nobs: int) -> int:
    """The default `max_lags`: Schwert's short rule, kept between 4 and 12."""
    return min(max(4, short_rule(nobs)), 12)


def _block_size(nobs: int) -> int:
    """The draws that are generated together: few enough for their paths to stay in the cache."""
    return max(8, min(64, 2**15 // nobs))


def system_of(sample: Sample) -> System:
    """The VECM with a free constant. The highest power of a trend lies inside the relation."""
    return System.of(sample, sample.trend, restrict_last=sample.trend in ("ct", "ctt"))


def _x_seems_to_adjust(system: System, lags: int) -> bool:
    """By the likelihood ratio at 2%, since it runs above its χ² limit in short samples."""
    solution = system.solve(lags, False)
    ratio = solution.statistics()[0, 0] - corrected_by_y(system, solution).gain[0]
    return bool(special.chdtrc(system.levels.width - 1, ratio) < 0.02)


class BootstrapLr(Estimator):
    """Rank-one maximum likelihood, with the set of slopes that a bootstrap likelihood-ratio test accepts.

    For each slope tested, the model is estimated under that null, new samples are generated from it, and their
    lags are chosen again. At a higher `rank` this is done without the x that have relations of their own, since
    y's is the only one among the rest.
    """

    name: Literal["bootstrap_lr"] = "bootstrap_lr"
    lags: Order | Literal["aic", "bic", "hq", "auto"] = Field(
        "auto",
        description="Lagged differences, or the criterion that chooses them. `auto` is AIC if the longest model has "
        "six rows for each column, and else BIC.",
    )
    max_lags: MaxLags = None
    rank: RankOption = 1
    draws: int = Field(499, ge=19, le=99_999, description="Bootstrap samples for each slope tested.")
    seed: Seed = 0
    resampling: Literal["wild", "iid"] = Field(
        "wild",
        description="Flip the residuals' signs in place, which keeps their volatility, or draw them at random.",
    )
    x_adjusts: XAdjusts = True
    spare_lag: bool = Field(
        True,
        description="Let the model that is drawn from keep part of one more lag than the criterion "
        "chose. Off by default if `lags` is given, and where `auto` takes AIC.",
    )

    exog_default = "levels"
    models_changes = True

    @model_validator(mode="before")
    @classmethod
    def _given_lags_have_no_spare(cls, options: Any) -> Any:
        is_given = isinstance(options, dict) and options.get("lags", "auto") != "auto"
        return {"spare_lag": False} | options if is_given else options

    @property
    def _searched(self) -> int | Criterion:
        """`lags`, for the range of the search. That is the same under every criterion."""
        return "bic" if self.lags == "auto" else self.lags

    def lag_choice(self, sample: Sample) -> int | Criterion:
        """`lags`, with `auto` settled for a sample of this shape."""
        if self.lags != "auto":
            return self.lags
        system = system_of(sample)
        max_lag = system.largest_lag(self._searched, self.max_lags, lag_rule(sample.nobs))
        columns = system.terms(max_lag).width + system.levels.width * (max_lag + 2)
        return "aic" if sample.nobs - max_lag - 1 >= _ROWS_A_COLUMN_FOR_AIC * columns else "bic"

    def columns(self, shape: Shape) -> float:
        """The width of the VECM at its largest lag, apart from D."""
        width = shape.regressors + 1
        return width * (lags_for_cost(self._searched, self.max_lags, lag_rule, shape.nobs, width) + 2)

    def seconds(self, shape: Shape) -> float:
        """The nominal time of one replication, with the draws of every slope and knot."""
        width, series = self.columns(shape) + shape.deterministic, shape.regressors + 1
        draw = 1e-6 + 3e-10 * width**3 + 7e-10 * shape.nobs * width * series
        return shape.regressors * (5e-4 + len(KNOTS) * self.draws * draw)

    def fit(self, sample: Sample) -> Fit:
        """The point estimate. The draws are made only when a p-value or a set is first asked for."""
        check_rank(self.rank, sample)
        fit = widened(self._fit(narrowed(sample, self.rank)), self.rank)
        return replace(fit, notes=fit.notes + rank_notes(sample, self.rank))

    def _fit(self, sample: Sample) -> Fit:
        whole = system_of(sample)
        max_lag = whole.largest_lag(self._searched, self.max_lags, lag_rule(sample.nobs))
        chosen = whole.choose_lags(self.lag_choice(sample), max_lag)

        def point_estimate(group: Sample, lags: int) -> Fit:
            system = system_of(group)
            solution = system.solve(lags, group.strict)
            relations = (
                on_first_series(system, solution, 1) if self.x_adjusts else corrected_by_y(system, solution)
            )
            return replace(first_relation(group, system, solution, relations), choices={"lags": lags})

        fit, notes = by_choice(sample, chosen, point_estimate), [_ASYMPTOTIC_PARTS]
        if not self.x_adjusts:
            assert fit.adjustment is not None and fit.adjustment_std_error is not None
            speed, error = fit.adjustment[:, :1], fit.adjustment_std_error[:, :1]
            fit = replace(fit, adjustment=speed, adjustment_std_error=error)
            if sample.strict and _x_seems_to_adjust(whole, int(chosen[0])):
                notes.append(_X_ADJUSTS)
        profile = by_choice(sample, chosen, lambda group, lags: self._whitened(group, lags).profile)
        inversion = Inversion(profile, self.draws, lambda: self._ratio_table(sample, chosen, max_lag))
        return replace(fit, inverted=inversion, notes=tuple(notes))

    def _whitened(self, sample: Sample, lags: int) -> Whitened:
        return Whitened.of(system_of(sample), lags, self.x_adjusts)

    def half_life(self, sample: Sample, fit: Fit) -> Array:
        """Of y's relation, from its persistence profile at the chosen lags."""
        return system_of(narrowed(self.view(sample), self.rank)).half_life(fit.choices["lags"])

    def _ratio_table(self, sample: Sample, chosen: IntArray, max_lag: int) -> Array:
        """The sorted bootstrap ratios: (replications, k, knots, draws)."""
        table = np.empty((sample.size, sample.k * len(KNOTS), self.draws))
        step = max(1, MOST_MODEL_VALUES // (table.shape[1] * (sample.k + 1) * sample.nobs))
        for lags in np.unique(chosen).tolist():
            group = np.flatnonzero(chosen == lags)
            for members in np.split(group, range(step, len(group), step)):
                table[members] = self._group_ratios(sample, members, lags, max_lag)
        table[~np.isfinite(table)] = _FAILED_DRAW
        table.sort()
        return table.reshape(sample.size, sample.k, len(KNOTS), self.draws)

    def _group_ratios(self, sample: Sample, members: IntArray, lags: int, max_lag: int) -> Array:
        """The ratios of replications that chose the same lags: (members, k·knots, draws)."""
        keys = [(*sample.stream, member) if sample.stream else () for member in members.tolist()]
        parts, choice = [], self.lag_choice(sample)
        # On top of AIC, a spare lag adds much length and almost no coverage.
        spare_lag = self.spare_lag and not (self.lags == "auto" and choice == "aic")
        with np.errstate(all="ignore"):
            for models in self._whitened(sample.members(members), lags).null_models(max_lag, spare_lag):
                pairs = zip(models, keys, strict=True)
                parts.append([self._ratios(own, key, max_lag, choice) for own, key in pairs])
        return np.concatenate(parts, axis=1)

    def _ratios(
        self, models: NullModels, key: tuple[int, ...], max_lag: int, choice: int | Criterion
    ) -> Array:
        """The likelihood ratios of each model, all from the same random numbers: (models, draws)."""
        _, n, nobs = models.deterministic.shape
        rows = nobs - max_lag - 1
        count = models.residuals.shape[2]
        lag_penalty = -1.0 if isinstance(choice, int) else penalty(choice, rows) * n**2 / rows
        shocks = np.concatenate([models.residuals, -models.residuals], axis=2)
        restricted_terms = len(models.terms) - models.free_terms
        constraints = np.pad(models.constraints, ((0, 0), (restricted_terms, 0)))

        def draw(random: np.random.Generator, size: int) -> Array:
            picks: IntArray = random.integers(count if self.resampling == "iid" else 2, size=(rows, size))
            if self.resampling == "wild":  # each row keeps its own residual, from either half of `shocks`
                picks = picks * count + np.arange(count - rows, count)[:, None]
            arrays = (models.matrices, models.deterministic, shocks, constraints, picks, models.terms)
            return bootstrap_ratios(*arrays, models.free_terms, max_lag, lag_penalty, not self.x_adjusts).T

        return Draws(self.draws, self.seed, key, _block_size(nobs), "by_first_draw").collect(draw).T
