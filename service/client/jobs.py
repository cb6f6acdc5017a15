"""Work that the service does in the background."""

import math
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any, Generic, TypeVar, cast

import httpx

from cointegrate.service.client.connection import Connection, ProblemError, error_of
from cointegrate.service.client.generated.results import RESULTS
from cointegrate.service.client.results import Result
from cointegrate.service.jobs import schema as jobs

ResultT = TypeVar("ResultT", bound=Result, covariant=True)
OnProgress = Callable[[int, int], object]


class Job(Generic[ResultT]):
    """A job on the service. Get one from a `Client`."""

    def __init__(self, connection: Connection, answer: httpx.Response) -> None:
        self._connection = connection
        self._state = jobs.Job.model_validate_json(answer.content)
        self._path = f"/v1/jobs/{self.id}"

    @property
    def id(self) -> str:
        return self._state.id

    def status(self) -> jobs.JobStatus:
        """Ask the service how the job stands now."""
        self._state = jobs.Job.model_validate_json(self._connection.send("GET", self._path).content)
        return self._state.status

    def wait(self, timeout: float | None = None, *, on_progress: OnProgress | None = None) -> ResultT:
        """The result. `on_progress` is called with the work done and the work in all."""
        content = self._fetch("application/json", timeout, on_progress).content
        return cast("ResultT", RESULTS.get(self._state.operation, Result).model_validate_json(content))

    def report(self) -> str:
        """The result as a self-contained HTML page, once the job has ended."""
        return self._fetch("text/html").text

    def cancel(self) -> None:
        self._connection.send("POST", f"{self._path}/cancel")

    def delete(self) -> None:
        self._connection.send("DELETE", self._path)

    def __repr__(self) -> str:
        return f"<Job {self.id}: {self._state.operation}>"

    def _fetch(
        self, accept: str, timeout: float | None = None, on_progress: OnProgress | None = None
    ) -> httpx.Response:
        deadline, pause = time.monotonic() + (math.inf if timeout is None else timeout), 0.05
        while True:
            status = self.status()
            if on_progress:
                on_progress(self._state.progress.done, self._state.progress.total)
            if self._state.error:
                raise error_of(self._state.error)
            if self._state.ended:
                return self._connection.send("GET", f"{self._path}/result", headers={"Accept": accept})
            if (left := deadline - time.monotonic()) <= 0:
                raise TimeoutError(f"Job {self.id} is still {status}. It goes on; wait again or cancel it.")
            time.sleep(min(pause, left))
            pause = min(1.0, 1.3 * pause)


def answer_to(
    connection: Connection,
    path: str,
    parts: dict[str, Any],
    accept: str = "application/json",
    on_progress: OnProgress | None = None,
) -> httpx.Response:
    """POST and wait for the answer, as a job if it has to be one. An interrupt cancels that job."""
    headers = parts.get("headers", {}) | {"Accept": accept}
    try:
        response = connection.send("POST", path, **parts | {"headers": headers})
    except ProblemError as error:
        if error.code != "too_heavy_to_wait":
            raise
        response = connection.send("POST", path, **parts | {"headers": headers | {"Prefer": "respond-async"}})
    if response.status_code != 202:
        return response
    job: Job[Result] = Job(connection, response)
    try:
        return job._fetch(accept, None, on_progress)
    except KeyboardInterrupt:
        with suppress(ProblemError, httpx.HTTPError):
            job.cancel()
        raise
