"""A vessel with four days of samples, and the commands, run in this process."""

import hashlib
import json
import zipfile
from dataclasses import replace

import numpy as np
import rainflow
from typer.testing import CliRunner

from hullwatch.cli import app
from models.vessel.settings import Storage
from monitor.service.pipeline import Pipeline
from monitor.stores.contract import SAMPLES, days_of
from tests.support.monitoring import Monitored, block, strain, write_vessel

DAILY = [strain(1800, seed=day) for day in range(4)]  # a whole window each, from 23:00
WHOLE = np.concatenate(DAILY)


def daily(days=range(4), **options):
    return [block(DAILY[day], 86_400 * day, **options) for day in days]


def keeping_one_day(project):
    """The vessel file asks for seven at least, which would only take longer."""
    storage = Storage.model_construct(raw_retention_days=1)
    return replace(project, vessel=project.vessel.model_copy(update={"storage": storage}))


def tidy(monitored, setting=keeping_one_day):
    """As the service does. Returns the number of days that still have samples."""
    with monitored.opened() as (folder, project):
        pipeline = Pipeline(folder, setting(project))
        for _ in range(3):
            pipeline.tidy()
        return len(days_of(folder.store, SAMPLES))


def expired(folder, influx=None):
    """The first of the four days has lost its samples."""
    monitored = Monitored(write_vessel(folder), folder / "data", influx)
    monitored.take(daily())
    assert tidy(monitored) == 3
    return monitored


def peer_damage_on_d(stress):
    """DNV-RP-C203 (2016), table 2-1, curve D in air."""
    cycles = rainflow.count_cycles(stress)
    return sum(count * min(size**3 / 10**12.164, size**5 / 10**15.606) for size, count in cycles)


def command(*arguments):
    """What it prints. Bad input raises InputError."""
    done = CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)
    assert done.exit_code == 0, done.output
    return done


def answer(*arguments):
    return json.loads(command(*arguments, "--json").stdout)


def altered(source, target, change):
    """A backup or a file of results, with checksums that fit."""
    with zipfile.ZipFile(source) as old, zipfile.ZipFile(target, "w") as new:
        members = {name: old.read(name) for name in old.namelist()[:-1]}
        header = json.loads(members["hullwatch.json"])
        change(header, members)
        members["hullwatch.json"] = json.dumps(header).encode()
        for name, content in members.items():
            new.writestr(name, content)
        sums = {name: hashlib.sha256(content).hexdigest() for name, content in members.items()}
        new.writestr("checksums.json", json.dumps(sums))
    return target


def reject_third_day(arguments, reason):
    period = ["--channel", "L1", "--start", "2026-01-07", "--end", "2026-01-08"]
    command("overrule", *arguments, *period, "--decision", "reject", "--reason", reason, "--by", "me")
