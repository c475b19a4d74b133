"""hullwatch serve and hullwatch dashboard."""

from typing import Annotated

import typer

from analysis.errors import InputError
from hullwatch.cli.common import DataPath, Influx, VesselPath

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
) -> None:
    """Run the service and the dashboard, and a broker unless one is given."""
    from hullwatch.cli.system import running_system, until_interrupted
    from monitor.formats.project import read_project
    from monitor.messaging.client import Address

    if mqtt is not None and mqtt_port is not None:
        raise InputError("--mqtt names a broker and --mqtt-port starts one; give only one of them")
    broker = Address.parse(mqtt) if mqtt is not None else 1883 if mqtt_port is None else mqtt_port
    with (
        until_interrupted(),
        running_system(
            read_project(vessel_path), data, broker, influx, port if with_dashboard else None
        ) as system,
    ):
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
