"""The client's operations with no server: the same request, answered in this process."""

from collections.abc import Mapping, Sequence
from typing import Any

from cointegrate.engine.core.errors import InputError
from cointegrate.service.client.connection import error_of
from cointegrate.service.client.generated.operations import Operations
from cointegrate.service.client.generated.results import SimulationResult, StudyResult
from cointegrate.service.client.options import plain_options
from cointegrate.service.client.requests import Call, simulation_call
from cointegrate.service.documents import as_plain
from cointegrate.service.operations.base import Json
from cointegrate.service.problems import as_problem


class InProcess(Operations):
    def simulate(self, designs: Sequence[str | Mapping[str, Any]], **options: Any) -> SimulationResult:
        """Run a Monte Carlo simulation.

        Args:
            designs: What to draw samples from, each as a name or as a mapping with a `name` and options. A `fitted`
                design takes a DataFrame as its `series`.
            **options: The other fields of a request to /v1/simulations, such as `methods`, `tests`, `replications`
                and `seed`.
        """
        return SimulationResult.model_validate(self._send("simulation", simulation_call(designs, options)))

    def study(self, name: str, *, replications: int | None = None, seed: int | None = None) -> StudyResult:
        """Run one of the papers' experiments.

        Args:
            name: The experiment, such as `marmol-1`. The command `cointegrate study` lists them.
            replications: Of each design. Default: the study's own.
            seed: The seed of the random draws. Default: 0.
        """
        call = Call(plain_options({"name": name, "replications": replications, "seed": seed}))
        return StudyResult.model_validate(self._send("study", call))

    def _send(self, name: str, call: Call) -> Json:
        from cointegrate.service import local  # loads the engine

        try:
            result = (
                local.answer(name, call.parts()) if call.files else local.answer_fields(name, call.fields)
            )
        except InputError as error:
            raise error_of(as_problem(error)) from None
        answer: Json = as_plain(result)
        return answer
