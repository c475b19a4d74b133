import gzip
import os
from contextlib import ExitStack

import numpy as np
import pandas as pd
import pytest

from analysis.errors import InputError
from monitor.formats.options import read_options
from monitor.samples.block import DAY
from monitor.service.watcher import Watcher
from tests.support.monitoring import START, START_NS, Monitored, strain, write_vessel

VALUES = strain(100).tolist()


def text(values=VALUES, first=0, zone="Z", form=""):
    times = pd.date_range(START, periods=first + len(values), freq="500ms")[first:]
    rows = (f"{time:%Y-%m-%dT%H:%M:%S.%f}{zone},{x:{form}}\n" for time, x in zip(times, values, strict=True))
    return "time,L1\n" + "".join(rows)


class Inbox:
    """A watched folder, on a clock that the test moves."""

    def __init__(self, path, folder, vessel):
        self.path, self.folder, self.vessel, self.now = path, folder, vessel, 0.0
        path.mkdir()
        self.restart()

    def restart(self, *options):
        self.watcher = Watcher(
            self.folder, self.vessel, self.path, read_options(options), None, lambda: self.now
        )

    def wait(self, seconds=3):
        brought = 0
        for _ in range(seconds + 1):
            brought += self.watcher.scan()
            self.now += 1
        return brought

    def stored(self):
        blocks = self.folder.store.read_blocks(START_NS, START_NS + DAY)
        return [value for block in blocks for value in block.values[0].tolist()]


@pytest.fixture
def inbox(tmp_path):
    with ExitStack() as stack:
        folder, project = stack.enter_context(Monitored(write_vessel(tmp_path), tmp_path / "data").opened())
        yield Inbox(tmp_path / "inbox", folder, project.vessel)


@pytest.mark.parametrize("form", ["", ".3f", "g"])
def test_a_file_that_grows_by_any_bytes_gives_each_sample_once(inbox, form):
    content = text(form=form)
    ends = [index for index, mark in enumerate(content) if mark == "\n"]
    cuts = [0, 5, 20, *(ends[20 * (back + 1)] - back for back in range(8)), len(content)]
    for number, cut in enumerate(cuts):
        (inbox.path / "deck.csv").write_text(content[:cut])
        inbox.wait()
        if number % 3 == 0:
            inbox.restart()
    assert inbox.stored() == VALUES
    assert inbox.folder.set_aside.count() == 0


def test_half_a_line_does_not_hold_up_the_lines_before(inbox):
    (inbox.path / "deck.csv").write_text(text() + "2026-01-05T2")
    inbox.wait()
    assert inbox.stored() == VALUES


def test_a_file_that_never_rests_is_read_all_the_same(inbox):
    for count in range(100, 135):
        (inbox.path / "deck.csv").write_text(text(VALUES[:count]))
        inbox.wait(0)
    assert inbox.stored() == VALUES[:130]


def test_an_open_last_line_counts_once_the_file_is_old(inbox):
    path = inbox.path / "deck.csv"
    path.write_text(text([1, 22, 333]).rstrip())
    inbox.wait()
    assert inbox.stored() == [1, 22]
    os.utime(path, (0, 0))
    inbox.wait()
    assert inbox.stored() == [1, 22, 333]


def test_a_restart_reads_only_what_is_new_or_replaced(inbox):
    (inbox.path / "deck.csv").write_text(text(VALUES[:50]))
    assert inbox.wait() == 1
    inbox.restart()
    assert inbox.wait() == 0
    (inbox.path / "deck.csv").write_text(text(VALUES[50:150], 50))
    (inbox.path / "week2").mkdir()
    (inbox.path / "week2" / "deck.csv").write_text(text(VALUES[150:], 150))
    (inbox.path / "deck.csv.part").write_text(text([9, 9]))
    assert (inbox.wait(), inbox.stored()) == (2, VALUES)


def test_half_a_gzip_file_waits_for_the_rest(inbox, caplog):
    packed = gzip.compress(text().encode())
    for part in (packed[:300], packed[:600], packed):
        assert inbox.stored() == []
        (inbox.path / "deck.csv.gz").write_bytes(part)
        inbox.wait()
    assert (inbox.stored(), caplog.text) == (VALUES, "")


def test_a_bad_file_is_told_once_blocks_nothing_and_gets_another_chance(inbox, caplog):
    (inbox.path / "a.csv").write_text(text(VALUES[:100], zone=""))
    (inbox.path / "b.bin").write_bytes(np.random.default_rng(1).bytes(3000))
    (inbox.path / "c.csv").write_text(text(VALUES[100:], 100))
    for _ in range(2):
        inbox.wait(20)
        inbox.restart()
    assert inbox.stored() == VALUES[100:]
    assert (caplog.text.count("--timezone"), caplog.text.count("b.bin")) == (1, 1)
    assert inbox.folder.set_aside.count() == 2
    inbox.restart("timezone=UTC")
    inbox.wait()
    assert inbox.stored() == VALUES


def test_trouble_with_the_store_is_not_held_against_the_file(inbox, monkeypatch, caplog):
    def fail(_):
        raise InputError("the store does not answer")

    (inbox.path / "deck.csv").write_text(text())
    with monkeypatch.context() as patch:
        patch.setattr(inbox.folder.store, "write_blocks", fail)
        inbox.wait(25)
    inbox.wait(12)
    assert (inbox.stored(), caplog.text.count("does not answer")) == (VALUES, 1)
