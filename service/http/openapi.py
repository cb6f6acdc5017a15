"""The OpenAPI document. `make generate` refreshes the committed copy."""

import json
from typing import Any

from fastapi import FastAPI
from fastapi.openapi.utils import get_openapi

from cointegrate.service.http.middleware.auth import PROTECTED

_BEARER = {"type": "http", "scheme": "bearer", "description": "Needed when COINTEGRATE_API_KEYS is set."}


def build_openapi(app: FastAPI) -> dict[str, Any]:
    document = get_openapi(title=app.title, version=app.version, summary=app.summary, routes=app.routes)
    schemas = document["components"]["schemas"]
    document["components"]["securitySchemes"] = {"apiKey": _BEARER}
    # FastAPI's own error body never leaves this service.
    for unused in ("HTTPValidationError", "ValidationError"):
        schemas.pop(unused, None)
    for name, schema in schemas.items():
        _suit_generators(name, schema)
    for path, methods in document["paths"].items():
        for operation in methods.values():
            if "application/json" in operation["responses"].get("422", {}).get("content", {}):
                del operation["responses"]["422"]
            if path.startswith(PROTECTED):
                operation["security"] = [{"apiKey": []}, {}]
            body = operation.get("requestBody", {}).get("content", {}).get("application/json", {})
            model = body.get("schema", {}).get("$ref", "").rpartition("/")[2]
            if examples := schemas.get(model, {}).get("examples"):
                body["example"] = examples[0]
    return document


def _suit_generators(name: str, schema: dict[str, Any]) -> None:
    # They name classes by title, and pydantic gives a model's input and output forms the same one.
    schema["title"] = name.replace("-", "")
    fields = schema.get("properties", {})
    for field in fields.values():
        field.pop("title", None)
        if "$ref" not in field and isinstance(default := field.get("default"), dict) and default:
            del field["default"]  # they cannot build an object as the default of a union
            field["description"] = f"{field.get('description', '')} Default: `{json.dumps(default)}`."
    # openapi-python-client parses from a variable `d`, which a field of that name overwrites.
    if "d" in fields:
        fields["d"] = fields.pop("d")
        schema["additionalProperties"] = False
