"""What the job routes answer."""

from datetime import datetime
from typing import Literal

from pydantic import BaseModel, Field

from cointegrate.service.problem_schema import Problem

JobStatus = Literal["queued", "running", "succeeded", "failed", "cancelled"]


class Progress(BaseModel):
    """Replications for a simulation or a study; any other job counts as one piece."""

    done: int = Field(description="Work finished and stored.")
    total: int = Field(description="Work in all.")
    seconds_left: float | None = Field(description="At the pace so far; null until there is a pace.")


class Job(BaseModel):
    """Work that runs in the background and survives restarts."""

    id: str = Field(description="Names the job in /v1/jobs/{id}.")
    operation: str = Field(description="`simulation`, `study` or the name of an analysis route.")
    status: JobStatus = Field(description="The last three are final.")
    progress: Progress = Field(description="How much of the work is done.")
    error: Problem | None = Field(description="Why the job failed.")
    created_at: datetime = Field(description="When the job was accepted.")
    started_at: datetime | None = Field(description="When a worker first took it up.")
    finished_at: datetime | None = Field(description="When it reached a final status.")

    @property
    def ended(self) -> bool:
        return self.status not in ("queued", "running")


class JobPage(BaseModel):
    """The caller's jobs, newest first."""

    jobs: list[Job] = Field(description="One page of jobs.")
    next_cursor: str | None = Field(description="Send as `cursor` for the next page; null on the last.")
