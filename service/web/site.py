"""The page at /, the API reference at /docs, and their files. Only the preview of a file needs a key."""

from functools import cache, partial

from fastapi import APIRouter, FastAPI, HTTPException, Request
from fastapi.responses import HTMLResponse, Response
from fastapi.staticfiles import StaticFiles

from cointegrate.service.operations.registry import OPERATIONS
from cointegrate.service.reports.html import templates
from cointegrate.service.roles import ROLES
from cointegrate.service.settings import VERSION
from cointegrate.service.web.examples import EXAMPLES
from cointegrate.service.web.forms import EXPORTS, forms
from cointegrate.service.web.preview import preview

_OWN_ORIGIN_ONLY = {
    "Content-Security-Policy": "default-src 'self'; style-src 'self' 'unsafe-inline'; "
    "img-src 'self' data: blob:; frame-ancestors 'self'"
}
router = APIRouter(include_in_schema=False)


def add_site(app: FastAPI) -> None:
    app.include_router(router)
    app.mount("/static/swagger", StaticFiles(packages=[("fastapi_offline", "static")]))
    app.mount("/static", StaticFiles(packages=[("cointegrate.service.web", "static")]))


@cache
def _rendered(template: str) -> str:
    found = templates("cointegrate.service.web").get_template(template)
    found.environment.policies["json.dumps_kwargs"] = {}  # options keep the order of their models
    return found.render(
        examples=EXAMPLES, operations=OPERATIONS, forms=forms(), exports=EXPORTS, roles=ROLES, version=VERSION
    )


@router.get("/")
def page() -> Response:
    return HTMLResponse(_rendered("page.html"), headers=_OWN_ORIGIN_ONLY)


@router.get("/docs")
def reference() -> Response:
    return HTMLResponse(_rendered("reference.html"), headers=_OWN_ORIGIN_ONLY)


@router.get("/examples/{name}.csv")
def example(name: str) -> Response:
    if name not in EXAMPLES:
        raise HTTPException(404)
    return Response(EXAMPLES[name].load().to_csv(index_label="date"), media_type="text/csv")


@router.post("/v1/preview/{operation:path}")
async def preview_file(operation: str, request: Request) -> Response:
    """No part of the API, but under /v1 for its keys, and run by its runtime for its limits."""
    if operation not in OPERATIONS:
        raise HTTPException(404)
    response: Response = await request.app.state.runtime.handle(request, partial(preview, operation))
    return response
