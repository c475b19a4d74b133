import signal
import socket
import sys
import threading
from pathlib import Path
from types import SimpleNamespace

import pytest

from analysis.errors import InputError
from monitor import processes
from monitor.processes import Child, Supervised, listen_address, require_port
from tests.support.servers import eventually, free_port


def python(code):
    return [sys.executable, "-I", "-S", "-u", "-c", code]


def test_a_log_is_bounded_and_keeps_its_end(tmp_path, monkeypatch):
    monkeypatch.setattr(processes, "LOG_BYTES", 10_000)
    with Child("talker", python("print('x' * 100_000); print('the end')"), tmp_path / "log") as child:
        eventually(lambda: child.exit_code is not None, "its end")
    assert {file.name: file.stat().st_size <= 10_000 for file in tmp_path.iterdir()} == {
        "log": True,
        "log.1": True,
    }
    assert (tmp_path / "log").read_text().endswith("the end\n")


def test_a_child_runs_and_gives_its_reason_on_a_full_disk():
    with Child("talker", python("print('x' * 200_000); raise SystemExit('why')"), Path("/dev/full")) as child:
        eventually(lambda: child.exit_code is not None, "its end")
        assert "the talker has stopped: why" in str(child.failure())


def test_a_child_that_says_it_is_broken_is_replaced(tmp_path):
    children = []

    def start():
        code = f"import time; print({'fine' if children else 'cannot write'!r}); time.sleep(600)"
        children.append(Child("server", python(code), tmp_path / "log", fatal="cannot write"))
        return children[-1]

    with Supervised(start):
        eventually(lambda: len(children) == 2, "the second")
        assert [child.exit_code is None for child in children] == [False, True]
    assert children[1].exit_code is not None


@pytest.mark.parametrize(
    ("code", "expected"),
    [
        ("raise SystemExit(1)", [0.1, 0.2, 0.4, 0.8, 1.6, 3.2, 6.4, 12.8, 25.6, 30, 30]),
        (f"import os; os.kill(os.getpid(), {signal.SIGKILL})", [0.1] * 4),
    ],
)
def test_the_pause_grows_with_failures_but_not_with_kills(tmp_path, code, expected):
    pauses, stop = [], threading.Event()

    def wait(seconds):
        if seconds >= 0.1:
            pauses.append(seconds)
        return stop.wait(0.005)

    supervised = Supervised(lambda: Child("server", python(code), tmp_path / "log"))
    supervised._stop = SimpleNamespace(wait=wait, set=stop.set, is_set=stop.is_set)
    with supervised:
        eventually(lambda: len(pauses) >= len(expected), "the failures")
    assert pauses[: len(expected)] == pytest.approx(expected)


def test_a_child_that_cannot_start_ends_the_wait_with_its_reason(tmp_path):
    with (
        Supervised(lambda: Child("server", python("raise SystemExit('bad setting')"), tmp_path / "log")) as s,
        pytest.raises(InputError, match="the server has stopped: bad setting"),
    ):
        s.wait_for_port(free_port())


def test_a_port_that_is_about_to_be_free_is_waited_for():
    with socket.create_server(("127.0.0.1", 0)) as holder:
        port = holder.getsockname()[1]
        with pytest.raises(InputError, match=r"in use.*--port"):
            require_port(port, "--port")
        threading.Timer(0.1, holder.close).start()
        assert require_port(port, "--port", patience=60) == port


def test_an_address_to_listen_on_is_never_looked_up():
    assert [listen_address(text, "--listen") for text in ("localhost", "[::1]")] == ["127.0.0.1", "::1"]
    for text in ("", "ship.invalid", "127.0.0.1:80"):
        with pytest.raises(InputError, match=r"--listen: .* is not an IP address"):
            listen_address(text, "--listen")
