"""The page at /, the API reference at /docs, and their files. Unlike the API, they need no key."""

from functools import cache

from fastapi import APIRouter, FastAPI, HTTPException
from fastapi.responses import HTMLResponse, Response
from fastapi.staticfiles import StaticFiles

from cointegrate.service.reports.html import templates
from cointegrate.service.settings import VERSION
from cointegrate.service.tables.options import ReadOptions
from cointegrate.service.web.examples import EXAMPLES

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
    reading = {name: field.description for name, field in ReadOptions.model_fields.items()}
    found = templates("cointegrate.service.web").get_template(template)
    return found.render(examples=EXAMPLES, reading=reading, version=VERSION)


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
