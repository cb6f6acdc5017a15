"""A thin client of the HTTP API. It imports nothing of the engine, so it never waits for the compiler."""

from cointegrate.service.client.api import Client
from cointegrate.service.client.connection import ProblemError
from cointegrate.service.client.jobs import Job
from cointegrate.service.client.results import Result

__all__ = ["Client", "Job", "ProblemError", "Result"]
