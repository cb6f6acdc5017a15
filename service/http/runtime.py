"""What the routes of one app share."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial

from starlette.requests import Request
from starlette.responses import Response

from cointegrate.engine.core.errors import InputError
from cointegrate.service.http.pools import Pool, SeparateProcesses
from cointegrate.service.http.receiver import Receiver
from cointegrate.service.intake.payload import Payload
from cointegrate.service.jobs.database import CONNECTIONS
from cointegrate.service.jobs.roster import Roster
from cointegrate.service.jobs.store import JobStore, Submission
from cointegrate.service.problems import problem_response
from cointegrate.service.settings import Settings

# An answer, a job to store, or the rest of a request that proved too heavy for the quick thread.
Outcome = Response | Submission | Callable[[], Response]
# Parsing and writing JSON hold the interpreter's lock, about 10 ms a megabyte. Even in a thread, a larger
# body would freeze every other request.
_LARGEST_BODY_FOR_A_THREAD = 2 * 2**20


class Runtime:
    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.draining = False
        self.jobs = JobStore(settings)
        self.roster = Roster(self.jobs.database, settings.worker_timeout_seconds)
        self._receiver = Receiver(settings)
        threads, patience = settings.threads, settings.max_request_seconds + 10
        capacity = threads + settings.max_waiting_requests
        # Light requests share one thread: several would only fight over the interpreter's lock, and on the
        # compute threads they would queue behind heavy ones.
        self.quick = Pool(partial(ThreadPoolExecutor, 1, "quick"), capacity, patience)
        self.compute = Pool(partial(ThreadPoolExecutor, threads, "compute"), capacity, patience)
        self.bulk = Pool(partial(SeparateProcesses, min(threads, 2)), capacity, patience)
        # The database has threads of its own, so that an outage holds up nothing else.
        self.storage = Pool(partial(ThreadPoolExecutor, CONNECTIONS, "storage"), 256, 10)

    async def handle(
        self, request: Request, work: Callable[[Payload], Outcome], *, defers: bool = False
    ) -> Response:
        """Read the body, hand it to `work` off the event loop, and store the job if that makes one.

        Work that `defers` its heavy part when the payload `is_light` starts on the quick thread.
        """
        async with self._receiver.receive(request) as payload:
            pool = self.bulk if len(payload.body) > _LARGEST_BODY_FOR_A_THREAD else self.compute
            outcome = await (self.quick if defers and payload.is_light else pool).run(
                _answer_errors, work, payload
            )
            if isinstance(outcome, Response):
                return outcome
            if not isinstance(outcome, Submission):
                return await self.compute.run(outcome)
            key = request.headers.get("idempotency-key")
            job = await self.storage.run(self.jobs.submit, request.state.owner, outcome, key)
        request.state.job = job.id
        return Response(job.model_dump_json(), 202, {"Location": f"/v1/jobs/{job.id}"}, "application/json")

    def expect_large_bodies(self) -> None:
        if self.settings.max_body_bytes > _LARGEST_BODY_FOR_A_THREAD:
            self.bulk.prestart()

    def close(self) -> None:
        for pool in (self.quick, self.compute, self.bulk, self.storage):
            pool.close()
        self.jobs.database.engine.dispose()


def runtime_of(request: Request) -> Runtime:
    runtime: Runtime = request.app.state.runtime
    return runtime


def _answer_errors(work: Callable[[Payload], Outcome], payload: Payload) -> Outcome:
    """A response can cross from another process, which an InputError cannot."""
    try:
        return work(payload)
    except InputError as error:
        return problem_response(error)
