"""Only the user who started the workbench gets in. This stands before every route and socket of the server."""

from __future__ import annotations

import secrets
from collections.abc import Awaitable, Callable, MutableMapping
from typing import Any
from urllib.parse import parse_qs

Message = MutableMapping[str, Any]
Receive = Callable[[], Awaitable[Message]]
Send = Callable[[Message], Awaitable[None]]
App = Callable[[Message, Receive, Send], Awaitable[None]]

MAX_UPLOAD_BYTES = 500_000_000
_MAX_OTHER_BYTES = 2_000_000
UPLOAD_PATH = "/upload"
# Vue compiles templates in the page, which needs eval. Nothing may come from, or go to, another address.
_POLICY = (
    "default-src 'self' data: blob:; script-src 'self' 'unsafe-inline' 'unsafe-eval'; "
    "style-src 'self' 'unsafe-inline' data:; frame-ancestors 'none'; base-uri 'none'; form-action 'none'"
)
_HEADERS = [
    (b"content-security-policy", _POLICY.encode()),
    (b"referrer-policy", b"same-origin"),
    (b"x-content-type-options", b"nosniff"),
    (b"cross-origin-resource-policy", b"same-origin"),
]
_NOT_YOURS = "This workbench opens only at the full address that 'spacerisk open' printed, token included."


class _TooLargeError(Exception):
    pass


class Guard:
    """An ASGI application that passes on only what has our Host, no foreign Origin, and the token or its cookie.

    `launch_token` works once. It is for the browser's command line, which other users of the machine can read.
    """

    def __init__(self, app: App, port: int) -> None:
        self.token, self.launch_token = secrets.token_urlsafe(32), secrets.token_urlsafe(32)
        self._app, self._is_launched = app, False
        self._cookie = f"spacerisk-{port}"  # cookies know nothing of ports, and two workbenches may be open
        self._hosts = {f"{name}:{port}".removesuffix(":80") for name in ("127.0.0.1", "localhost")}

    async def __call__(self, scope: Message, receive: Receive, send: Send) -> None:
        if scope["type"] == "lifespan":
            return await self._app(scope, receive, send)
        hosts, origins = _header(scope, b"host"), _header(scope, b"origin")
        if len(hosts) != 1 or hosts[0].lower() not in self._hosts or origins not in ([], [f"http://{hosts[0]}"]):
            return await _refuse(scope, send, 403, _NOT_YOURS)
        has_token = self._has_token(scope)
        if not (has_token or self._has_cookie(scope)):
            return await _refuse(scope, send, 403, _NOT_YOURS)
        scope["headers"] = [pair for pair in scope["headers"] if not pair[0].startswith(b"x-forwarded-")]
        if scope["type"] == "http":
            return await self._answer(scope, receive, send, sets_cookie=has_token)
        return await self._app(scope, receive, send)

    def _has_token(self, scope: Message) -> bool:
        given = parse_qs(scope["query_string"].decode("latin-1")).get("token", [""])[0]
        if not self._is_launched and _matches(given, self.launch_token):
            self._is_launched = True
            return True
        return _matches(given, self.token)

    def _has_cookie(self, scope: Message) -> bool:
        # A page on another port of this machine is the same site, so the browser sends the cookie for it too.
        if _header(scope, b"sec-fetch-site") not in ([], ["same-origin"], ["none"]):
            return False
        cookies = (each.strip().partition("=") for line in _header(scope, b"cookie") for each in line.split(";"))
        return any(name == self._cookie and _matches(value, self.token) for name, _, value in cookies)

    async def _answer(self, scope: Message, receive: Receive, send: Send, *, sets_cookie: bool) -> None:
        limit = MAX_UPLOAD_BYTES if scope["path"] == UPLOAD_PATH else _MAX_OTHER_BYTES
        too_large = f"This is past the limit of {limit / 1e6:.0f} MB."
        if any(not length.isdecimal() or int(length[:20]) > limit for length in _header(scope, b"content-length")):
            return await _refuse(scope, send, 413, too_large)
        cookie = [(b"set-cookie", f"{self._cookie}={self.token}; Path=/; HttpOnly; SameSite=Strict".encode())]
        received = 0

        async def counted() -> Message:
            nonlocal received
            message = await receive()
            received += len(message.get("body", b""))
            if received > limit:
                raise _TooLargeError
            return message

        async def with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                message["headers"] = [*message.get("headers", ()), *_HEADERS, *(cookie if sets_cookie else ())]
            if received <= limit:
                await send(message)

        try:
            await self._app(scope, counted, with_headers)
        except Exception:
            if received <= limit:  # or else it is ours, in whatever the framework has wrapped it
                raise
        if received > limit:
            await _refuse(scope, send, 413, too_large)
        return None


def _header(scope: Message, name: bytes) -> list[str]:
    return [value.decode("latin-1") for key, value in scope["headers"] if key == name]


def _matches(given: str, secret: str) -> bool:
    return secrets.compare_digest(given.encode(errors="replace"), secret.encode())


async def _refuse(scope: Message, send: Send, status: int, words: str) -> None:
    if scope["type"] == "websocket":
        return await send({"type": "websocket.close", "code": 1008})
    headers = [(b"content-type", b"text/plain; charset=utf-8"), (b"connection", b"close"), *_HEADERS]
    await send({"type": "http.response.start", "status": status, "headers": headers})
    return await send({"type": "http.response.body", "body": words.encode()})
