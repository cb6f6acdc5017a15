"""Work that the service does in the background."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any, Generic, TypeVar, cast

import httpx

from cointegrate.service.client.connection import LOST, TRY_AGAIN, Connection, ProblemError, error_of
from cointegrate.service.client.generated.results import RESULTS
from cointegrate.service.client.results import Result
from cointegrate.service.jobs import schema as jobs

ResultT = TypeVar("ResultT", bound=Result, covariant=True)
OnProgress = Callable[[int, int], object]

_LONGEST_OUTAGE = 600  # for a wait without a timeout
_SHORTEST_POLL_TIMEOUT = 5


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
        with self._named_in_errors():
            self._refresh()
        return self._state.status

    def wait(self, timeout: float | None = None, *, on_progress: OnProgress | None = None) -> ResultT:
        """The result. `on_progress` is called with the work done and the work in all."""
        content = self._fetch("application/json", timeout, on_progress).content
        return cast("ResultT", RESULTS.get(self._state.operation, Result).model_validate_json(content))

    def report(self) -> str:
        """The result as a self-contained HTML page, once the job has ended."""
        return self._fetch("text/html").text

    def cancel(self) -> None:
        with self._named_in_errors():
            self._connection.send("POST", f"{self._path}/cancel")

    def delete(self) -> None:
        with self._named_in_errors():
            self._connection.send("DELETE", self._path)

    def __repr__(self) -> str:
        return f"<Job {self.id}: {self._state.operation}>"

    def _refresh(self, **manner: Any) -> None:
        self._state = jobs.Job.model_validate_json(self._connection.send("GET", self._path, **manner).content)

    def _fetch(
        self, accept: str, timeout: float | None = None, on_progress: OnProgress | None = None
    ) -> httpx.Response:
        """The job outlives a restart of the service, so the wait does too."""
        last_answer, pause = time.monotonic(), 0.05
        deadline = last_answer + (math.inf if timeout is None else timeout)
        with self._named_in_errors():
            while True:
                outage = result = None
                try:
                    result = self._poll(accept, deadline)
                except (*LOST, ProblemError) as error:
                    is_final = isinstance(error, ProblemError) and error.status not in TRY_AGAIN
                    if is_final or (timeout is None and time.monotonic() - last_answer > _LONGEST_OUTAGE):
                        raise
                    outage = error
                else:
                    last_answer = time.monotonic()
                    if on_progress:
                        on_progress(self._state.progress.done, self._state.progress.total)
                if self._state.error:
                    raise error_of(self._state.error)
                if result:
                    return result
                if (left := deadline - time.monotonic()) <= 0:
                    state = "out of reach" if outage else f"still {self._state.status}"
                    raise TimeoutError(
                        f"Job {self.id} is {state}. It goes on; wait again or cancel it."
                    ) from outage
                time.sleep(min(pause, left))
                pause = min(1.0, 1.3 * pause)

    def _poll(self, accept: str, deadline: float) -> httpx.Response | None:
        """The result, if there is one by now."""
        left = max(deadline - time.monotonic(), _SHORTEST_POLL_TIMEOUT)
        self._refresh(once=True, timeout=min(left, self._connection.http.timeout.read or _LONGEST_OUTAGE))
        if self._state.error or not self._state.ended:
            return None
        return self._connection.send("GET", f"{self._path}/result", once=True, headers={"Accept": accept})

    @contextmanager
    def _named_in_errors(self) -> Iterator[None]:
        """With the id, `Client.job` finds the job again."""
        try:
            yield
        except ProblemError as error:
            detail = f"Job {self.id}: {error.detail}"
            raise ProblemError(error.status, error.code, detail, error.errors) from None
        except httpx.HTTPError as error:
            error.args = (f"Job {self.id}: {error}",)
            raise
        except KeyboardInterrupt as interrupt:
            interrupt.add_note(f"The job's id is {self.id}.")
            raise


def answer_to(
    connection: Connection,
    path: str,
    parts: dict[str, Any],
    accept: str = "application/json",
    on_progress: OnProgress | None = None,
) -> httpx.Response:
    """POST and wait for the answer, as a job if it has to be one. An interrupt cancels that job."""
    headers = parts.get("headers", {}) | {"Accept": accept}
    starts_job = path.startswith(("/v1/simulations", "/v1/studies/"))
    try:
        response = connection.send("POST", path, computes=not starts_job, **parts | {"headers": headers})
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
