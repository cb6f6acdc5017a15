"""What the routes of one app share."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial

from starlette.requests import Request
from starlette.responses import Response

from engine.core.errors import InputError
from service.intake.payload import Payload
from service.intake.receiver import Receiver
from service.jobs.database import CONNECTIONS
from service.jobs.roster import Roster
from service.jobs.store import JobStore, Submission
from service.pools import Pool, separate_processes
from service.problems import problem_response
from service.settings import Settings

Outcome = Response | Submission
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
        self.compute = Pool(partial(ThreadPoolExecutor, threads, "compute"), capacity, patience)
        self.bulk = Pool(partial(separate_processes, min(threads, 2)), capacity, patience)
        # The database has threads of its own, so that an outage holds up nothing else.
        self.storage = Pool(partial(ThreadPoolExecutor, CONNECTIONS, "storage"), 256, 10)

    async def handle(self, request: Request, work: Callable[[Payload], Outcome]) -> Response:
        """Read the body, hand it to `work` off the event loop, and store the job if that makes one."""
        async with self._receiver.receive(request) as payload:
            pool = self.bulk if len(payload.body) > _LARGEST_BODY_FOR_A_THREAD else self.compute
            outcome = await pool.run(_answer_errors, work, payload)
            if isinstance(outcome, Response):
                return outcome
            key = request.headers.get("idempotency-key")
            job = await self.storage.run(self.jobs.submit, request.state.owner, outcome, key)
        request.state.job = job.id
        return Response(job.model_dump_json(), 202, {"Location": f"/v1/jobs/{job.id}"}, "application/json")

    def close(self) -> None:
        for pool in (self.compute, self.bulk, self.storage):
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
