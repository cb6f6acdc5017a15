"""The exact local Whittle estimate of the order of integration."""

from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field
from scipy import special

from cointegrate.engine.core.lags import check_order
from cointegrate.engine.core.long_memory import default_bandwidth, local_whittle
from cointegrate.engine.core.regression import least_squares
from cointegrate.engine.core.sample import Sample, Shape
from cointegrate.engine.hypothesis.base import NullLaw, Outcome, StatisticalTest, Surface, Tail
from cointegrate.engine.hypothesis.unit_root import terms_in_levels

# These two cap the sample on which the null is simulated. Larger values are more exact, but slower.
_MANY_FREQUENCIES = 150  # beyond this m, the null is taken to change only through its bias
_SMALL_BIAS = 12  # with this many rows for each frequency, the bias is taken as negligible


class LocalWhittle(StatisticalTest):
    """Shimotsu and Phillips (2005): d minimises log mean I_{Δ^d y}(λ_j) − 2d·mean log λ_j over j = 1..m.

    The series is first purged of D. Following Shimotsu (2010), its level is the mean for d ≤ ½, the first value
    for d ≥ ¾, and a smooth blend between. The statistic is 2√m(d̂ − d), where d̂ is the global minimum on −½ to 2½.
    """

    name: Literal["local_whittle"] = "local_whittle"
    d: float = Field(1.0, ge=-0.4, le=2.4, description="The order of integration under the null.")
    bandwidth: Annotated[int, Field(ge=3, le=1_000_000)] | None = Field(
        None, description="m, the number of frequencies. Default: T^0.65."
    )

    single_series = True
    fewest_regressors = 0
    longest_null = 400

    def tail(self, other: str = "") -> Tail:
        return "both"

    def law(self, nuisance: float) -> NullLaw:
        return NullLaw(y_order=self.d)

    def _count(self, nobs: int) -> int:
        return self.bandwidth or default_bandwidth(nobs)

    def under_null(self, sample: Sample) -> Self:
        return self.model_copy(update={"bandwidth": self._count(sample.nobs)})

    def simulated_length(self, nobs: int) -> int:
        """The null depends on m, and on a bias of order m^2.5/T², which is kept unless it is negligible."""
        count = max(self._count(nobs), 1)  # a request is sized before a sample too short for any is refused
        kept = min(count, _MANY_FREQUENCIES)
        return max(self.longest_null, min(round(nobs * (kept / count) ** 1.25), _SMALL_BIAS * kept))

    def shrunk(self, ratio: float, k: int) -> Self:
        bandwidth = self.bandwidth and min(self.bandwidth, _MANY_FREQUENCIES)
        return self.model_copy(update={"bandwidth": bandwidth})

    def seconds(self, shape: Shape) -> float:
        return 3e-6 * shape.nobs

    def hypotheses(self, sample: Sample) -> tuple[str, str]:
        name = sample.y.names[0]
        return f"{name} is integrated of order {self.d:g}.", f"{name} is integrated of another order."

    def surface(self, sample: Sample) -> Surface:
        return lambda statistic: float(2 * special.ndtr(-abs(statistic)))

    def compute(self, sample: Sample) -> Outcome:
        count = self._count(sample.nobs)
        check_order("bandwidth", count, sample.nobs + 2, 0, 2)
        series = least_squares(sample.y, [terms_in_levels(sample)], sample.strict).residuals().values
        first_values = np.zeros(sample.size) if sample.trend == "n" else series[:, 0, 0]
        order = local_whittle(series[:, 0], count, first_values)
        error = np.full(sample.size, 0.5 / np.sqrt(count))
        memory = np.column_stack([order, error])
        return Outcome((order - self.d) / error, sample.nobs, {"bandwidth": count}, memory=memory)
