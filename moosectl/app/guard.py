"""Keeps other sites away from the server, and the page away from the network."""

from dataclasses import dataclass

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

LOOPBACK = "127.0.0.1"
_HTTP_PORT = 80  # which browsers leave out
_HEADERS = {
    # The handout's parts have styles inline. No script is.
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self' 'unsafe-inline'; img-src data:; "
        "connect-src 'self'; frame-src 'self'; frame-ancestors 'self'; base-uri 'none'; "
        "form-action 'none'"
    ),
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}


@dataclass(frozen=True)
class Guard:
    inner: ASGIApp
    port: int

    def allows(self, headers: Headers) -> bool:
        ending = "" if self.port == _HTTP_PORT else f":{self.port}"
        host = headers.get("host")
        return (
            host in (LOOPBACK + ending, "localhost" + ending)
            and headers.get("origin") in (None, f"http://{host}")
            # A link or an image on another site sends no Origin.
            and headers.get("sec-fetch-site") in (None, "none", "same-origin")
        )

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        if scope["type"] == "lifespan" or self.allows(Headers(scope=scope)):
            await self.inner(scope, receive, with_headers)
        else:
            text = "Only moosectl's own page may ask this. Type its address into the browser."
            await PlainTextResponse(text, 403)(scope, receive, with_headers)
