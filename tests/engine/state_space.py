"""Drifting slopes as a statsmodels state space, for the tests and the benchmark."""

import numpy as np
from statsmodels.tsa.statespace.initialization import Initialization
from statsmodels.tsa.statespace.mlemodel import MLEModel


class PeerModel(MLEModel):
    """The state is (α, β_t, u_t), and the parameters are (q, σ², ρ). x is (k, T)."""

    def __init__(self, y, x):
        k, ones = len(x), np.ones((1, len(y)))
        super().__init__(y, k_states=k + 2, k_posdef=k + 1)
        self["design"] = np.vstack([ones, x, ones])[None]
        self["transition"], self["selection"] = np.eye(k + 2), np.eye(k + 2)[:, 1:]
        start = Initialization(k + 2)
        start.set((0, k + 1), "diffuse")
        start.set((k + 1, k + 2), "stationary")
        self.ssm.initialization = start
        variance = np.diff(y).var() / 4
        self._start_params = np.array([*(variance / (x**2).mean(axis=1)), variance, 0.3])

    def transform_params(self, free):
        return np.append(np.exp(free[:-1]), 0.99 * np.tanh(free[-1]))

    def untransform_params(self, params):
        return np.append(np.log(params[:-1]), np.arctanh(params[-1] / 0.99))

    def update(self, params, **options):
        params = super().update(params, **options)
        self["state_cov"], self["transition", -1, -1] = np.diag(params[:-1]), params[-1]
