"""The request and answer of /v1/compare."""

from pydantic import Field

from cointegrate.engine.estimators.registry import Method, method_named
from cointegrate.service.operations.data import Checks, DataEcho
from cointegrate.service.operations.estimate.schema import Estimate, FailedEstimate, InferenceFields
from cointegrate.service.operations.examples import example


class CompareRequest(InferenceFields):
    model_config = example(methods=["ols", "filter_iv", {"name": "dols", "lags": 1, "leads": 1}])

    methods: list[Method] = Field(
        [method_named(name) for name in ("ols", "filter_iv", "fm_piv", "fmols", "dols", "taols", "johansen")],
        min_length=1,
        max_length=100,
        description="The estimators, each fitted as /v1/estimate would.",
    )


class Comparison(DataEcho):
    checks: Checks = True
    results: list[Estimate | FailedEstimate] = Field(
        description="One for each of `methods`, in order: its estimate, or why it has none."
    )
