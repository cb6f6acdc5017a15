"""The asymptotic bounds of Pesaran, Shin and Smith (2001), for one to ten regressors."""

from cointegrate.engine.core.vecm import Case

SIGNIFICANCES = (0.1, 0.05, 0.01)
Bounds = dict[float, tuple[float, float]]  # by significance: with every x stationary, and with every x I(1)

# Their Table CII, without the minus signs. The first figure is the lower bound, and the rest are the upper ones.
_T = {
    1: (
        (1.62, 2.28, 2.68, 3.00, 3.26, 3.49, 3.70, 3.90, 4.09, 4.26, 4.42),
        (1.95, 2.60, 3.02, 3.33, 3.60, 3.83, 4.04, 4.23, 4.43, 4.61, 4.76),
        (2.58, 3.22, 3.66, 3.97, 4.23, 4.44, 4.67, 4.88, 5.07, 5.25, 5.44),
    ),
    3: (
        (2.57, 2.91, 3.21, 3.46, 3.66, 3.86, 4.04, 4.23, 4.40, 4.56, 4.69),
        (2.86, 3.22, 3.53, 3.78, 3.99, 4.19, 4.38, 4.57, 4.72, 4.88, 5.03),
        (3.43, 3.82, 4.10, 4.37, 4.60, 4.79, 4.99, 5.19, 5.37, 5.54, 5.68),
    ),
    5: (
        (3.13, 3.40, 3.63, 3.84, 4.04, 4.21, 4.37, 4.53, 4.68, 4.82, 4.96),
        (3.41, 3.69, 3.95, 4.16, 4.36, 4.52, 4.69, 4.85, 5.01, 5.15, 5.29),
        (3.96, 4.26, 4.53, 4.73, 4.96, 5.13, 5.31, 5.49, 5.65, 5.79, 5.94),
    ),
}
_MOST_REGRESSORS = 10


def published_bounds(test: str, case: Case, k: int) -> Bounds | None:
    """Those of F are their Table CI as statsmodels recomputed it, with more draws."""
    if k > _MOST_REGRESSORS:
        return None
    if test == "f":
        from statsmodels.tsa.ardl.pss_critical_values import crit_vals

        return dict(
            zip(
                SIGNIFICANCES,
                zip(crit_vals[k, case, False], crit_vals[k, case, True], strict=True),
                strict=False,
            )
        )
    if test == "t" and case in _T:
        return {share: (-row[0], -row[k]) for share, row in zip(SIGNIFICANCES, _T[case], strict=True)}
    return None
