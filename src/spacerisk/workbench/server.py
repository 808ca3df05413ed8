"""The workbench's web server: NiceGUI behind the guard, on loopback alone."""

from __future__ import annotations

import asyncio
import os
import socket
import threading
import webbrowser
from collections.abc import Callable
from contextlib import suppress

import uvicorn
from fastapi import FastAPI, Request
from fastapi.responses import JSONResponse
from nicegui import app, ui
from starlette.requests import ClientDisconnect

from spacerisk.errors import InputError
from spacerisk.workbench.bench import Bench
from spacerisk.workbench.forms import sentence
from spacerisk.workbench.guard import UPLOAD_PATH, Guard
from spacerisk.workbench.pages.editor import EditorPage
from spacerisk.workbench.pages.start import StartPage

_LOOPBACK = "127.0.0.1"
_DISK_POLL_S = 0.7
_ICON = (
    '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 32 32"><circle cx="16" cy="16" r="8" fill="#0b5d94"/>'
    '<ellipse cx="16" cy="16" rx="15" ry="6" fill="none" stroke="#ee7733" stroke-width="2" '
    'transform="rotate(-25 16 16)"/></svg>'
)


def listening_socket(port: int) -> socket.socket:
    """A socket on loopback; on any free port for 0."""
    try:
        return socket.create_server((_LOOPBACK, port))
    except OSError as error:
        cause = f"cannot listen on port {port}: {os.strerror(error.errno or 0)}"
        raise InputError(cause, fix="Give another --port, or none to take any that is free.") from None


def serve(bench: Bench, listener: socket.socket, *, browse: bool, announce: Callable[[str], None]) -> None:
    """Serve until Ctrl-C. `announce` is given the full address."""
    port = listener.getsockname()[1]
    guard = Guard(_application(bench), port)

    def started() -> None:
        bench.loop = asyncio.get_running_loop()
        bench.changed()
        announce(f"http://{_LOOPBACK}:{port}/?token={guard.token}")
        if browse:  # a browser that runs in the terminal would hold this up
            address = f"http://{_LOOPBACK}:{port}/?token={guard.launch_token}"
            threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()

    app.on_startup(started)
    app.on_shutdown(bench.close)
    app.timer(_DISK_POLL_S, bench.tick)
    config = uvicorn.Config(
        guard,
        ws="wsproto",
        lifespan="on",
        log_level="critical",
        proxy_headers=False,
        server_header=False,
        timeout_graceful_shutdown=2,
    )
    with suppress(KeyboardInterrupt):
        uvicorn.Server(config).run([listener])


def _application(bench: Bench) -> FastAPI:
    site = FastAPI(docs_url=None, redoc_url=None, openapi_url=None)

    @site.post(UPLOAD_PATH)
    async def upload(request: Request, drop: str, name: str) -> JSONResponse:
        try:
            await bench.uploads.receive(drop, name, request.stream())
        except InputError as error:
            return JSONResponse({"error": sentence(error.problems[0])}, 400)
        except ClientDisconnect:
            return JSONResponse({"error": "The upload was cut short."}, 400)
        return JSONResponse({})

    @ui.page("/")
    def home() -> None:
        if bench.project:
            EditorPage(bench, bench.project)
        else:
            StartPage(bench)

    @ui.page("/start")
    def start() -> None:
        StartPage(bench)

    ui.run_with(
        site,
        title="spacerisk",
        favicon=_ICON,
        language="en-US",
        binding_refresh_interval=None,
        reconnect_timeout=30,
        gzip_middleware_factory=None,
        cache_control_directives="private, max-age=31536000, immutable",
        tailwind=False,
        show_welcome_message=False,
    )
    return site
