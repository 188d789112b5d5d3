"""The routes put together, and failures turned into words."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from fastapi import FastAPI, Request
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect

from casefiles.batch.sources import readable
from casefiles.workbench import assets
from casefiles.workbench.bench import Bench
from casefiles.workbench.jobs import UNEXPECTED
from casefiles.workbench.routes import cases, files, groups, jobs, lab, pad, pages, work, writers
from casefiles.workbench.wording import for_browser
from recognition.support.errors import KaippadaError

# By exit code: a wrong call, unusable input, a lab that is damaged or busy.
_STATUS = {2: 400, 3: 422, 4: 503}


def make_app(bench: Bench, token: str) -> FastAPI:
    @asynccontextmanager
    async def lifespan(app: FastAPI) -> AsyncIterator[None]:
        yield
        bench.close()

    app = FastAPI(
        lifespan=lifespan,
        openapi_url=None,
        redirect_slashes=False,
        # Left on, a setting in the environment could send requests, with their names, elsewhere.
        telemetry={"auto_configure": False, "tracing": False, "metrics": False, "logs": False},
    )
    app.state.bench = bench
    app.include_router(assets.router(token))
    for module in (lab, files, jobs, writers, cases, work, groups, pages, pad):
        app.include_router(module.router, prefix="/api")
    expected = (KaippadaError, RequestValidationError, HTTPException, ClientDisconnect)
    for kind in (*expected, Exception):
        app.add_exception_handler(kind, _in_words)
    return app


async def _in_words(request: Request, error: Exception) -> JSONResponse:
    if isinstance(error, KaippadaError):
        status, reason = _STATUS[error.exit_code], str(error)
    elif isinstance(error, RequestValidationError):
        first = error.errors()[0]
        place = ".".join(map(str, first["loc"]))
        status, reason = 400, f"The request is not valid at {place}: {first['msg']}."
    elif isinstance(error, HTTPException):
        status, reason = error.status_code, error.detail
    elif isinstance(error, ClientDisconnect):
        status, reason = 400, "The request was cut short. Send it again."
    else:
        status, reason = 500, UNEXPECTED
    return JSONResponse(for_browser({"error": readable(reason)}), status)
