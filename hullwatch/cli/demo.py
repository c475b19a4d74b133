"""hullwatch demo: the whole system on a simulated vessel."""

import time
from contextlib import ExitStack
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Annotated

import typer

from analysis.errors import InputError
from hullwatch.cli.common import DataPath, Influx, VesselPath, out, progress
from hullwatch.cli.vessel import EXAMPLE


def demo(
    days: Annotated[float, typer.Option(min=0.1, max=3650, help="The length of the history.")] = 90,
    port: Annotated[
        int | None, typer.Option(min=0, max=65535, metavar="N", help="The dashboard's; 8501 if that is free.")
    ] = None,
    mqtt_port: Annotated[
        int, typer.Option(min=0, max=65535, metavar="N", help="The broker's; by default any free one.")
    ] = 0,
    data: Annotated[
        Path | None, typer.Option(metavar="DIR", help="A new folder to keep the data in; else none is kept.")
    ] = None,
    influx: Influx = None,
) -> None:
    """Run the whole system on the example vessel, with simulated sensors."""
    from hullwatch.cli.system import COMMAND, running_system, until_interrupted
    from monitor.formats.project import read_project
    from monitor.messaging.broker_settings import Listener
    from monitor.processes import Child, free_port
    from monitor.samples.block import SECOND
    from monitor.service.health import read_health

    if data is not None and data.exists() and any(data.iterdir()):
        raise InputError(
            f"{data}: is not empty; simulated data must not mix with other data, so name a new folder"
        )
    port = (free_port(8501) or 0) if port is None else port
    with until_interrupted(), ExitStack() as stack:
        data = data or Path(stack.enter_context(TemporaryDirectory(prefix="hullwatch-demo-")))
        system = stack.enter_context(
            running_system(read_project(EXAMPLE), data, Listener(mqtt_port), influx, Listener(port))
        )
        feed = [*COMMAND, "demo-feed", str(EXAMPLE), "--data", str(data), "--days", str(days)]
        feed += ["--now", str(int(time.time()) * SECOND)]
        live = Child("simulated logger", [*feed, "--mqtt", str(system.broker)], data / "logger.log")
        system.children.append(stack.enter_context(live))
        history = stack.enter_context(Child("simulated history", feed, data / "history.log"))
        with progress(f"Computing {days:g} days of simulated history") as show:
            done = 0.0
            while history.exit_code is None:
                system.watch()
                done = max(done, (read_health(system.folder).task or ("", 0.0))[1])
                show(done)
        if history.exit_code != 0:
            raise history.failure()
        out.print("The history is complete. Simulated sensors go on streaming over MQTT.")
        while True:
            system.watch()


def demo_feed(
    vessel_path: VesselPath,
    data: DataPath,
    now: Annotated[int, typer.Option()],
    days: Annotated[float, typer.Option()],
    mqtt: str | None = None,
) -> None:
    """The demo's own child process: the live logger with --mqtt, else the history."""
    from monitor.formats.project import read_project
    from monitor.messaging.client import Address
    from monitor.messaging.publisher import Publisher
    from monitor.service.demo import LIVE, demo_simulator, fill_history
    from monitor.service.folder import DataFolder
    from monitor.service.simulator import LOGGER

    project = read_project(vessel_path)
    if mqtt is None:
        with DataFolder(data, project.vessel.id) as folder:
            fill_history(folder, project, now, days)
        return
    with Publisher(Address.parse(mqtt), project.vessel.id, LOGGER) as publisher:
        demo_simulator(project, now, days).publish(
            publisher, now, now + LIVE, 1.0, lambda done: None, live=True
        )
