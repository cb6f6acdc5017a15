"""Call three routes with the client that openapi-python-client made: `generated_client.py URL`."""

import sys

from cointegrate_client import Client, models
from cointegrate_client.api.analysis import analyze, estimate, test

EXAMPLES = Client(sys.argv[1]).get_httpx_client().get("/openapi.json").json()["components"]["schemas"]


def call(route, request):
    body = request.from_dict(EXAMPLES[request.__name__]["examples"][0])
    answer = route.sync(client=Client(sys.argv[1], raise_on_unexpected_status=True), body=body)
    assert answer.to_dict()["sample"]["nobs"] == 51
    return answer


assert 0.9 < call(estimate, models.EstimateRequest).coefficients["income"].estimate < 1.1
assert 0 <= call(test, models.HypothesisRequest).p_value <= 1
assert call(analyze, models.AnalysisRequest).estimates[0].method.name == "bootstrap_lr"
