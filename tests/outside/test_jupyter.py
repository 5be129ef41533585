"""The kernel behind a real jupyter_server on loopback, and our `.ipynb` files in Jupyter's hands."""

import json
import secrets
import socket
import subprocess
import sys
import time
import urllib.request
import uuid
from datetime import UTC, datetime

import nbformat
import pytest
import websocket
from jupyter_client.manager import start_new_kernel
from nbclient import NotebookClient

PATIENCE = 60


@pytest.fixture(autouse=True)
def installed(acplab, tmp_path, monkeypatch):
    for name in ["DATA", "CONFIG", "RUNTIME"]:
        monkeypatch.setenv(f"JUPYTER_{name}_DIR", str(tmp_path / name))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    acplab("kernel", "install")


def wait_until(ready, server):
    deadline = time.monotonic() + PATIENCE
    while not ready():
        assert time.monotonic() < deadline and server.poll() is None
        time.sleep(0.1)


def listens(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


@pytest.fixture
def channel(installed, tmp_path):
    """A web socket to a new kernel, as JupyterLab has one."""
    token = secrets.token_hex()
    options = ["--ip=127.0.0.1", "--port=0", "--allow-root", f"--IdentityProvider.token={token}"]
    server = subprocess.Popen([sys.executable, "-m", "jupyter_server", *options], cwd=tmp_path)
    try:
        wait_until(lambda: list(tmp_path.glob("RUNTIME/jpserver-*-open.html")), server)
        port = json.loads(next(tmp_path.glob("RUNTIME/jpserver-*.json")).read_text())["port"]
        # The server writes down its port before it opens it.
        wait_until(lambda: listens(port), server)
        kernels = f"127.0.0.1:{port}/api/kernels"
        started = urllib.request.urlopen(f"http://{kernels}?token={token}", b'{"name": "acplab"}', PATIENCE)
        address = f"ws://{kernels}/{json.load(started)['id']}/channels?token={token}"
        connection = websocket.create_connection(address, timeout=PATIENCE)
        yield connection
        connection.close()
    finally:
        server.terminate()
        server.wait(PATIENCE)


def request(code):
    header = {
        "msg_id": uuid.uuid4().hex,
        "msg_type": "execute_request",
        "session": "page",
        "username": "",
        "version": "5.3",
        "date": datetime.now(UTC).isoformat(),
    }
    content = {"code": code, "silent": False, "stop_on_error": True}
    return {"header": header, "parent_header": {}, "metadata": {}, "content": content, "channel": "shell"}


def statuses(channel, requests):
    for each in requests:
        channel.send(json.dumps(each))
    replies = {}
    while len(replies) < len(requests):
        message = json.loads(channel.recv())
        if message["msg_type"] == "execute_reply":
            content = message["content"]
            assert (content["execution_count"] is None) == (content["status"] == "aborted")
            replies[message["parent_header"]["msg_id"]] = content["status"]
    return [replies[each["header"]["msg_id"]] for each in requests]


def test_run_all_stops_at_a_false_assertion(channel):
    for _ in range(20):
        cells = [request(code) for code in ["1", "assert 1 == 2", *["2"] * 8]]
        assert statuses(channel, cells) == ["ok", "error", *["aborted"] * 8]


def test_a_cell_that_was_held_up_is_given_up_too(channel):
    failing, late = request("assert 1 == 2"), request("2")
    assert statuses(channel, [failing]) == ["error"]
    assert statuses(channel, [late, request("3")]) == ["aborted", "ok"]


def test_jupyter_run_takes_a_script(run, tmp_path):
    (tmp_path / "s.acp").write_text('act a\nsave "a.acp"\nexport a to "a.aut"\n6 * 7\n')
    printed = run(sys.executable, "-m", "jupyter", "run", "--kernel=acplab", "s.acp").stdout
    assert "Saved a.acp" in printed and "Wrote a.aut" in printed and "42" in printed


def test_a_cell_outside_the_history_is_not_counted():
    manager, client = start_new_kernel(kernel_name="acplab")
    try:
        replies = [client.execute("1", store_history=kept, reply=True, timeout=PATIENCE) for kept in [True, False, True]]
        assert [reply["content"]["execution_count"] for reply in replies] == [1, 1, 2]
    finally:
        client.stop_channels()
        manager.shutdown_kernel()


def test_what_jupyter_saves_replays_and_converts_without_loss(acplab, tmp_path):
    cells = ["acp\nact a, b\nX = a . b . X\ncheck X ~ a\ndraw X", "acp fails\n1\nnothing", "acp fails\nassert a ~ b"]
    (tmp_path / "n.md").write_text("# Notes\n" + "".join(f"\n```{cell}\n```\n" for cell in cells))
    acplab("convert", "n.md")
    notebook = nbformat.read(tmp_path / "n.ipynb", as_version=4)
    nbformat.validate(notebook)
    NotebookClient(notebook, timeout=PATIENCE).execute()
    nbformat.write(notebook, tmp_path / "run.ipynb")
    acplab("convert", "run.ipynb")
    assert "2 passed" in acplab("test", "run.ipynb", "n.md").stdout
    acplab("convert", "run.md", "-o", "back.ipynb")
    assert (tmp_path / "back.ipynb").read_text() == (tmp_path / "run.ipynb").read_text()
    acplab("test", "--update", "n.ipynb")
    nbformat.validate(nbformat.read(tmp_path / "n.ipynb", as_version=4))
