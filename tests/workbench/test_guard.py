"""Each guard, against a workbench that this file starts on loopback."""

import asyncio
import http.client
from importlib.metadata import version
from urllib.parse import urlsplit

import psutil
import pytest

from spacerisk.workbench.guard import Guard
from tools.workbench import served

pytest.importorskip("nicegui")

SOCKET = "/_nicegui_ws/socket.io/?EIO=4&transport="
UPGRADE = {
    "Connection": "Upgrade",
    "Upgrade": "websocket",
    "Sec-WebSocket-Version": "13",
    "Sec-WebSocket-Key": "AAAAAAAAAAAAAAAAAAAAAA==",
}
# Each way in, with what it answers to the user.
ROUTES = [
    ("GET", "/", {}, 200),
    ("GET", "/start", {}, 200),
    ("GET", f"/_nicegui/{version('nicegui')}/static/nicegui.js", {}, 200),
    ("GET", f"{SOCKET}polling", {}, 200),
    ("GET", f"{SOCKET}websocket", UPGRADE, 101),
    ("POST", "/upload?drop=1&name=a.csv", {}, 200),
    ("POST", "/_nicegui/client/1/upload/1", {}, 404),
]


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with served(tmp_path_factory.mktemp("guarded")) as running:
        yield running


@pytest.fixture(scope="module")
def ask(server):
    def request(method, path, headers=None, body=None):
        connection = http.client.HTTPConnection("127.0.0.1", urlsplit(server.address).port, timeout=60)
        try:
            connection.request(method, path, body, headers or {})
            return connection.getresponse()
        finally:
            connection.close()

    return request


@pytest.fixture(scope="module")
def cookie(server, ask):
    reply = ask("GET", f"/?{urlsplit(server.address).query}")
    assert reply.status == 200
    assert {"HttpOnly", "SameSite=Strict"} <= set(reply.getheader("set-cookie").split("; "))
    assert "frame-ancestors 'none'" in reply.getheader("content-security-policy")
    return {"Cookie": reply.getheader("set-cookie").partition(";")[0]}


def test_it_listens_on_loopback_alone(server):
    sockets = psutil.Process(server.process.pid).net_connections()
    assert [each.laddr.ip for each in sockets if each.status == psutil.CONN_LISTEN] == ["127.0.0.1"]


@pytest.mark.parametrize(("method", "path", "headers", "status"), ROUTES)
def test_each_route_opens_to_its_user_alone(server, ask, cookie, method, path, headers, status):
    port, token = urlsplit(server.address).port, urlsplit(server.address).query
    joined = path + ("&" if "?" in path else "?")
    refused = [
        (path, {}),
        (f"{joined}token=", {}),
        (joined + token[:-1], {}),
        (f"{joined}token=%C3%A9", {}),
        (path, {"Cookie": cookie["Cookie"][:-1]}),
        (path, cookie | {"Sec-Fetch-Site": "same-site"}),
        *((joined + token, cookie | {"Host": host}) for host in (f"other.invalid:{port}", "127.0.0.1")),
        *(
            (joined + token, cookie | {"Origin": origin})
            for origin in ("http://other.invalid", "null", "http://127.0.0.1:1", f"{server.origin}.other.invalid")
        ),
    ]
    assert [ask(method, address, headers | more).status for address, more in refused] == [403] * len(refused)
    assert ask(method, path, headers | cookie | {"Origin": server.origin}).status == status


@pytest.mark.parametrize("path", ["/upload?drop=2&name=a", "/_nicegui/client/1/upload/1", f"{SOCKET}polling"])
def test_a_body_past_the_cap_is_refused_unread(ask, cookie, path):
    assert ask("POST", path, cookie | {"Content-Length": str(10**9)}).status == 413


def statuses(guard, query, chunks=()):
    sent, waiting = [], [{"type": "http.request", "body": chunk, "more_body": True} for chunk in chunks]

    async def receive():
        return waiting.pop() if waiting else {"type": "http.request"}

    async def send(message):
        sent.append(message)

    scope = {"type": "http", "path": "/", "query_string": query.encode(), "headers": [(b"host", b"localhost:8")]}
    asyncio.run(guard(scope, receive, send))
    return [message["status"] for message in sent if "status" in message]


async def reader(scope, receive, send):
    while (await receive()).get("more_body"):
        pass
    await send({"type": "http.response.start", "status": 200})


def test_a_body_of_no_stated_length_is_counted():
    guard = Guard(reader, 8)
    assert statuses(guard, f"token={guard.token}", [bytes(10**6)]) == [200]
    assert statuses(guard, f"token={guard.token}", [bytes(10**6)] * 3) == [413]


def test_the_token_on_the_browsers_command_line_works_once():
    guard = Guard(reader, 8)
    assert [statuses(guard, f"token={guard.launch_token}") for _ in range(2)] == [[200], [403]]
    assert guard.token != Guard(reader, 8).token
