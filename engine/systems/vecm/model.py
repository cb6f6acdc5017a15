"""A sample as a system with its lags chosen, ready to be fitted at any rank."""

from dataclasses import dataclass, replace
from itertools import compress

import numpy as np

from cointegrate.engine.core.arrays import Array, BoolArray
from cointegrate.engine.core.columns import Columns, join, no_columns
from cointegrate.engine.core.errors import InputError
from cointegrate.engine.core.lags import Criterion, Lags, MaxLags, penalty, search_factor
from cointegrate.engine.core.level_terms import Procedure
from cointegrate.engine.core.linalg import left_out, small_qr_factor
from cointegrate.engine.core.rank import listed
from cointegrate.engine.core.sample import Sample
from cointegrate.engine.core.vecm import DEFAULT_CASE, Canonical, Case, CaseOption, System, in_case

CRITERIA: tuple[Criterion, ...] = ("aic", "bic", "hq")
NAMESAKE = "exog: "  # marks `exog` that has the name of a built term, since terms are found by name


class Specification(Procedure):
    """All that defines a VECM but its rank and restrictions."""

    lags: Lags = "aic"
    max_lags: MaxLags = None
    case: CaseOption = None
    restricted_exog: tuple[str, ...] = ()  # among the sample's `instruments`

    exog_default = "changes"
    models_changes = True

    def reading(self, sample: Sample) -> Sample:
        """The sample with the terms of `case`, and with any `exog` that shares a term's name marked."""
        sample = in_case(super().reading(sample), self.case)
        if not sample.exog:
            return sample
        built = sample.deterministic.names[: -sample.exog.width]
        names = tuple(NAMESAKE + name if name in built else name for name in sample.exog.names)
        return replace(sample, exog=replace(sample.exog, names=names))

    def view(self, sample: Sample) -> Sample:
        """Net of the level terms, but with its trend, on which there may be hypotheses."""
        view = super().view(sample)
        return restored(view, np.arange(view.deterministic.width) < view.trend_terms(view.trend).width)


def restored(view: Sample, terms: BoolArray) -> Sample:
    """The sample with the effects of these terms of D put back."""
    if view.removed is None:
        return view
    back = view.removed * terms[:, None]
    levels = replace(view.levels, values=view.levels.values + back.mT @ view.deterministic.values)
    return view.with_levels(levels, removed=view.removed - back)


def _system(view: Sample, case: Case, exog: tuple[str, ...], unused: tuple[str, ...] = ()) -> System:
    """Inside the relations lie the case's term, the lasting shifts, and last `exog`, dated t − 1."""
    system = System.of_case(view, case)
    inside = system.restricted.where(~np.isin(system.restricted.names, unused))
    if exog:
        lagged = view.named(exog, "restricted_exog").lag(1).padded(view.nobs)
        inside = join([inside, replace(lagged, names=exog)], (0, view.nobs))
    return replace(system, restricted=inside)


@dataclass(frozen=True, slots=True)
class Model:
    """For a batch of one."""

    specification: Specification
    sample: Sample  # the specification's view
    case: Case
    top: int  # the most lags that were considered
    unused: tuple[str, ...]  # lasting shifts that add nothing inside the relations
    system: System
    solution: Canonical

    @staticmethod
    def of(sample: Sample, specification: Specification) -> "Model":
        """Choose the lags and solve the reduced-rank regression, without lasting shifts that add nothing."""
        view, exog = specification.view(sample), specification.restricted_exog
        case = specification.case or DEFAULT_CASE[sample.trend]
        system = _system(view, case, exog)
        top = system.largest_lag(specification.lags, specification.max_lags)
        lags = int(system.choose_lags(specification.lags, top)[0])
        solution = system.solve(lags, True)
        if unused := tuple(compress(system.restricted.names, left_out(solution.inverse)[0, solution.levels])):
            if lost := [name for name in unused if name in exog]:
                detail = (
                    f"{listed(lost)} is collinear with the other terms. Leave it out of `restricted_exog`."
                )
                raise InputError("collinear", detail, "restricted_exog")
            system = _system(view, case, exog, unused)
            solution = system.solve(lags, True)
        return Model(specification, view, case, top, unused, system, solution)

    @property
    def width(self) -> int:
        """n, the number of series."""
        return self.system.levels.width

    @property
    def inside(self) -> int:
        """The rows of β before those of the series."""
        return self.system.restricted.width

    @property
    def shifts(self) -> range:
        """The rows of β that belong to breaks and to lasting `exog` in levels."""
        first = 1 if self.case in (2, 4) else 0  # the restricted constant or trend comes before them
        return range(first, self.inside - len(self.specification.restricted_exog))

    def system_of(self, view: Sample) -> System:
        """This model's system for another sample with the same terms."""
        return _system(view, self.case, self.specification.restricted_exog, self.unused)

    def longer(self) -> "Model":
        """With one more lag, if a criterion chose them and could have gone on."""
        lags = min(self.solution.lags + 1, self.top)
        solution = self.system.solve(lags, False)
        return replace(self, solution=solution) if np.isfinite(solution.failures[0]) else self

    def terms_ahead(self, carried: Sample, lags: int) -> Array:
        """`system.terms` for the sample carried forward: (terms, time)."""
        terms = self.system_of(self.specification.reading(carried)).terms(lags).values[0]
        terms += self.system.terms(lags).values[0, :, :1] - terms[:, :1]  # centred as they were
        # A break too late to count as lasting lies outside the relations, where it would go on as a drift.
        late = np.flatnonzero(np.isin(self.system.free.names, carried.events.names if carried.events else ()))
        terms[late, self.sample.nobs :] = terms[late, :1]
        return np.asarray(terms)

    def with_shifts(self) -> Array:
        """The matrix that turns β of the net series into β of the series as they came."""
        turn, view = np.eye(self.inside + self.width), self.sample
        for row in self.shifts:
            assert view.removed is not None
            term = view.deterministic.names.index(self.system.restricted.names[row])
            turn[row, self.inside :] = -view.removed[0, term]
        return turn

    def levels(self) -> Columns:
        """What the rows of β weigh, all at the same date."""
        view, exog = self.sample, self.specification.restricted_exog
        given = view.named(exog, "restricted_exog") if exog else no_columns(view.nobs)
        return join([self.system.restricted.select(slice(self.shifts.stop)), given, self.system.levels])

    def lag_criteria(self) -> Array:
        """log|Σ| + c·p·n²/N at full rank, on the rows of the longest model: (lags, CRITERIA)."""
        system, width = self.system, self.width
        top = system.largest_lag("aic", self.specification.max_lags)
        factor, top, rows = search_factor(system.blocks, max(top, self.solution.lags))
        tail = factor.shape[1] - self.inside - 2 * width
        roots = [small_qr_factor(factor[:, tail - (top - p) * width :, tail:])[0] for p in range(top + 1)]
        fit = np.array([np.log(np.diag(root)[-width:] ** 2 / rows).sum() for root in roots])
        penalties = [penalty(criterion, rows) * width**2 / rows for criterion in CRITERIA]
        return np.asarray(fit[:, None] + np.outer(np.arange(top + 1), penalties))
