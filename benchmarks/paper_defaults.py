"""The papers' estimators with their defaults, beside their published forms.

Run as `python -m benchmarks.paper_defaults`. The designs are not those on which the defaults were chosen.
"""

from benchmarks.coverage_designs import DESIGNS
from benchmarks.support import simulate, table

REPLICATIONS = 2000


def filter_iv(name="hp", **settings):
    return {"name": "filter_iv", "filter": {"name": name, **settings}}


GROUPS = [
    {
        "ols": "ols",
        "fm_piv, the paper's form": {"name": "fm_piv", "tail_correction": False},
        "fm_piv": "fm_piv",
        "fmols": "fmols",
        "ecm": "ecm",
        "phillips_loretan": "phillips_loretan",
    },
    {
        "λ = 6.25": filter_iv(**{"lambda": 6.25}),
        "λ = 1600": filter_iv(**{"lambda": 1600}),
        "λ = 1e11": filter_iv(**{"lambda": 1e11}),
        "default": "filter_iv",
        "default, BIC leads and lags": {"name": "filter_iv", "leads": "bic", "lags": "bic"},
    },
    {
        "band-pass, 6 to 32": filter_iv("christiano_fitzgerald", low=6, high=32),
        **{
            name: filter_iv(name)
            for name in ("christiano_fitzgerald", "baxter_king", "hamilton", "local_level")
        },
    },
]


def row(label, design, trend, methods):
    result = simulate(
        designs=[design], trend=trend, methods=list(methods.values()), replications=REPLICATIONS, seed=1
    )
    found = (each.coefficients["x1"] for each in result.cells[0].methods)
    return [
        label,
        *(f"{100 * c.coverage:.0f} / {c.median_bias:z.3f} / {c.iqr:.3f}".replace("-", "−") for c in found),
    ]


def main():
    print("Coverage of a 95% interval / median bias / interquartile range\n")
    for methods in GROUPS:
        print(table(["design", *methods], [row(*each, methods) for each in DESIGNS[:12]]), flush=True)


if __name__ == "__main__":
    main()
