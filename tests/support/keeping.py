"""A vessel with ten days of samples, and the commands, run in this process."""

import json

import numpy as np
import rainflow
from typer.testing import CliRunner

from hullwatch.cli import app
from monitor.service.pipeline import Pipeline
from monitor.stores.contract import SAMPLES, days_of
from tests.support.monitoring import ONE_GAUGE, Monitored, block, strain, write_vessel

RETAINING = ONE_GAUGE.replace("[sn_curves", "[storage]\nraw_retention_days = 7\n[sn_curves", 1)
DAILY = [strain(1800, seed=day) for day in range(10)]  # a whole window each, from 23:00
WHOLE = np.concatenate(DAILY)


def daily(days=range(10), **options):
    return [block(DAILY[day], 86_400 * day, **options) for day in days]


def tidy(monitored):
    """As the service does. Returns the number of days that still have samples."""
    with monitored.opened() as (folder, project):
        pipeline = Pipeline(folder, project)
        for _ in range(3):
            pipeline.tidy()
        return len(days_of(folder.store, SAMPLES))


def expired(folder, influx=None, text=RETAINING):
    """The first of the ten days has lost its samples."""
    monitored = Monitored(write_vessel(folder, text), folder / "data", influx)
    monitored.take(daily())
    assert tidy(monitored) == 9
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
