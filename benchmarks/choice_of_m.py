"""Size-adjusted power of the IV tests by m, which is the evidence for the default.

python -m benchmarks.choice_of_m
"""

from benchmarks.support import simulate, table

GAPS = {50: (2, 4, 7, 14), 100: (2, 4, 8, 14, 30), 300: (4, 12, 25, 45, 90), 1000: (7, 30, 83, 140, 200)}


def main():
    rows = []
    for nobs, gaps in GAPS.items():
        # Adjustment that is slow for the sample, where the choice matters.
        designs = [{"name": "kremers", "nobs": nobs, "k": k, "delta": -20 / nobs} for k in (1, 3)]
        tests = [
            {"name": name, "m": m, "lags": 0, "draws": 200} for m in gaps for name in ("iv_ecm", "iv_adl")
        ]
        cells = simulate(designs=designs, tests=tests, replications=4000, seed=5).cells
        power = [
            sum(cell.tests[i].size_adjusted_power for cell in cells) / len(cells) for i in range(len(tests))
        ]
        rows += [[nobs, m, f"{power[2 * i]:.3f}", f"{power[2 * i + 1]:.3f}"] for i, m in enumerate(gaps)]
    print(table(["T", "m", "iv_ecm", "iv_adl"], rows))


if __name__ == "__main__":
    main()
