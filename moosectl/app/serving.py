"""Starts the server on the loopback address, and opens the browser."""

import socket
import threading
import webbrowser

import uvicorn

from moosectl.app.guard import LOOPBACK, Guard
from moosectl.app.routes import application
from moosectl.errors import refusal, system_reason
from moosectl.output.terminal import say


def serve(port: int | None, open_browser: bool) -> None:
    try:
        listener = socket.create_server((LOOPBACK, port or 0))
    except OSError as error:
        fault = f"{port} cannot be used: {system_reason(error).partition(' (')[0]}."
        raise refusal("--port", f"{fault} Choose another, or leave it out.") from None
    with listener:
        port = listener.getsockname()[1]
        address = f"http://{LOOPBACK}:{port}/"
        say(f"The page is at {address}\nKeep this window open while you work. Ctrl-C stops it.")
        if open_browser:  # which may not return until the browser is closed
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()
        config = uvicorn.Config(
            Guard(application(), port),
            log_level="warning",
            ws="none",
            proxy_headers=False,
            timeout_graceful_shutdown=1,
        )
        uvicorn.Server(config).run([listener])
