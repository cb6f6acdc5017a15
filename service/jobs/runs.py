"""A job's changes of state. Each names the run, so a late or repeated write from a worker changes nothing."""

import secrets
import time
from typing import Any

import sqlalchemy as sa

from cointegrate.service.jobs.database import Database, execute
from cointegrate.service.jobs.queue import WINDOW, ChunkQueue
from cointegrate.service.jobs.release import RELEASE
from cointegrate.service.jobs.schema import JobStatus
from cointegrate.service.logs import log
from cointegrate.service.problem_schema import Problem


class Runs:
    def __init__(self, database: Database, queue: ChunkQueue) -> None:
        self._database = database
        self._queue = queue

    def start(self, run: str) -> sa.Row[Any] | None:
        """Mark the job as running and return its row, or None if the run is over."""
        rows = self._database.query(
            """UPDATE jobs SET status = 'running', started_at = coalesce(started_at, :now)
               WHERE run = :run RETURNING *""",
            run=run,
            now=time.time(),
        )
        return rows[0] if rows else None

    def is_over(self, run: str) -> bool:
        return not self._database.query("SELECT 1 FROM jobs WHERE run = :run", run=run)

    def document(self, job_id: str, kind: str) -> bytes | None:
        select = "SELECT body FROM job_documents WHERE job_id = :id AND kind = :kind"
        rows = self._database.query(select, id=job_id, kind=kind)
        return rows[0].body if rows else None

    def chunk(self, job_id: str, number: int) -> bytes | None:
        select = "SELECT arrays FROM job_chunks WHERE job_id = :id AND number = :number"
        rows = self._database.query(select, id=job_id, number=number)
        return rows[0].arrays if rows else None

    def save_chunk(self, run: str, number: int, arrays: bytes, plan: list[int]) -> bool:
        """Store a chunk, once, and tell whether the job now has them all."""
        with self._database.transaction(len(arrays)) as connection:
            # The write locks the row: of two last chunks that finish together, one sees the full count.
            lock = "UPDATE jobs SET done = done WHERE run = :run RETURNING *"
            job = execute(connection, lock, run=run).first()
            if job is None:
                return False
            done: int = job.done
            insert = """INSERT INTO job_chunks VALUES (:id, :number, :arrays)
                        ON CONFLICT DO NOTHING RETURNING number"""
            if execute(connection, insert, id=job.id, number=number, arrays=arrays).first():
                done += plan[number]
                execute(connection, "UPDATE jobs SET done = :done WHERE run = :run", done=done, run=run)
                if number + WINDOW < len(plan):
                    self._queue.enqueue(connection, run, [number + WINDOW])
            return done == sum(plan)

    def succeed(self, run: str, result: bytes) -> None:
        with self._database.transaction(len(result)) as connection:
            if job_id := self._end(connection, run, "succeeded", None):
                insert = "INSERT INTO job_documents VALUES (:id, 'result', :result)"
                execute(connection, insert, id=job_id, result=result)
                execute(connection, "UPDATE jobs SET done = total WHERE id = :id", id=job_id)
        if job_id:
            log("job ended", job=job_id, status="succeeded")

    def abandon(self, run: str, status: JobStatus, error: Problem | None = None) -> None:
        with self._database.transaction() as connection:
            job_id = self._end(connection, run, status, error)
        self._queue.cancel(run)
        if job_id:
            log("job ended", job=job_id, status=status, code=error and error.code)

    def restart(self, run: str, plan: list[int]) -> None:
        """Begin again under this release, whose chunks need not match those already stored."""
        new_run = secrets.token_hex(16)
        with self._database.transaction() as connection:
            job_id = execute(
                connection,
                """UPDATE jobs SET run = :new_run, release = :release, status = 'queued', started_at = NULL,
                                   done = 0, total = :total
                   WHERE run = :run RETURNING id""",
                run=run,
                new_run=new_run,
                release=RELEASE,
                total=sum(plan),
            ).scalar()
            if job_id:
                execute(connection, "DELETE FROM job_chunks WHERE job_id = :id", id=job_id)
                self._queue.enqueue(connection, new_run, range(len(plan))[:WINDOW])
        self._queue.cancel(run)

    @staticmethod
    def _end(connection: sa.Connection, run: str, status: JobStatus, error: Problem | None) -> str | None:
        job_id: str | None = execute(
            connection,
            """UPDATE jobs SET run = NULL, status = :status, error = :error, finished_at = :now
               WHERE run = :run RETURNING id""",
            run=run,
            status=status,
            error=error and error.model_dump_json(ensure_ascii=True),  # which any encoding can hold
            now=time.time(),
        ).scalar()
        if job_id:
            execute(connection, "DELETE FROM job_chunks WHERE job_id = :id", id=job_id)
        return job_id
