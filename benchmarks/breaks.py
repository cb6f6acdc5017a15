"""False and found breaks, the coverage of dates and slopes, and what the search does to the analysis's verdict.

python -m benchmarks.breaks [REPLICATIONS] [PART ...]

The parts are false_breaks, found_breaks, false_relations and found_relations.
Each test takes 99 draws, and the combined test 199.
"""

import sys
from dataclasses import dataclass, replace

import numpy as np
from scipy.signal import lfilter

from benchmarks.support import single_threaded, table
from cointegrate.engine.analysis.changes import find_breaks, models_of, relation_with_breaks
from cointegrate.engine.analysis.verdict import COMBINED_SHARE, MISFITS, Grounds
from cointegrate.engine.breaks import bootstrap
from cointegrate.engine.breaks.model import Layout, Model
from cointegrate.engine.breaks.regimes import changes, regimes
from cointegrate.engine.checks.orders import integration
from cointegrate.engine.core.columns import Columns
from cointegrate.engine.core.draws import Draws
from cointegrate.engine.core.random import generator
from cointegrate.engine.core.sample import Sample
from cointegrate.engine.estimators.bootstrap.method import BootstrapLr
from cointegrate.engine.hypothesis.base import run_test
from cointegrate.engine.hypothesis.combined import Combined
from cointegrate.engine.hypothesis.p_values import judged

SEED, DRAWS, BURN_IN = 20261221, 99, 100
SHIFTS = ("level", "regime")


