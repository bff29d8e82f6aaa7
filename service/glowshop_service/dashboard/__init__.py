"""The dashboard: static files, built from web/, that talk to the public API from the browser."""

from pathlib import Path

from starlette.exceptions import HTTPException
from starlette.middleware.gzip import GZipMiddleware
from starlette.responses import PlainTextResponse, Response
from starlette.staticfiles import StaticFiles
from starlette.types import Scope

__all__ = ["app"]

_HEADERS = {
    # No inline code and no other host: even if a job's name reached the page as markup, it could not run.
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
        "base-uri 'none'; form-action 'none'; frame-ancestors 'self'"
    ),
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "no-referrer",
    # Revalidating each time lets an upgrade reach a browser at its next reload.
    "Cache-Control": "no-cache",
}


class _Bundle(StaticFiles):
    async def get_response(self, path: str, scope: Scope) -> Response:
        try:
            response = await super().get_response(path, scope)
        except HTTPException as refusal:
            response = PlainTextResponse(refusal.detail, refusal.status_code)
        response.headers.update(_HEADERS)
        return response


app = GZipMiddleware(_Bundle(directory=Path(__file__).with_name("static"), html=True), compresslevel=6)
