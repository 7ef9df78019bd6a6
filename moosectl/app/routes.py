"""The addresses that the page calls. Solving is kept off the thread that answers them."""

import gc
import secrets
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from pydantic import TypeAdapter, ValidationError
from starlette.applications import Starlette
from starlette.background import BackgroundTask
from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import HTMLResponse, JSONResponse, PlainTextResponse, Response
from starlette.routing import Route

from moosectl.app.changes import Change, apply
from moosectl.app.saved import MOST_BYTES
from moosectl.app.taking import TAKEN, taken
from moosectl.app.view import page, why_no_plan
from moosectl.app.work import Work
from moosectl.commands.options import LANGUAGES
from moosectl.errors import InputError, OutputError
from moosectl.turns import in_turn

_STATIC = Path(__file__).with_name("static")
# Windows takes types from its registry, where a script may be plain text.
_TYPES = {"index.html": "text/html", "app.js": "text/javascript", "app.css": "text/css"}
_MOST_TYPED = 1_000_000  # bytes
_CHANGES = TypeAdapter(list[Change])


def application() -> Starlette:
    return Starlette(
        routes=[
            Route("/", _static),
            Route("/static/{name}", _static),
            Route("/work", _begin, methods=["POST"]),
            Route("/work/{id}", _change, methods=["POST"]),
            Route("/work/{id}/files", _upload, methods=["POST"]),
            Route("/work/{id}/{what}", _take),
        ],
        exception_handlers={InputError: _refused, OutputError: _refused},
        lifespan=_scratch,
    )


@asynccontextmanager
async def _scratch(app: Starlette) -> AsyncIterator[dict[str, Any]]:
    with TemporaryDirectory(prefix="moosectl-", ignore_cleanup_errors=True) as folder:
        yield {"folder": Path(folder), "works": {}}


async def _static(request: Request) -> Response:
    if (name := request.path_params.get("name", "index.html")) not in _TYPES:
        raise HTTPException(404)
    return Response((_STATIC / name).read_bytes(), media_type=_TYPES[name])


async def _begin(request: Request) -> Response:
    """Each tab has a work of its own."""
    name, language = secrets.token_hex(12), request.query_params.get("language", "")
    language = language if language in LANGUAGES else LANGUAGES[0]
    request.state.works[name] = Work(request.state.folder / name, language)
    return JSONResponse({"id": name, "most_bytes": MOST_BYTES})


async def _change(request: Request) -> Response:
    work = _work(request)
    try:
        changes = _CHANGES.validate_json(await _body(request, _MOST_TYPED))
    except ValidationError:
        raise HTTPException(400) from None

    @in_turn()
    def answer() -> str:
        for change in changes:
            apply(change, work)
        work.update()
        return page(work)

    # The command collects garbage seldom, which suits a short run but not an evening's edits.
    tidying = BackgroundTask(in_turn()(gc.collect))
    return HTMLResponse(await run_in_threadpool(answer), background=tidying)


async def _upload(request: Request) -> Response:
    work, name = _work(request), request.query_params.get("name", "")
    if request.query_params.get("first") == "true":  # of the files that were dropped together
        work.upload_faults = []
    await run_in_threadpool(in_turn()(work.receive), name, await _body(request, MOST_BYTES))
    return Response(status_code=204)


async def _take(request: Request) -> Response:
    work, what = _work(request), request.path_params["what"]
    if what not in TAKEN:
        raise HTTPException(404)
    if (content := await run_in_threadpool(taken, work, what)) is None:
        return PlainTextResponse(why_no_plan(work), 409)
    return Response(content, media_type=TAKEN[what])


def _work(request: Request) -> Work:
    if not (work := request.state.works.get(request.path_params["id"])):
        raise HTTPException(410)
    return work


async def _body(request: Request, most: int) -> bytes:
    """Cut just past the limit, so that its reader can tell."""
    body = bytearray()
    async for chunk in request.stream():
        body += chunk
        if len(body) > most:
            break
    return bytes(body[: most + 1])


async def _refused(request: Request, error: Exception) -> Response:
    return PlainTextResponse(_work(request).plain(str(error)), 409)
