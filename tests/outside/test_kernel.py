"""Our kernel, driven by Jupyter's own client."""

import nbformat
import pytest
from jupyter_client.manager import start_new_kernel
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError

PATIENCE = 60


@pytest.fixture(autouse=True)
def installed(acplab, tmp_path, monkeypatch):
    monkeypatch.setenv("JUPYTER_DATA_DIR", str(tmp_path / "jupyter"))
    acplab("kernel", "install")


@pytest.fixture
def kernel(installed):
    manager, client = start_new_kernel(kernel_name="acplab")
    yield manager, client
    client.stop_channels()
    manager.shutdown_kernel()


def executed(*cells):
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(cell) for cell in cells])
    NotebookClient(notebook, kernel_name="acplab", timeout=PATIENCE).execute()
    nbformat.validate(notebook)
    return [cell.outputs for cell in notebook.cells]


def reply_to(client, request_id):
    """Skips the replies that are left over from the start-up."""
    while True:
        reply = client.get_shell_msg(timeout=PATIENCE)
        if reply["parent_header"]["msg_id"] == request_id:
            return reply["content"]


def answer(request, *arguments):
    return request(*arguments, reply=True, timeout=PATIENCE)["content"]


def test_cells_share_a_store_and_show_pictures():
    defined, checked, drawn = executed("act a, b\nX = a . b . X", "check X ~ (a . b)^w", "draw X")
    assert defined == []
    assert checked[0].data["text/plain"].startswith("true") and "<pre" in checked[0].data["text/html"]
    assert "<svg" in drawn[0].data["image/svg+xml"]


@pytest.mark.parametrize("cell, message", [("act coin; step coim", "coin"), ("assert 1 == 2", "assertion is false")])
def test_a_fault_stops_the_notebook(cell, message):
    with pytest.raises(CellExecutionError, match=message):
        executed(cell)


def test_completion_and_help(kernel):
    _, client = kernel
    answer(client.execute, "act café_noir")
    completed = answer(client.complete, "τ . café_", 9)
    assert (completed["matches"], completed["cursor_start"]) == (["café_noir"], 4)
    assert "shortest path" in answer(client.inspect, "find", 2)["data"]["text/plain"]
    assert reply_to(client, client.is_complete("X = (a +"))["status"] == "incomplete"


def test_an_interrupt_keeps_the_store(kernel):
    manager, client = kernel
    assert manager.ip == "127.0.0.1"
    answer(client.execute, "act a; X(n) = when n < 900000000: a . X(n + 1); set max_states 1000000000")
    running = client.execute("6 * 7\nstates(X(0))")
    while client.get_iopub_msg(timeout=PATIENCE)["msg_type"] != "display_data":
        pass
    manager.interrupt_kernel()
    assert "interrupted" in str(reply_to(client, running)["traceback"])
    assert answer(client.execute, "assert has_trace(X(0), [a])")["status"] == "ok"


def test_a_message_with_the_wrong_signature_is_not_run(kernel):
    _, client = kernel
    key = client.session.key
    client.session.key = b"another key"
    client.execute("let forged = 1")
    client.session.key = key
    assert "forged" in answer(client.execute, "forged")["evalue"]
