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
from cointegrate.engine.systems.vecm.rank import rank_tests
from cointegrate.engine.systems.vecm.responses import forecast_errors, responses
from cointegrate.service.operations.vecm.reading import carried_forward, prepared_for, restrictions_of
from cointegrate.service.operations.vecm.request import VecmRequest

DRAWS, NORMAL = 199, 1.959964
COLUMNS = {
    "Rank found": ("rank", "rank_limit"),
    "Rank too high": ("above", "above_limit"),
    "True β rejected": ("test", "test_limit"),
    "β covered": ("beta", "beta_limit"),
    "Forecast covered, h = 8": ("forecast", "forecast_limit"),
    "Responses covered": ("bands", "bands_limit"),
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


def one(design, fields, later, seed):
    """Lags are chosen by AIC. All but the rank itself is judged at the true rank."""
    request = VecmRequest(**fields, restrictions=true_restrictions(design))
    prepared, draws = prepared_for(request), Draws(DRAWS, seed)
    model = Model.of(prepared.sample, Specification(case=design.case))
    fitted, ranks = FittedVecm.at(model, design.rank), rank_tests(model, draws)
    test = restriction_test(FittedVecm.of(model, restrictions_of(request, model, design.rank)), draws)
    carried = carried_forward(request, prepared, HORIZON)[0]
    found, slopes = margins(fitted, draws, HORIZON, carried), slice(model.inside + design.rank, None)
    orthogonal = responses(fitted.matrices, fitted.shock_root, HORIZON)
    truth = responses(design.matrices()[None], design.shock_root(), HORIZON)
    moving = np.ones(truth.shape[1:], bool)
    moving[0] = np.tri(model.width)  # the rest are zero by construction
    in_beta = np.abs(fitted.beta[slopes] - design.beta[design.rank :])
    in_forecast = np.abs(fitted.forecast(carried)[-1] - later)
    in_responses = np.abs(orthogonal - truth)[0]
    errors = fitted.beta_std_errors
    limits = ranks.asymptotic[:, 0]
    by_limit = np.nan if np.isnan(limits[0]) else np.cumprod(limits <= 0.05).sum()
    return {
        "rank": ranks.selected() == design.rank,
        "rank_limit": np.nan if np.isnan(by_limit) else by_limit == design.rank,
        "above": ranks.selected() > design.rank,
        "above_limit": np.nan if np.isnan(by_limit) else by_limit > design.rank,
        "test": test.bootstrap.value <= 0.05,
        "test_limit": test.asymptotic <= 0.05,
        "beta": in_beta <= found.beta.at(0.95)[slopes],
        "beta_limit": in_beta <= NORMAL * errors[slopes],
        "forecast": in_forecast <= found.forecast.at(0.95)[-1],
        "forecast_limit": in_forecast <= NORMAL * forecast_errors(orthogonal)[0, -1],
        "bands": (in_responses <= found.orthogonal.at(0.95))[moving],
        "bands_limit": (in_responses <= NORMAL * delta_method_errors(fitted))[moving],
    }


def row(design, replications, seed=2026):
    results = [one(design, *pair, i) for i, pair in enumerate(design.samples(replications, seed))]
    rates = {key: 100 * np.mean([each[key] for each in results], axis=0) for key in results[0]}
    cells = [f"{rates[ours].mean():.1f} ({rates[limit].mean():.1f})" for ours, limit in COLUMNS.values()]
    worst = f"{rates['bands'].min():.1f} ({rates['bands_limit'].min():.1f})"
    return [cell.replace("nan", "none") for cell in (*cells, worst)]


if __name__ == "__main__":
    single_threaded()
    count = int(sys.argv[1]) if len(sys.argv) > 1 else 1000
    print(
        table(
            ["Design", *COLUMNS, "Worst response"],
            [[name, *row(each, count)] for name, each in DESIGNS.items()],
        )
    )
