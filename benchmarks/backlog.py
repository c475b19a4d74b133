"""What a backlog costs the service, and how long an alarm takes meanwhile. The signals are simulated.

python benchmarks/backlog.py [--channels 200] [--rate 20] [--hours 8]
"""

import argparse
import subprocess
import sys
import tempfile
import time
from datetime import UTC, datetime, timedelta
from pathlib import Path

import numpy as np
import psutil

import hullwatch
from monitor.alarms.record import AlarmRecord
from monitor.processes import free_port
from monitor.service.folder import DataFolder
from monitor.service.health import read_health

MESSAGE = 10  # s of samples


def vessel_text(channels: int) -> str:
    sensors = "".join(f'S{i} = {{ kind = "strain", unit = "microstrain" }}\n' for i in range(channels))
    spots = "".join(
        f'H{i} = {{ sn_curve = "dnv-c203-2016-air-d", stress_from = {{ strain = ["S{i}"] }} }}\n'
        for i in range(0, channels, 4)
    )
    return f'id = "bench"\n[sensors]\n{sensors}[hot_spots]\n{spots}[alarms]\nhot_spots.H0.alarm = 200\n'


def fill(publisher: hullwatch.BufferedPublisher, channels: int, rate: int, hours: int) -> None:
    random = np.random.default_rng(0)
    start = datetime.now(UTC).replace(minute=0, second=0, microsecond=0) - timedelta(hours=hours + 1)
    frequencies, phases = random.uniform(0.4, 1.0, (12, 1)), random.uniform(0, 7, (12, 1))
    gains = random.uniform(0.5, 1.5, (channels, 1))
    for first in range(0, 3600 * hours, MESSAGE):
        times = first + np.arange(MESSAGE * rate) / rate
        waves = 20 * np.cos(frequencies * times + phases).sum(axis=0)
        values = np.round(gains * waves + random.normal(0, 1, (channels, len(times))), 1)
        publisher.send(
            start + timedelta(seconds=first), rate, {f"S{i}": v for i, v in enumerate(values)}, simulated=True
        )


def alarm_delay(publisher: hullwatch.BufferedPublisher, data: Path, rate: int) -> float:
    began, crest = time.monotonic(), 1100 * np.sin(np.linspace(0, np.pi, 5 * rate))
    publisher.send(datetime.now(UTC) - timedelta(seconds=5), rate, {"S0": crest}, simulated=True)
    with AlarmRecord(data) as record:
        while not any(alarm.name == "stress/H0" for alarm in record.open()):
            time.sleep(0.02)
    return time.monotonic() - began


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    for name, default in (("channels", 200), ("rate", 20), ("hours", 8)):
        parser.add_argument(f"--{name}", type=int, default=default)
    channels, rate, hours = vars(parser.parse_args()).values()
    with tempfile.TemporaryDirectory() as name:
        vessel, data, port = Path(name, "vessel.toml"), Path(name, "data"), free_port()
        vessel.write_text(vessel_text(channels))
        publisher = hullwatch.BufferedPublisher(
            f"mqtt://127.0.0.1:{port}", "bench", "deck", Path(name, "out")
        )
        fill(publisher, channels, rate, hours)
        messages = publisher.pending
        serve = ["serve", str(vessel), "--data", str(data), "--mqtt-port", str(port), "--no-dashboard"]
        child = subprocess.Popen([sys.executable, "-m", "hullwatch", *serve], stdout=subprocess.DEVNULL)
        try:
            service, peak = psutil.Process(child.pid), 0
            while publisher.pending > 0.8 * messages:
                time.sleep(0.1)
            delay, waiting = alarm_delay(publisher, data, rate), publisher.pending
            with DataFolder(data, "bench") as folder:
                while publisher.pending or read_health(folder).pending_windows:
                    peak = max(peak, service.memory_info().rss)
                    time.sleep(0.1)
            seconds = sum(service.cpu_times()[:2])
        finally:
            publisher.close()
            child.terminate()
            child.wait()
        stored = sum(file.stat().st_size for file in data.glob("*.sqlite*"))
    print(f"{channels} channels at {rate} Hz, {hours} h in {messages:,} messages")
    print(f"CPU     {seconds:.0f} s: {3600 * hours / seconds:.0f} times real time on one core")
    print(f"Memory  {peak / 1e6:.0f} MB at most")
    print(f"Disk    {stored / 1e6 * 24 / hours:.0f} MB a day, before archiving")
    print(f"Alarm   {delay:.1f} s after its samples, with {waiting:,} messages still waiting")


if __name__ == "__main__":
    main()
