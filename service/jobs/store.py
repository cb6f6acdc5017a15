"""Jobs as their owners see them: submit, look up, list, cancel and delete."""

import hashlib
import re
import secrets
import time
from dataclasses import dataclass
from typing import Any

import sqlalchemy as sa

from cointegrate.engine.core.errors import InputError
from cointegrate.service.jobs.database import Database, execute
from cointegrate.service.jobs.queue import WINDOW, ChunkQueue
from cointegrate.service.jobs.release import RELEASE
from cointegrate.service.jobs.runs import Runs
from cointegrate.service.jobs.schema import Job, JobPage, JobStatus
from cointegrate.service.problem_schema import Problem
from cointegrate.service.problems import Refusal, try_later
from cointegrate.service.settings import Settings

JOB_ID = "^[0-9a-f]{32}$"


@dataclass(frozen=True, slots=True)
class Submission:
    """A checked request, ready to be stored."""

    operation: str
    request: bytes
    plan: list[int]  # the work in each chunk
    notes: bytes = b"[]"  # from the file reader, to go in front of the result's warnings


class JobStore:
    def __init__(self, settings: Settings) -> None:
        self._max_queued = settings.max_queued_jobs
        self.database = Database(settings)
        self._queue = ChunkQueue(self.database)
        self._runs = Runs(self.database, self._queue)

    def submit(self, owner: str, submission: Submission, idempotency_key: str | None = None) -> Job:
        digest = hashlib.sha256(submission.operation.encode())
        digest.update(submission.request)
        now = time.time_ns()
        values = {
            "id": f"{now:016x}{secrets.token_hex(8)}",  # sorts by age, so it serves as the paging cursor
            "owner": owner,
            "operation": submission.operation,
            "key": hashlib.sha256(idempotency_key.encode()).hexdigest() if idempotency_key else None,
            "fingerprint": digest.hexdigest(),
            "run": secrets.token_hex(16),
            "release": RELEASE,
            "total": sum(submission.plan),
            "now": now / 1e9,
        }
        with self.database.transaction(len(submission.request)) as connection:
            row = execute(
                connection,
                """INSERT INTO jobs (id, owner, operation, idempotency_key, fingerprint, status, run, release,
                                     done, total, created_at)
                   VALUES (:id, :owner, :operation, :key, :fingerprint, 'queued', :run, :release,
                           0, :total, :now)
                   ON CONFLICT (owner, idempotency_key) DO UPDATE SET owner = jobs.owner RETURNING *""",
                **values,
            ).one()
            if row.id == values["id"]:
                self._accept(connection, row, submission)
            elif row.fingerprint != values["fingerprint"]:
                detail = f"This Idempotency-Key belongs to job {row.id}, another request. Send a new key."
                raise InputError("idempotency_key_reused", detail)
        return _as_job(row)

    def get(self, owner: str, job_id: str) -> Job:
        return _as_job(self._row(owner, job_id))

    def page(self, owner: str, limit: int, cursor: str | None, status: JobStatus | None) -> JobPage:
        rows = self.database.query(
            f"""SELECT * FROM jobs WHERE owner = :owner
                {"AND id < :cursor" if cursor else ""} {"AND status = :status" if status else ""}
                ORDER BY id DESC LIMIT :limit""",
            owner=owner,
            cursor=cursor,
            status=status,
            limit=limit + 1,
        )
        next_cursor = rows[limit - 1].id if len(rows) > limit else None
        return JobPage(jobs=[_as_job(row) for row in rows[:limit]], next_cursor=next_cursor)

    def result(self, owner: str, job_id: str) -> tuple[str, bytes]:
        """The operation of a job that has succeeded, and its result as stored."""
        job = self.get(owner, job_id)
        if job.error:
            raise Refusal(409, "job_failed", f"The job failed: {job.error.detail}", errors=job.error.errors)
        if job.status == "cancelled":
            raise Refusal(409, "job_cancelled", "The job was cancelled and has no result. Submit it again.")
        if not job.ended:
            detail = f"The job is {job.status}. Ask again when it has ended."
            raise try_later(409, "job_not_finished", detail, 1)
        body = self._runs.document(job_id, "result")
        if body is None:
            raise _not_found()
        return job.operation, body

    def cancel(self, owner: str, job_id: str) -> Job:
        """Stop a job; one that has already ended stays as it is."""
        if run := self._row(owner, job_id).run:
            self._runs.abandon(run, "cancelled")
        return self.get(owner, job_id)

    def delete(self, owner: str, job_id: str) -> None:
        self._row(owner, job_id)  # a mistaken id must not cost the reserve
        with self.database.erasing():
            self.cancel(owner, job_id)
            self.database.query("DELETE FROM jobs WHERE id = :id", id=job_id)

    def count_by_status(self) -> dict[str, int]:
        rows = self.database.query("SELECT status, count(*) AS jobs FROM jobs GROUP BY status")
        return {row.status: row.jobs for row in rows}

    def _accept(self, connection: sa.Connection, job: sa.Row[Any], submission: Submission) -> None:
        unfinished = execute(connection, "SELECT count(*) FROM jobs WHERE finished_at IS NULL").scalar_one()
        if unfinished > self._max_queued:
            detail = f"{self._max_queued} jobs are already queued or running. Try again when some have ended."
            raise try_later(429, "queue_full", detail, 5)
        insert = "INSERT INTO job_documents VALUES (:id, 'request', :request), (:id, 'notes', :notes)"
        execute(connection, insert, id=job.id, request=submission.request, notes=submission.notes)
        self._queue.enqueue(connection, job.run, range(len(submission.plan))[:WINDOW])

    def _row(self, owner: str, job_id: str) -> sa.Row[Any]:
        select = "SELECT * FROM jobs WHERE id = :id AND owner = :owner"
        if re.fullmatch(JOB_ID, job_id) and (rows := self.database.query(select, id=job_id, owner=owner)):
            return rows[0]
        raise _not_found()


def _not_found() -> Refusal:
    detail = "No such job: it was deleted, has expired or belongs to another key."
    return Refusal(404, "job_not_found", detail)


def _as_job(row: sa.Row[Any]) -> Job:
    seconds_left = 0.0 if row.status == "succeeded" else None
    if row.status == "running" and row.done:
        seconds_left = round(max(time.time() - row.started_at, 0) * (row.total / row.done - 1), 1)
    return Job.model_validate(
        {
            **row._asdict(),
            "progress": {"done": row.done, "total": row.total, "seconds_left": seconds_left},
            "error": row.error and Problem.model_validate_json(row.error),
        }
    )
