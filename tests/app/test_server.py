"""Whom the server answers, and how it starts and ends."""

import json
import os
import socket
from http.client import HTTPConnection
from pathlib import Path
from urllib.parse import urlsplit

import pytest
from conftest import cli, posix
from served import records, served

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def address():
    with served() as address:
        yield address


def ask(address, path="/", body=None, **headers):
    connection = HTTPConnection(urlsplit(address).netloc, timeout=120)
    headers = {name.replace("_", "-"): text for name, text in headers.items()}
    connection.request("GET" if body is None else "POST", path, body, headers)
    response = connection.getresponse()
    return response.status, response.read(), response.headers


def begun(address):
    return f"/work/{json.loads(ask(address, '/work', b'')[1])['id']}"


def test_records_become_a_handout(address):
    work = begun(address)
    assert ask(address, f"{work}/handout.html")[0] == 409
    ask(address, f"{work}/files?name=a.csv", records("Valley"))
    assert b"Animals to shoot" in ask(address, work, b"[]")[1]
    assert "Harvest plan 2020–2024: Valley" in ask(address, f"{work}/handout.html")[1].decode()


@pytest.mark.parametrize("path, body", [("/", None), ("/work", b"")])
@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "other.example"},
        {"Host": "other.example:PORT", "Origin": "http://other.example:PORT"},
        {"Host": "127.0.0.1.other.example:PORT"},
        {"Origin": "http://other.example"},
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": "null"},
        {"Sec_Fetch_Site": "cross-site"},
        {"Sec_Fetch_Site": "same-site"},
        {"Origin": "http://other.example", "Connection": "Upgrade", "Upgrade": "websocket"},
    ],
)
def test_another_site_is_refused(address, path, body, headers):
    port = str(urlsplit(address).port)
    assert ask(address, path, body, Origin=address.rstrip("/"))[0] == 200
    headers = {name: text.replace("PORT", port) for name, text in headers.items()}
    assert ask(address, path, body, **headers)[0] == 403


def test_the_page_may_run_only_its_own_script(address):
    policy = ask(address)[2]["Content-Security-Policy"]
    assert policy.startswith("default-src 'none'; script-src 'self';")


def test_only_named_files_are_served(address):
    work = begun(address)
    for path in ("/static/..%2Froutes.py", "/static/..", f"{work}/plan.yaml", f"{work}/..%2Fx"):
        assert ask(address, path)[0] == 404
    assert ask(address, "/work/unknown", b"[]")[0] == 410
    assert ask(address, work, b'[{"name": 1}]')[0] == 400


def test_a_file_past_the_limit_is_not_kept(address):
    work = begun(address)
    ask(address, f"{work}/files?name=large.csv", bytes(50_000_001))
    page = ask(address, work, b"[]")[1].decode()
    assert "large.csv: goes past the limit of 20 files and 50 MB" in page
    assert "remove_file" not in page


@posix
def test_it_listens_on_the_loopback_alone_and_leaves_no_files(tmp_path):
    psutil = pytest.importorskip("psutil")
    with served(env=os.environ | {"TMPDIR": str(tmp_path)}) as address:
        ask(address, f"{begun(address)}/files?name=a.csv", records("Valley"))
        assert list(Path().rglob("a.csv"))
        server = max(psutil.Process().children(), key=psutil.Process.create_time)
        sockets = server.net_connections()
        assert {one.laddr.ip for one in sockets if one.status == "LISTEN"} == {"127.0.0.1"}
    assert not list(Path().iterdir())


def test_a_port_in_use_is_refused():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        finished = cli("app", "--no-browser", "--port", taken.getsockname()[1])
    assert finished.code == 2
    assert "Choose another" in " ".join(finished.err.split())


def test_without_the_extra_it_says_how_to_get_it(monkeypatch):
    monkeypatch.setattr("moosectl.commands.options.find_spec", lambda module: None)
    finished = cli("app")
    assert finished.code == 2
    assert '".[app]"' in finished.err
