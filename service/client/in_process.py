"""The client's operations with no server: the same request, answered in this process."""

from collections.abc import Mapping, Sequence
from typing import Any

from cointegrate.engine.core.errors import InputError
from cointegrate.service.client.connection import error_of
from cointegrate.service.client.generated.operations import Operations
from cointegrate.service.client.generated.results import SimulationResult, StudyResult
from cointegrate.service.client.requests import Parts, json_parts, simulation_parts
from cointegrate.service.documents import to_json
from cointegrate.service.problems import as_problem


class InProcess(Operations):
    def simulate(self, designs: Sequence[str | Mapping[str, Any]], **options: Any) -> SimulationResult:
        """Run a Monte Carlo simulation. A `fitted` design takes a DataFrame as its `series`."""
        return SimulationResult.model_validate_json(
            self._send("simulation", simulation_parts(designs, options))
        )

    def study(self, name: str, *, replications: int | None = None, seed: int | None = None) -> StudyResult:
        """Run one of the papers' experiments."""
        parts = json_parts({"name": name, "replications": replications, "seed": seed})
        return StudyResult.model_validate_json(self._send("study", parts))

    def _send(self, name: str, parts: Parts) -> bytes:
        from cointegrate.service import local  # loads the engine

        try:
            return to_json(local.answer(name, parts))
        except InputError as error:
            raise error_of(as_problem(error)) from None
