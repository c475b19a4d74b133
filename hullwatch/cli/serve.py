"""hullwatch serve and hullwatch dashboard."""

from contextlib import nullcontext
from typing import Annotated

import typer

from analysis.errors import InputError
from hullwatch.cli.common import (
    DataPath,
    Influx,
    Read,
    Timezone,
    VesselPath,
    Watch,
    Waves,
    out,
    table_options,
)

Port = Annotated[int, typer.Option(min=0, max=65535, metavar="N", help="The dashboard's port, on loopback.")]


def serve(
    vessel_path: VesselPath,
    data: DataPath,
    mqtt: Annotated[
        str | None, typer.Option(metavar="URL", help="A broker to use, such as mqtt://localhost:1883.")
    ] = None,
    mqtt_port: Annotated[
        int | None,
        typer.Option(min=0, max=65535, metavar="N", help="The embedded broker's port; 1883 by default."),
    ] = None,
    influx: Influx = None,
    port: Port = 8501,
    with_dashboard: Annotated[
        bool, typer.Option("--dashboard/--no-dashboard", help="Serve the dashboard too.")
    ] = True,
    watch: Watch = None,
    timezone: Timezone = None,
    read: Read = None,
    waves: Waves = None,
) -> None:
    """Run the service and the dashboard, and a broker unless one is given."""
    from hullwatch.cli.system import running_system, until_interrupted
    from monitor.formats.project import read_project
    from monitor.messaging.client import Address
    from monitor.service.watcher import require_watchable, watching

    if mqtt is not None and mqtt_port is not None:
        raise InputError("--mqtt names a broker and --mqtt-port starts one; give only one of them")
    broker = Address.parse(mqtt) if mqtt is not None else 1883 if mqtt_port is None else mqtt_port
    options = table_options(read, timezone)
    if watch is not None:
        require_watchable(watch, data, options)
    elif options or waves:
        raise InputError("--timezone, --read and --waves describe files; give --watch DIR too")
    project = read_project(vessel_path)
    with (
        until_interrupted(),
        running_system(project, data, broker, influx, port if with_dashboard else None) as system,
        nullcontext()
        if watch is None
        else watching(data, project.vessel, watch, options, None if waves is None else waves.value),
    ):
        if watch is not None:
            out.print(f"Watching   {watch}")
        while True:
            system.watch()


def dashboard(vessel_path: VesselPath, data: DataPath, port: Port = 8501) -> None:
    """Show a data folder's results, without running the service."""
    from dashboard.server import run_dashboard
    from monitor.processes import require_port
    from monitor.service.view import View

    with View(vessel_path, data):  # so that bad input ends here, not in the browser
        pass
    run_dashboard(vessel_path, data, require_port(port, "--port"))
