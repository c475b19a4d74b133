import signal
import subprocess
import time
from contextlib import closing

import pytest

from monitor.ledger.journal import Journal
from tests.support.command import COMMAND, refusal, run_json
from tests.support.data import public_data
from tests.support.monitoring import Monitored, peer_range3, write_vessel


def test_a_measured_record_without_header_or_times(tmp_path):
    path, vessel = public_data("response/strain_signal.txt"), write_vessel(tmp_path)
    (tmp_path / "gauge.toml").write_text('rate = 25\ncolumns.L1 = 1\nunits.L1 = "strain"\n')
    options = ["--start", "2026-01-05T12:00Z", "--read", tmp_path / "gauge.toml"]
    (entry,) = run_json("import", vessel, path, "--data", tmp_path / "data", *options)["files"]
    values = [1e6 * float(word) for word in path.read_text().split()]
    assert (entry["records"], entry["start"]) == (len(values), "2026-01-05T12:00:00Z")
    total = Monitored(vessel, tmp_path / "data").take().channels["L1"]
    assert total.sum_range3 == pytest.approx(peer_range3(values))


def test_one_start_cannot_serve_two_files(tmp_path):
    options = ["--data", tmp_path, "--start", "2026-01-05T12:00Z"]
    assert "one by one" in refusal("import", "vessel.toml", "a.csv", "b.csv", *options)


@pytest.mark.parametrize(
    "command", [["import"], ["serve", "--mqtt-port", "0", "--no-dashboard"]], ids=["import", "serve"]
)
def test_a_watched_folder(tmp_path, command):
    vessel, data, inbox = write_vessel(tmp_path), tmp_path / "data", tmp_path / "inbox"
    inbox.mkdir()
    arguments = [*COMMAND, *command, vessel, "--data", data, "--watch", inbox, "--timezone", "UTC"]
    with subprocess.Popen(arguments, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True) as process:
        try:
            assert any("Watching" in line for line in process.stdout)
            rows = (f"2026-01-05 12:00:0{second},{x}\n" for second, x in enumerate([0, 10, 0]))
            (inbox / "deck.csv").write_text("time,L1\n" + "".join(rows))
            deadline = time.monotonic() + 90
            with closing(Journal(data / "journal.sqlite")) as journal:
                while not journal.days():
                    assert time.monotonic() < deadline
                    time.sleep(0.1)
        finally:
            process.send_signal(signal.SIGTERM)
        said = process.stdout.read()
    assert (process.returncode, "deck.csv: 3 rows" in said) == (0, True), said
    assert Monitored(vessel, data).take().channels["L1"].sum_range3 == pytest.approx(1000)
