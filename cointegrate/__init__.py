"""The Python client of the cointegrate service."""

from service.client import Client, Job, ProblemError, Result

__all__ = ["Client", "Job", "ProblemError", "Result"]
