"""What the routes, the job workers and the command line need to know about a piece of work."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from numpy.typing import NDArray
from pydantic import BaseModel

RequestT = TypeVar("RequestT", bound=BaseModel)
ResponseT = TypeVar("ResponseT", bound=BaseModel)

ChunkArrays = dict[str, NDArray[Any]]
Json = dict[str, Any]


@dataclass(frozen=True, slots=True)
class Size:
    """How large a request is, judged before any work is done."""

    observations: int
    regressors: int
    seconds: float  # rough, on one core
    megabytes: float  # a cautious bound on the working memory


@dataclass(frozen=True, slots=True)
class Operation(Generic[RequestT, ResponseT]):
    """Work done in one piece, served at POST /v1/{name}."""

    name: str
    summary: str
    request: type[RequestT]
    response: type[ResponseT]
    size: Callable[[RequestT], Size]
    run: Callable[[RequestT], ResponseT]
    # The same work as a job, if it can be split.
    in_chunks: "ChunkedOperation[RequestT, ResponseT] | None" = None


@dataclass(frozen=True, slots=True)
class ChunkedOperation(Generic[RequestT, ResponseT]):
    """Work split into independent chunks, which run as a job.

    `check` raises InputError for a request that could never run. `plan` is a quick, pure function of the
    request that gives the replications in each chunk. `combine` loads chunks by index, a few at a time.
    """

    name: str
    request: type[RequestT]
    response: type[ResponseT]
    size: Callable[[RequestT], Size]
    check: Callable[[RequestT], None]
    plan: Callable[[RequestT], list[int]]
    run_chunk: Callable[[RequestT, int], ChunkArrays]
    combine: Callable[[RequestT, Callable[[int], ChunkArrays]], ResponseT]
