"""One method for each route."""

from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Any, Self
from urllib.parse import quote

import httpx
import orjson
import pandas as pd

from cointegrate.service.client import results
from cointegrate.service.client.connection import Connection
from cointegrate.service.client.frames import Data, data_fields
from cointegrate.service.client.jobs import Job, answer_to

_JSON = {"Content-Type": "application/json"}


class Client:
    """A connection to a cointegrate service.

    `data` is a DataFrame with a column for each series and the dates as its index, or a mapping from name to
    values. `options` are the fields of the route's request, such as `y`, `x`, `trend` and `method`. `api_key`
    defaults to COINTEGRATE_API_KEY.
    """

    def __init__(
        self,
        url: str = "http://127.0.0.1:8000",
        *,
        api_key: str | None = None,
        timeout: float | None = 120,
        retries: int = 4,
        transport: httpx.BaseTransport | None = None,
    ) -> None:
        self._connection = Connection(url, api_key, timeout, retries, transport)

    def analyze(self, data: Data, **options: Any) -> results.Analysis:
        """Study one relation from start to finish."""
        return results.Analysis.model_validate_json(self._ask("analyze", data, options))

    def report(self, data: Data, **options: Any) -> str:
        """What `analyze` finds, as a self-contained HTML page."""
        return self._ask("analyze", data, options, "text/html").decode()

    def estimate(self, data: Data, **options: Any) -> results.Estimate:
        """Estimate a long-run relation by one `method`."""
        return results.Estimate.model_validate_json(self._ask("estimate", data, options))

    def compare(self, data: Data, **options: Any) -> results.Comparison:
        """Fit several `methods`."""
        return results.Comparison.model_validate_json(self._ask("compare", data, options))

    def test(self, data: Data, **options: Any) -> results.HypothesisResult:
        """Run one `test` for cointegration or a unit root."""
        return results.HypothesisResult.model_validate_json(self._ask("test", data, options))

    def screen(self, data: Data, **options: Any) -> results.Screening:
        """Search many series for cointegrated pairs."""
        return results.Screening.model_validate_json(self._ask("screen", data, options))

    def rolling(self, data: Data, **options: Any) -> results.RollingEstimates:
        """Estimate on moving or growing windows."""
        return results.RollingEstimates.model_validate_json(self._ask("rolling", data, options))

    def calibrate(self, data: Data, **options: Any) -> results.Calibration:
        """Judge estimators on simulated data like these."""
        return results.Calibration.model_validate_json(self._ask("calibrate", data, options))

    def filter(self, data: Data, **options: Any) -> results.Filtered:
        """Split series into trend and cycle."""
        return results.Filtered.model_validate_json(self._ask("filter", data, options))

    def correlogram(self, data: Data, **options: Any) -> results.Correlogram:
        """Correlograms of the residuals."""
        return results.Correlogram.model_validate_json(self._ask("correlogram", data, options))

    def read(self, *files: str | PathLike[str], **options: Any) -> pd.DataFrame:
        """Have the service read files and join them. What it inferred is in `attrs["notes"]`."""
        parts = [("file", (path.name, path.read_bytes())) for path in map(Path, files)]
        table = self._connection.send("POST", "/v1/tables", files=parts, params=_given(options)).json()
        frame = pd.DataFrame(table["series"], table["index"], dtype=float)
        frame.attrs["notes"] = [note["message"] for note in table["notes"]]
        return frame

    def simulate(
        self, designs: Sequence[str | Mapping[str, Any]], **options: Any
    ) -> Job[results.SimulationResult]:
        """Start a Monte Carlo simulation. A `fitted` design takes a DataFrame as its `series`."""
        plain = [
            data_fields(each["series"]) | {key: each[key] for key in each if key != "series"}
            if isinstance(each, Mapping) and "series" in each
            else each
            for each in designs
        ]
        return self._start("/v1/simulations", {"designs": plain, **options})

    def studies(self) -> pd.DataFrame:
        """The papers' experiments, by name."""
        return pd.DataFrame(self._connection.send("GET", "/v1/studies").json()["studies"]).set_index("name")

    def study(self, name: str, **options: Any) -> Job[results.StudyResult]:
        """Start one of the papers' experiments."""
        return self._start(f"/v1/studies/{quote(name, safe='')}", options)

    def job(self, job_id: str) -> Job[results.Result]:
        """A job that was started earlier."""
        return Job(self._connection, self._connection.send("GET", f"/v1/jobs/{quote(job_id, safe='')}"))

    def close(self) -> None:
        self._connection.http.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _ask(
        self, route: str, data: Data, options: dict[str, Any], accept: str = "application/json"
    ) -> bytes:
        names = {key: [options[key]] for key in ("x", "exog") if isinstance(options.get(key), str)}
        body = _encoded(data_fields(data) | options | names)
        return answer_to(self._connection, f"/v1/{route}", _JSON | {"Accept": accept}, content=body).content

    def _start(self, path: str, fields: dict[str, Any]) -> Job[Any]:
        return Job(
            self._connection, self._connection.send("POST", path, headers=_JSON, content=_encoded(fields))
        )


def _given(fields: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in fields.items() if value is not None}


def _encoded(fields: dict[str, Any]) -> bytes:
    """NaN becomes null, and an Index or a range becomes a list."""
    return orjson.dumps(_given(fields), default=list, option=orjson.OPT_SERIALIZE_NUMPY)
