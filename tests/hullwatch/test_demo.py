import os
import signal
from urllib.request import urlopen

import psutil
import pytest

from tests.support.command import COMMAND, run_json
from tests.support.data import EXAMPLE
from tests.support.servers import Server, eventually


class Demo(Server):
    def __init__(self, folder, *options):
        super().__init__(folder)
        self.command = [*COMMAND, "demo", "--port", str(self.port), *map(str, options)]

    def children(self):
        return psutil.Process(self.process.pid).children(recursive=True)


def alive(processes):
    return [p for p in processes if p.is_running() and p.status() != psutil.STATUS_ZOMBIE]


def test_history_then_a_live_stream_and_ctrl_c_leaves_nothing(tmp_path, monkeypatch):
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    with Demo(tmp_path, "--days", 1) as demo:
        eventually(lambda: "The history is complete" in demo.log.read_text(), "the history")
        with urlopen(f"http://127.0.0.1:{demo.port}") as page:
            assert page.status == 200
        (data,) = tmp_path.glob("hullwatch-demo-*")
        first = run_json("status", EXAMPLE, "--data", data)
        assert first["simulated"]
        assert first["hotspots"]["deck"]["sources"]["measured"]["hours"] == pytest.approx(24, abs=0.1)
        assert eventually(
            lambda: run_json("status", EXAMPLE, "--data", data)["end"] > first["end"], "live samples"
        )
        children = demo.children()
        listening = [
            c.laddr.ip for p in children for c in p.net_connections() if c.status == psutil.CONN_LISTEN
        ]
        assert set(listening) == {"127.0.0.1"}
        os.kill(demo.process.pid, signal.SIGINT)
        assert demo.process.wait(60) == 0
    assert len(children) == 3  # broker, dashboard, logger
    assert alive(children) == []
    assert not data.exists()


def test_even_a_kill_leaves_no_process(tmp_path):
    with Demo(tmp_path, "--data", tmp_path / "data") as demo:
        children = eventually(lambda: len(demo.children()) == 4 and demo.children(), "all parts")
        demo.stop(kill=True)
        assert eventually(lambda: not alive(children), "the parts to end", 30)
