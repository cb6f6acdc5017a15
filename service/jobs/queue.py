"""The DBOS queue: one workflow a chunk, named after the run that it belongs to.

A run is one attempt at a job by one release. Chunks are enqueued in the transaction that changes the job's
row, so the two never disagree.
"""

from collections.abc import Iterable

import sqlalchemy as sa
from dbos import DBOSClient, DBOSPortableJSONSerializer, EnqueueOptions

from cointegrate.service.jobs.database import Database
from cointegrate.service.jobs.release import RELEASE

APPLICATION = "cointegrate"
WORKFLOW = "work_on_chunk"
QUEUE = "chunks"
POLL_SECONDS = 0.008  # the shortest pause between polls; see pacing.py
# Each finished chunk enqueues the one this far ahead, so a huge job is as quick to submit and cancel as
# a small one. It is also the most workers that one job can use.
WINDOW = 64


def run_of(workflow_id: str) -> str:
    return workflow_id.partition("-")[0]


class ChunkQueue:
    def __init__(self, database: Database) -> None:
        self._database = database
        self._client = DBOSClient(
            system_database_engine=database.engine,
            serializer=DBOSPortableJSONSerializer(),
            application_name=APPLICATION,
            lazy=True,
            retry_connection_errors=False,
        )

    def declare(self) -> None:
        with self._database.available():
            self._client.register_queue(QUEUE, worker_concurrency=1, polling_interval_sec=POLL_SECONDS)

    def enqueue(self, connection: sa.Connection, run: str, numbers: Iterable[int]) -> None:
        for number in numbers:
            options: EnqueueOptions = {
                "queue_name": QUEUE,
                "workflow_name": WORKFLOW,
                "workflow_id": f"{run}-{number}",
                "app_version": RELEASE,
                "priority": number + 1,  # a new job's first chunks go ahead of a long job's later ones
            }
            self._client.enqueue_in_transaction(connection, options, run, number)

    def cancel(self, run: str) -> None:
        with self._database.available():
            waiting = self._client.list_workflows(
                workflow_id_prefix=run, queues_only=True, load_input=False, load_output=False
            )
            self._client.cancel_workflows([workflow.workflow_id for workflow in waiting])

    def hand_back(self, worker_id: str) -> None:
        """Put a worker's chunks back on the queue, without counting that as an attempt."""
        with self._database.available():
            claimed = self._client.list_workflows(
                status="PENDING", executor_id=worker_id, load_input=False, load_output=False
            )
            if workflow_ids := [workflow.workflow_id for workflow in claimed]:
                self._client.resume_workflows(workflow_ids, queue_name=QUEUE)
