"""Broker, service and dashboard, started together and stopped together."""

import logging
import signal
import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from hullwatch.cli.common import err, out, progress
from monitor.formats.project import Project
from monitor.ledger.design_file import ensure_design
from monitor.messaging.broker import embedded_broker
from monitor.messaging.client import Address
from monitor.processes import LOOPBACK, Child, require_port
from monitor.service.folder import DataFolder
from monitor.service.health import write_task
from monitor.service.service import Service, sole_service

COMMAND = (sys.executable, "-P", "-m", "hullwatch")
_ENDINGS = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, name)]


@dataclass
class System:
    folder: DataFolder
    broker: Address
    service: Service
    children: list[Child]
    said: str | None = None

    def watch(self) -> None:
        """For a moment. Raises if a part has died."""
        time.sleep(0.3)
        for child in self.children:
            if child.exit_code is not None:
                raise child.failure()
        if (problem := self.service.subscriber.problem) != self.said:
            err.print(f"Warning: {problem} (trying again)" if problem else f"Connected to {self.broker}")
            self.said = problem


@contextmanager
def until_interrupted() -> Iterator[None]:
    """Ctrl-C, a closed terminal and SIGTERM all leave the block in order; a second one is ignored."""

    def interrupt(*_: object) -> None:
        for ending in _ENDINGS:
            signal.signal(ending, signal.SIG_IGN)
        raise KeyboardInterrupt

    for ending in _ENDINGS:
        if ending.name != "SIGHUP" or signal.getsignal(ending) != signal.SIG_IGN:  # as under nohup
            signal.signal(ending, interrupt)
    with suppress(KeyboardInterrupt):
        yield
    with suppress(OSError):
        err.print("Stopped.")


@contextmanager
def running_system(
    project: Project, data: Path, broker: Address | int, influx: str | None, port: int | None
) -> Iterator[System]:
    """`broker` is one to use, or the port on which to start one. Without `port` there is no dashboard."""
    logging.basicConfig(format="%(asctime)s %(message)s")
    logging.getLogger("hullwatch").setLevel(logging.INFO)
    vessel, children = project.vessel, []
    with ExitStack() as stack:
        folder = stack.enter_context(DataFolder(data, vessel.id, influx, create=True))
        session = stack.enter_context(sole_service(folder))
        write_task(folder.journal, None)
        port = None if port is None else require_port(port, "--port")
        if isinstance(broker, int):
            broker = Address(LOOPBACK, require_port(broker, "--mqtt-port"))
            children.append(
                stack.enter_context(embedded_broker(data / "broker", broker.port, vessel.id, session))
            )
        service = stack.enter_context(Service(project, data, broker, session))
        service.subscriber.subscribed.wait(3)
        if port is not None:
            command = [*COMMAND, "dashboard", str(project.path), "--data", str(data), "--port", str(port)]
            children.append(stack.enter_context(Child("dashboard", command, data / "dashboard.log")))
        out.print(f"Broker     {broker}")
        out.print(f"Store      {folder.influx or data}")
        if port is not None:
            children[-1].wait_for_port(port)
            out.print(f"Dashboard  http://{LOOPBACK}:{port}")
        with progress("Computing the design") as show:
            ensure_design(data, folder.journal, project, show)
        out.print("Running. Press Ctrl-C to stop.")
        yield System(folder, broker, service, children)
