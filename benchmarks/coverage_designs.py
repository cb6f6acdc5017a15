"""The designs on which intervals are judged: ten from the papers, then harder ones of our own."""


def phillips_loretan(nobs, sigma21, theta21):
    design = {
        "name": "phillips_loretan",
        "nobs": nobs,
        "sigma21": sigma21,
        "theta": [[0.3, 0.4], [theta21, 0.6]],
    }
    return f"phillips_loretan T={nobs}, σ₂₁ {sigma21}, θ₂₁ {theta21}", design, "c"


def hansen_phillips(sigma, theta, rho):
    design = {"name": "hansen_phillips", "nobs": 100, "sigma": sigma, "theta": theta, "rho": rho}
    return f"hansen_phillips T=100, σ {sigma}, θ {theta}, ρ {rho}", design, "ct"


def fractional_ecm(nobs, gap, b):
    design = {"name": "fractional_ecm", "nobs": nobs, "a_minus_beta": gap, "b": b}
    return f"fractional_ecm T={nobs}, a−β {gap}, b {b}", design, "c"


def vecm(label, trend, **fields):
    return f"vecm T={fields.get('nobs', 100)}, {label}", {"name": "vecm", **fields}, trend


def equicorrelated(width, correlation):
    return [[1 if i == j else correlation for j in range(width)] for i in range(width)]


PAIR = {
    "alpha": [-0.2, 0.1],
    "beta": [1],
    "gamma": [[[0.3, 0.1], [0, 0.3]]],
    "sigma": equicorrelated(2, -0.5),
}

DESIGNS = [
    phillips_loretan(50, -0.85, 0.8),
    phillips_loretan(50, 0.5, -0.8),
    phillips_loretan(500, -0.85, 0.8),
    hansen_phillips(0.5, 0.5, 0.85),
    hansen_phillips(1, 0.5, 0.7),
    hansen_phillips(2, 0, 0.85),
    hansen_phillips(10, 0, 0.7),
    fractional_ecm(300, -2, -0.2),
    fractional_ecm(100, -2, -0.2),
    fractional_ecm(100, 0, -0.5),
    vecm(
        "two regressors with drift",
        "c",
        alpha=[-0.25, 0.1, 0],
        beta=[1, 0.5],
        gamma=[[[0.2, 0, 0.1], [0, 0.3, 0], [0.1, 0, 0.3]]],
        sigma=equicorrelated(3, 0.4),
        intercept=[0.2, 0.3, 0.1],
    ),
    vecm(
        "three regressors", "ct", alpha=[-0.3, 0, 0.1, 0], beta=[1, 0.5, -0.5], sigma=equicorrelated(4, 0.3)
    ),
    vecm("Student t(3) shocks", "c", **PAIR, errors={"name": "student_t", "df": 3}),
    vecm("shocks triple at mid-sample", "c", **PAIR, errors={"name": "variance_shift", "ratio": 3}),
]
