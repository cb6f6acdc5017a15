"""A thin client of the HTTP API. It imports nothing of the engine, so it never waits for the compiler."""

from service.client.api import Client
from service.client.connection import ProblemError
from service.client.jobs import Job
from service.client.results import Result

__all__ = ["Client", "Job", "ProblemError", "Result"]
