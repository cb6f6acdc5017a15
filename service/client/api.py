"""One method for each route."""

from collections.abc import Mapping, Sequence
from typing import Any, Self
from urllib.parse import quote

import httpx
import orjson
import pandas as pd

from cointegrate.service.client.connection import Connection
from cointegrate.service.client.generated import results
from cointegrate.service.client.generated.operations import Operations
from cointegrate.service.client.jobs import Job, answer_to
from cointegrate.service.client.options import plain_options
from cointegrate.service.client.requests import Call, Data, File, call_of, file_call, simulation_call
from cointegrate.service.client.results import Result
from cointegrate.service.operations.base import Json


class Client(Operations):
    """A connection to a cointegrate service.

    `data` is a DataFrame with a column for each series and the dates as its index, a mapping from name to
    values, or a file's path. The options are the fields of the route's request, such as `y`, `x`, `trend` and
    `method`. `api_key` defaults to COINTEGRATE_API_KEY.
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

    def report(self, data: Data, **options: Any) -> str:
        """What `analyze` finds, as a self-contained HTML page."""
        return answer_to(
            self._connection, "/v1/analyze", call_of("analyze", data, options).parts(), "text/html"
        ).text

    def read(self, *files: File, **options: Any) -> pd.DataFrame:
        """Have the service read files and join them. What it inferred is in `attrs["notes"]`."""
        table = self._connection.send(
            "POST", "/v1/tables", computes=True, **file_call(files, options).parts()
        ).json()
        index = table["index"]
        if units := table.get("units"):
            index = pd.MultiIndex.from_arrays([units, index or range(len(units))])
        frame = pd.DataFrame(table["series"], index, dtype=float)
        frame.attrs["notes"] = [note["message"] for note in table["notes"]]
        return frame

    def simulate(
        self, designs: Sequence[str | Mapping[str, Any]], **options: Any
    ) -> Job[results.SimulationResult]:
        """Start a Monte Carlo simulation. A `fitted` design takes a DataFrame as its `series`."""
        return self._start("/v1/simulations", simulation_call(designs, options))

    def studies(self) -> pd.DataFrame:
        """The papers' experiments, by name."""
        return pd.DataFrame(self._connection.send("GET", "/v1/studies").json()["studies"]).set_index("name")

    def study(self, name: str, **options: Any) -> Job[results.StudyResult]:
        """Start one of the papers' experiments."""
        return self._start(f"/v1/studies/{quote(name, safe='')}", Call(plain_options(options)))

    def job(self, job_id: str) -> Job[Result]:
        """A job that was started earlier."""
        return Job(self._connection, self._connection.send("GET", f"/v1/jobs/{quote(job_id, safe='')}"))

    def close(self) -> None:
        self._connection.http.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _send(self, name: str, call: Call) -> Json:
        answer: Json = orjson.loads(answer_to(self._connection, f"/v1/{name}", call.parts()).content)
        return answer

    def _start(self, path: str, call: Call) -> Job[Any]:
        return Job(self._connection, self._connection.send("POST", path, **call.parts()))