@dataclass(frozen=True)
class Design:
    """y = Σx + u, where u is ARMA(1, 1), and its shocks are correlated with those of the first x."""

    nobs: int = 100
    k: int = 1
    root: float = 0.5  # 1 for no relation
    moving_average: float = 0.0
    correlation: float = 0.6
    growth_root: float = 0.0  # of Δx
    triples_at: float = 1.0  # the share of the sample after which all shocks are three times as large
    trend: str = "c"  # under ct, x drifts and the relation has a trend
    seasonal: int | None = None
    shifts: tuple = ()  # the share of the sample before each, and its size in standard deviations of u
    slope_change: float = 0.0  # of the first x, in the middle

    def dates(self):
        return [round(share * self.nobs) for share, _ in self.shifts]

    def draw(self, random):
        time = np.arange(self.nobs)
        shocks = random.normal(size=(self.k + 1, BURN_IN + self.nobs))
        shocks[0] = self.correlation * shocks[1] + np.sqrt(1 - self.correlation**2) * shocks[0]
        shocks[:, BURN_IN + round(self.triples_at * self.nobs) :] *= 3
        x = lfilter([1], [1, -self.growth_root], shocks[1:])[:, BURN_IN:].cumsum(axis=1)
        y = lfilter([1, self.moving_average], [1, -self.root], shocks[0])[BURN_IN:]
        if self.trend == "ct":
            x, y = x + 0.3 * time, y + 0.05 * time
        y += x.sum(axis=0) + self.slope_change * x[0] * (time >= self.nobs // 2)
        for date, (_, size) in zip(self.dates(), self.shifts, strict=True):
            y[date:] += size / np.sqrt(1 - self.root**2)
        if self.seasonal:
            y, x = y + 2 * (time % self.seasonal == 0), x - 1.5 * (time % self.seasonal == 1)
        names = tuple(f"x{j}" for j in range(self.k))
        return Sample(
            Columns(("y",), y[None, None]), Columns(names, x[None]), self.trend, self.seasonal, strict=True
        )


STABLE = {
    "root 0.5": Design(),
    "root 0.85": Design(root=0.85),
    "root 0.85, T = 200, AR in Δx": Design(200, root=0.85, growth_root=0.4),
    "root 0.7, two x": Design(k=2, root=0.7),
    "root 0.6, MA −0.3": Design(root=0.6, moving_average=-0.3),
    "root 0.7, shocks triple": Design(root=0.7, triples_at=0.6),
    "root 0.7, seasons": Design(root=0.7, seasonal=4),
    "root 0.7, T = 200, `ct`": Design(200, root=0.7, trend="ct"),
}
SHIFTED = {
    "3σ, root 0.5": Design(shifts=((0.45, 3),)),
    "3σ, root 0.8": Design(root=0.8, shifts=((0.45, 3),)),
    "3σ, root 0.7, T = 200, two x": Design(200, k=2, root=0.7, shifts=((0.3, 3),)),
    "4σ and −3σ, root 0.6, T = 200": Design(200, root=0.6, shifts=((0.3, 4), (0.7, -3))),
}
UNRELATED = {
    "walks": Design(root=1),
    "walks, T = 200, AR in Δx": Design(200, root=1, growth_root=0.4),
    "three walks, `ct`": Design(k=2, root=1, trend="ct"),
    "walks, MA −0.3": Design(root=1, moving_average=-0.3),
    "walks, shocks triple": Design(root=1, triples_at=0.6),
    "walks, seasons": Design(root=1, seasonal=4),
}
RELATED = {
    "stable, root 0.8": Design(root=0.8),
    "stable, root 0.9, T = 200": Design(200, root=0.9),
    "3σ, root 0.5": SHIFTED["3σ, root 0.5"],
    "5σ, root 0.5": Design(shifts=((0.6, 5),)),
    "3σ, root 0.7, T = 200, two x": SHIFTED["3σ, root 0.7, T = 200, two x"],
    "4σ and −3σ, root 0.6, T = 200": SHIFTED["4σ and −3σ, root 0.6, T = 200"],
    "slope 1 to 1.6, root 0.5": Design(slope_change=0.6),
}


def report(header, designs, figures, count):
    """The mean of `figures(design, sample, draws)` over the replications, in per cent, leaving out NaN."""
    rows = {}
    for label, design in designs.items():
        random = generator(SEED, *label.encode())
        found = [figures(design, design.draw(random), Draws(DRAWS, seed)) for seed in range(count)]
        rows[label] = np.ma.masked_invalid(np.array(found, float)).mean(axis=0).filled(np.nan)
    rows["mean"] = np.mean(list(rows.values()), axis=0)
    lines = [[label, *(f"{100 * share:.1f}" for share in shares)] for label, shares in rows.items()]
    print(table([f"design, {count:,} replications", *header], lines), flush=True)


def has_break(model, sample, draws):
    return bootstrap.more_breaks([model], sample, 0, draws).value <= 0.05


def false_breaks(count):
    def figures(_, sample, draws):
        return [has_break(Model.of(sample, Layout(shift)), sample, draws) for shift in SHIFTS]

    report([f"false breaks, `{shift}`" for shift in SHIFTS], STABLE, figures, count)


def found_breaks(count):
    def figures(design, sample, draws):
        """The dates' coverage is among the samples with the right count, and the slope's among all."""
        model = Model.of(sample, Layout("level"))
        p_values = (bootstrap.more_breaks([model], sample, m, draws).value for m in range(model.most_breaks))
        dates = model.search(sample)[bootstrap.first_kept(p_values, 0.05)][0]
        is_right, covered = len(dates) == len(design.shifts), np.nan
        if is_right:
            pairs = zip(changes(model, sample, dates, 0.95), design.dates(), strict=True)
            covered = np.mean([change.low <= date <= change.high for change, date in pairs])
        low, high = regimes(model, sample, dates, BootstrapLr(draws=DRAWS, seed=draws.seed), 0.95)[
            0
        ].intervals[0]
        by_regime = has_break(Model.of(sample, Layout("regime")), sample, draws)
        return [len(dates) > 0, by_regime, is_right, covered, low <= 1 <= high]

    header = ["found, `level`", "found, `regime`", "right count", "date covered", "slope covered"]
    report(header, SHIFTED, figures, count)


def grounds_of(sample, draws):
    """Those of the analysis, with no search for huge shocks and no checks, and before any slope is known."""
    test, absent = Combined(p_value_method="bootstrap", draws=199, seed=draws.seed), np.array([np.nan])
    combined, with_breaks = judged(sample, test, run_test(sample, test))[1], absent
    if combined[0] > COMBINED_SHARE * 0.05:
        with_breaks = np.array([relation_with_breaks(models_of(sample), sample, draws).value])
    unknown, no = np.full((1, sample.k + 1), np.nan), np.array([False])
    return Grounds(0.05, combined, absent, unknown, absent, unknown, unknown, no, no, ~no, with_breaks)


def false_relations(count):
    """An upper bound, since the rules that are left out can only withdraw a relation."""

    def figures(_, sample, draws):
        grounds = grounds_of(sample, draws)
        return [grounds.combined[0] <= 0.05, grounds.rejects()[0]]

    report(["`combined` alone", "the analysis"], UNRELATED, figures, count)


def is_declared(grounds, sample, found_regimes):
    """The verdict once the slopes and the orders of integration are known."""
    ends = np.array([each.intervals for each in found_regimes])
    orders = integration(sample, sample.levels.values[0])
    grounds = replace(
        grounds,
        adf=orders.adf[None],
        zero_slopes=np.array([(ends.prod(axis=2) <= 0).all()]),
        unbounded=np.array([np.isinf(ends).any(axis=(1, 2)).all()]),
        applicable=np.array([set(orders.orders).isdisjoint(MISFITS)]),
    )
    return grounds.verdict()[0] == "cointegrated"


def found_relations(count):
    def figures(_, sample, draws):
        grounds, models = grounds_of(sample, draws), models_of(sample)
        method, unsought = BootstrapLr(draws=DRAWS, seed=draws.seed), replace(grounds, with_breaks=np.nan)
        without = unsought.rejects()[0] and is_declared(
            unsought, sample, regimes(models[0], sample, np.zeros(0, int), method, 0.95)
        )
        if not grounds.rejects()[0]:
            return [without, False, False, False]
        found = find_breaks(models, sample, 0.05, draws)
        declared = is_declared(grounds, sample, regimes(found.model, sample, found.dates, method, 0.95))
        has_breaks = declared and len(found.dates) > 0
        return [without, declared, has_breaks, has_breaks and found.model.layout.shift == "regime"]

    report(["without the search", "with it", "with breaks", "with new slopes"], RELATED, figures, count)


def main(replications=1000, *parts):
    single_threaded()
    for part in (false_breaks, found_breaks, false_relations, found_relations):
        if not parts or part.__name__ in parts:
            part(int(replications))


if __name__ == "__main__":
    main(*sys.argv[1:])
