"""Size and coverage of the VECM's inference, beside large-sample theory: python -m benchmarks.vecm [replications]."""

import sys

import numpy as np

from benchmarks.support import single_threaded, table
from benchmarks.vecm_designs import DESIGNS, HORIZON
from cointegrate.engine.core.draws import Draws
from cointegrate.engine.systems.vecm.fit import FittedVecm
from cointegrate.engine.systems.vecm.hypotheses import restriction_test
from cointegrate.engine.systems.vecm.intervals import margins
from cointegrate.engine.systems.vecm.model import Model, Specification
from cointegrate.engine.systems.vecm.rank import SIGNIFICANCE, rank_tests
from cointegrate.engine.systems.vecm.responses import forecast_errors, responses
from cointegrate.service.operations.agreement import deciding_test, decision
from cointegrate.service.operations.vecm.reading import carried_forward, prepared_for, restrictions_of
from cointegrate.service.operations.vecm.request import VecmRequest

DRAWS, NORMAL = 199, 1.959964
RANK_RULES = {"`auto`": "auto", "`trace`": "trace", "Trace test by its limit": "limit"}
COLUMNS = {
    "True β rejected": "test",
    "β covered": "beta",
    "Forecast covered, h = 8": "forecast",
    "Responses covered": "bands",
}


def true_restrictions(design):
    """That the relations are orthogonal to the true β⊥, which fixes every slope."""
    below = np.array(design.beta)[design.rank :]
    normals = np.hstack([-below, np.eye(len(below))])
    return {"beta": [{"weights": dict(zip(design.names, row, strict=True))} for row in normals.tolist()]}


def delta_method_errors(fitted):
    """Of the responses, with β known (Lütkepohl and Reimers, 1992), by numerical derivatives."""
    solution, width, root = fitted.model.solution, fitted.model.width, fitted.shock_root[0]
    beta, count = fitted.relations.beta[0], solution.levels.start
    free = np.zeros((solution.levels.stop, count + fitted.rank))
    free[:count, :count], free[count:, count:] = np.eye(count), beta
    spread = free @ np.linalg.inv(np.linalg.qr(solution.factor[0, : len(free), : len(free)] @ free, "r"))
    moves = np.einsum("ki,aj->ijka", spread, root).reshape(-1, len(free), width)
    rows, columns = np.tril_indices(width)
    turns = np.zeros((len(rows), width, width))
    turns[range(len(rows)), rows, columns] = np.sqrt(np.where(rows == columns, 0.5, 1) / solution.nobs)
    step, base = 1e-5, responses(fitted.matrices, fitted.shock_root, HORIZON)
    moved = responses(solution.matrices(fitted.weights + step * moves), root, HORIZON)
    return np.sqrt((((moved - base) / step) ** 2).sum(axis=0) + ((base @ turns[:, None]) ** 2).sum(axis=0))


def rank_errors(design, sample, options, model, draws):
    """The rank that each rule chooses, less the true one. With a break there is no limit, and that rule has NaN."""
    ranks, test = rank_tests(model, draws), deciding_test(sample.shape, None, draws.seed, draws.count)
    combined, limits = (
        decision(options.reading(sample), model.case, test, SIGNIFICANCE),
        ranks.asymptotic[:, 0],
    )
    chosen = {
        "auto": ranks.selected(combined.reject),
        "trace": ranks.selected(),
        "limit": np.nan if np.isnan(limits[0]) else np.cumprod(limits <= SIGNIFICANCE).sum(),
    }
    return {rule: rank - design.rank for rule, rank in chosen.items()}


def one(design, fields, later, seed):
    """Lags are chosen by AIC. All but the rank itself is judged at the true rank."""
    request = VecmRequest(**fields, horizon=HORIZON, restrictions=true_restrictions(design))
    prepared, draws = prepared_for(request), Draws(DRAWS, seed)
    options = Specification(case=design.case)
    model = Model.of(prepared.sample, options)
    fitted = FittedVecm.at(model, design.rank)
    test = restriction_test(FittedVecm.of(model, restrictions_of(request, model, design.rank)), draws)
    carried = carried_forward(request, prepared).sample
    found, slopes = margins(fitted, draws, HORIZON, carried), slice(model.inside + design.rank, None)
    orthogonal = responses(fitted.matrices, fitted.shock_root, HORIZON)
    truth = responses(design.matrices()[None], design.shock_root(), HORIZON)
    moving = np.ones(truth.shape[1:], bool)
    moving[0] = np.tri(model.width)  # the rest are zero by construction
    in_beta = np.abs(fitted.beta[slopes] - design.beta[design.rank :])
    in_forecast = np.abs(fitted.forecast(carried)[-1] - later)
    in_responses = np.abs(orthogonal - truth)[0]
    errors = fitted.beta_std_errors
    return rank_errors(design, prepared.sample, options, model, draws) | {
        "test": test.bootstrap.value <= 0.05,
        "test_limit": test.asymptotic <= 0.05,
        "beta": in_beta <= found.beta.at(0.95)[slopes],
        "beta_limit": in_beta <= NORMAL * errors[slopes],
        "forecast": in_forecast <= found.forecast.at(0.95)[-1],
        "forecast_limit": in_forecast <= NORMAL * forecast_errors(orthogonal)[0, -1],
        "bands": (in_responses <= found.orthogonal.at(0.95))[moving],
        "bands_limit": (in_responses <= NORMAL * delta_method_errors(fitted))[moving],
    }


def rank_cells(results):
    """How often each rule finds the true rank, and in brackets one that is too high."""
    for rule in RANK_RULES.values():
        errors = np.array([each[rule] for each in results])
        right, above = 100 * np.mean(errors == 0), 100 * np.mean(errors > 0)
        yield "none" if np.isnan(errors).any() else f"{right:.1f} ({above:.1f})"


def inference_cells(results):
    """Each rate by the bootstrap, and in brackets by large-sample theory."""
    rates = {key: 100 * np.mean([each[key] for each in results], axis=0) for key in results[0]}
    for key in COLUMNS.values():
        yield f"{rates[key].mean():.1f} ({rates[f'{key}_limit'].mean():.1f})"
    yield f"{rates['bands'].min():.1f} ({rates['bands_limit'].min():.1f})"


def main(replications=1000, seed=2026):
    single_threaded()
    results = {
        name: [one(design, *pair, i) for i, pair in enumerate(design.samples(replications, seed))]
        for name, design in DESIGNS.items()
    }
    for header, cells in ((RANK_RULES, rank_cells), ([*COLUMNS, "Worst response"], inference_cells)):
        print(table(["Design", *header], [[name, *cells(each)] for name, each in results.items()]))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
