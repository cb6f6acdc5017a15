"""Choose a result's representation by the Accept header, for analysis routes and job results alike."""

from pydantic import BaseModel
from starlette.responses import Response

from service.documents import to_json


def wants_json(accept: str) -> bool:
    """A job's result is then sent as stored, without being read into a model."""
    return not accept or accept.startswith(("application/json", "*/*"))


def represent(result: BaseModel, request: BaseModel, accept: str) -> Response:
    """Runs off the event loop, perhaps in another process."""
    return Response(to_json(result), media_type="application/json")
