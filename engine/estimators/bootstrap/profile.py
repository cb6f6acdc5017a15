"""The likelihood ratio of β_j = b as a function of b, laid out on a circle.

In the whitened coordinates of `engine.core.vecm`, the hypothesis says that β is orthogonal to a vector h(b).
As b runs over the line and through infinity, h turns through half a circle. The angle θ is zero at the
estimate, and is stretched so that the ratio is near a typical critical value at 45°. One grid of angles
therefore suits every sample, whether its confidence set is tiny, unbounded or in two pieces.
"""

from dataclasses import dataclass

import numpy as np

from cointegrate.engine.core.arrays import Array, IntArray
from cointegrate.engine.core.vecm import Canonical

_RATIO_AT_45_DEGREES = 6.0  # a typical critical value, so that the knots lie where sets end


@dataclass(frozen=True, slots=True)
class Profile:
    """Arrays are (replications, k, ...). h(θ) = cos θ·centre + sin θ·across."""

    correlations: Array  # C: (replications, levels, n)
    nobs: Array
    maximum: Array  # −n·log(1 − λ) with no constraint: (replications,)
    estimate: Array
    centre: Array
    across: Array
    scale: Array  # b = estimate + scale·tan θ/(1 − tilt·tan θ)
    tilt: Array

    @staticmethod
    def of(solution: Canonical, loadings: Array) -> "Profile":
        """`loadings` (replications, n, levels) turns a direction into the coefficients of (y, x)."""
        directions, correlations = solution.directions(), solution.correlations()
        vector = np.matvec(loadings, directions[:, :, 0])
        estimate, on_y = -vector[:, 1:] / vector[:, :1], loadings[:, :1]
        centre = loadings[:, 1:] + estimate[:, :, None] * on_y
        length = np.linalg.norm(centre, axis=2)
        centre = centre / length[:, :, None]
        along = (centre * on_y).sum(axis=2)
        across = on_y - along[:, :, None] * centre
        height = np.linalg.norm(across, axis=2)
        # Near the estimate the ratio is curvature·(true angle)².
        values = np.zeros(directions.shape[:2])
        values[:, : correlations.shape[2]] = np.linalg.svd(correlations, compute_uv=False) ** 2
        gaps = (values[:, :1] - values[:, 1:])[:, None]
        flatness = ((centre @ directions)[:, :, 1:] ** 2 / gaps).sum(axis=2)
        curvature = solution.nobs / (1 - values[:, :1]) / flatness
        stretch = np.minimum(1, np.sqrt(_RATIO_AT_45_DEGREES / curvature)) / height
        nobs, maximum = np.full(len(estimate), float(solution.nobs)), solution.statistics()[:, 0]
        across = across * stretch[:, :, None]
        return Profile(
            correlations, nobs, maximum, estimate, centre, across, length * stretch, along * stretch
        )

    def angle(self, slopes: Array) -> Array:
        """θ for each of the k `slopes`: (replications, k)."""
        gap = slopes - self.estimate
        return np.asarray(np.arctan2(gap, self.scale + self.tilt * gap))

    def angle_of_infinity(self) -> Array:
        """The θ at which each slope passes from +∞ to −∞: (replications, k)."""
        return np.asarray(np.arctan2(1, self.tilt))

    def slope(self, member: IntArray, j: IntArray, angle: Array) -> Array:
        """b at each angle. Here and below, `member`, `j` and `angle` broadcast against one another."""
        sine = np.sin(angle)
        denominator = np.cos(angle) - self.tilt[member, j] * sine
        return self.estimate[member, j] + self.scale[member, j] * sine / denominator

    def normal(self, member: IntArray, j: IntArray, angle: Array) -> Array:
        """h(θ), with length one."""
        cosine, sine = np.cos(angle)[..., None], np.sin(angle)[..., None]
        normal = cosine * self.centre[member, j] + sine * self.across[member, j]
        return np.asarray(normal / np.linalg.norm(normal, axis=-1, keepdims=True))

    def _restricted(self, member: IntArray, j: IntArray, angle: Array) -> Array:
        """(I − hh')C, whose largest squared singular value is the eigenvalue λ₀ under the null."""
        normal, free = np.nan_to_num(self.normal(member, j, angle)), self.correlations[member]
        return np.asarray(free - normal[..., None] * np.vecmat(normal, free)[..., None, :])

    def direction(self, member: IntArray, j: IntArray, angle: Array) -> Array:
        """The most likely direction of β among those orthogonal to h(θ)."""
        return np.asarray(np.linalg.svd(self._restricted(member, j, angle))[0][..., 0])

    def ratio(self, member: IntArray, j: IntArray, angle: Array) -> Array:
        """The likelihood ratio of β_j = b(θ): N·log(1 − λ₀) − N·log(1 − λ)."""
        restricted = self._restricted(member, j, angle)
        largest = np.linalg.eigvalsh(restricted.mT @ restricted)[..., -1]
        return np.asarray(self.maximum[member] + self.nobs[member] * np.log1p(-largest))
