"""The service's health for Prometheus. docs/operations.md lists the metrics."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from prometheus_client import CollectorRegistry, ProcessCollector, start_http_server
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, Metric
from prometheus_client.registry import Collector

from analysis.errors import InputError
from models.vessel.vessel import Vessel
from monitor.alarms.record import LEVELS, AlarmRecord
from monitor.samples.block import SECOND
from monitor.service.folder import DataFolder
from monitor.service.health import read_health


class _Health(Collector):
    def __init__(self, folder: DataFolder, record: AlarmRecord, vessel_id: str) -> None:
        self._folder, self._record, self._vessel = folder, record, vessel_id

    def collect(self) -> Iterator[Metric]:
        health, span, alarms = read_health(self._folder), self._folder.journal.span(), self._record.open()
        beat, unseen = health.heartbeat, sum(alarm.acknowledged_by is None for alarm in alarms)
        gauges = {
            "healthy": ("1 if the service runs without problems", health.running and not health.problems),
            "broker_connected": ("1 if it has a link to the broker", health.running and beat.connected),
            "last_message_timestamp_seconds": ("When the last message was stored", beat.last_message),
            "last_sample_timestamp_seconds": ("The last sample in the totals", span and span[1] / SECOND),
            "pending_windows": ("Windows with samples that are not in the totals", health.pending_windows),
            "set_aside_messages": ("Messages that were refused and not yet taken in", health.set_aside),
            "disk_free_bytes": ("On the data folder's disk", health.free_bytes),
            "unacknowledged_alarms": ("Alarms that no one has acknowledged", unseen),
        }
        for name, (meaning, value) in gauges.items():
            if value is not None:
                gauge = GaugeMetricFamily(f"hullwatch_{name}", meaning, labels=["vessel"])
                gauge.add_metric([self._vessel], float(value))
                yield gauge
        messages = CounterMetricFamily("hullwatch_messages", "Stored or set aside", labels=["vessel"])
        messages.add_metric([self._vessel], beat.messages)
        yield messages
        levels = GaugeMetricFamily("hullwatch_alarm_level", "1 warning, 2 alarm", labels=["vessel", "name"])
        for alarm in alarms:
            if alarm.present is not None:
                levels.add_metric([self._vessel, alarm.name], 1 + LEVELS.index(alarm.present))
        yield levels


@contextmanager
def serving_metrics(data: Path, vessel: Vessel, listen: str, port: int) -> Iterator[None]:
    with DataFolder(data, vessel.id) as folder, AlarmRecord(data) as record:
        registry = CollectorRegistry()
        registry.register(_Health(folder, record, vessel.id))
        ProcessCollector(registry=registry)
        try:
            server, thread = start_http_server(port, listen, registry)
        except OSError as error:
            raise InputError(
                f"cannot serve metrics on {listen}:{port}: {error.strerror}; change --metrics-port"
            ) from None
        try:
            yield
        finally:
            server.shutdown()
            server.server_close()
            thread.join()
