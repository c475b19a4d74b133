"""hullwatch simulate: the streams of a simulated vessel."""

import time
from dataclasses import asdict
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from analysis.errors import InputError
from analysis.version import VERSION
from hullwatch.cli.common import (
    Hindcast,
    Json,
    Read,
    Timezone,
    VesselPath,
    Waves,
    print_facts,
    print_json,
    progress,
    table_options,
)

if TYPE_CHECKING:
    import pandas as pd

    from models.vessel.vessel import Vessel
    from monitor.service.simulator import Outage

_DEFAULT_DAYS, _MOST_DEFAULT_DAYS = 1.0, 7.0
_DIFFERENCES = "How the ship differs from its design model"
_STAMPS = ["%Y-%m-%d", "%Y-%m-%dT%H:%M", "%Y-%m-%dT%H:%M:%S", "%Y-%m-%dT%H:%M:%S%z"]


def _difference(text: str, most: float, least: float = 0) -> Any:
    return typer.Option(min=least, max=most, help=text, rich_help_panel=_DIFFERENCES)


def simulate(
    vessel_path: VesselPath,
    hindcast: Hindcast = None,
    mqtt: Annotated[
        str | None,
        typer.Option(metavar="URL", help="The broker to send to; by default mqtt://127.0.0.1:1883."),
    ] = None,
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="Write files to import instead.")] = None,
    start: Annotated[
        datetime | None,
        typer.Option(
            formats=_STAMPS,
            metavar="TIME",
            help="In UTC. By default the hindcast's start, else so as to end now.",
        ),
    ] = None,
    days: Annotated[
        float | None,
        typer.Option(min=1e-4, max=36_500, help="By default 1; with a hindcast its length, up to 7."),
    ] = None,
    speed: Annotated[
        float | None,
        typer.Option(min=1e-3, help="Times real time; 1 streams from now on. By default flat out."),
    ] = None,
    rate: Annotated[int, typer.Option(metavar="HZ", help="The sampling rate.")] = 4,
    seed: Annotated[int, typer.Option(min=0)] = 0,
    cycle_days: Annotated[float, typer.Option(min=0.1, help="From one offloading to the next.")] = 7.0,
    outage: Annotated[
        list[str] | None,
        typer.Option(metavar="CHANNEL:FROM:TO", help="No samples between these hours of the run."),
    ] = None,
    waves: Waves = None,
    timezone: Timezone = None,
    read: Read = None,
    rao_error: Annotated[float, _difference("Bending is this much larger; see the manual.", 0.5)] = 0.1,
    heading_scatter: Annotated[float, _difference("Degrees about the equilibrium.", 90)] = 15.0,
    noise: Annotated[float, _difference("Times the usual sensor noise.", 100)] = 1.0,
    temperature: Annotated[float, _difference("Daily amplitude, in microstrain.", 1000)] = 25.0,
    springing: Annotated[float, _difference("Vibration over wave response.", 1)] = 0.05,
    heading_offset: Annotated[float, _difference("Degrees to starboard, all the time.", 180, -180)] = 0.0,
    rougher: Annotated[float, _difference("Waves are higher by this fraction.", 1, -0.9)] = 0.0,
    loading: Annotated[
        str,
        typer.Option(
            metavar="SHARES",
            help="Her time in each loading condition: even, design, or shares like LC1=0.3,LC5=0.7.",
            rich_help_panel=_DIFFERENCES,
        ),
    ] = "even",
    as_json: Json = False,
) -> None:
    """Sensor streams and wave data of a simulated vessel, in a hindcast's weather or a made-up one."""
    import pandas as pd

    from models.simulation.ship import Differences, SimulatedShip
    from monitor.formats.project import read_project
    from monitor.formats.wave_file import read_wave_file
    from monitor.messaging.client import Address
    from monitor.messaging.publisher import Publisher
    from monitor.service.simulator import LOGGER, Simulator

    if out is not None and (mqtt is not None or speed is not None):
        raise InputError("--out writes files, and --mqtt and --speed send a stream; give one or the other")
    project = read_project(vessel_path)
    project.require_model()
    vessel, reach = project.vessel, project.vessel.monitor.wave_reach_hours
    given = (
        None
        if hindcast is None
        else read_wave_file(
            hindcast, table_options(read, timezone), waves=None if waves is None else waves.value
        )
    )
    weather, first, last = _weather(given, hindcast, start, days, speed == 1, seed)
    differences = Differences(
        rao_error, heading_scatter, noise, temperature, springing, heading_offset, rougher
    )
    shares = _shares(loading, vessel)
    ship = SimulatedShip(
        vessel,
        project.raos,
        weather,
        differences,
        rate=rate,
        seed=seed,
        cycle_days=cycle_days,
        loading=shares,
    )
    simulator = Simulator(ship, reach, [_outage(text, ship.channels, first) for text in outage or []])
    if next(simulator.blocks(first, last), None) is None:
        raise InputError(f"{hindcast}: there are no wave heights in that period; choose another --start")
    files, address = [], Address.parse(mqtt or "127.0.0.1")
    with progress("Simulating") as show:
        if out is not None:
            files = simulator.write(out, first, last, show)
        else:
            with Publisher(address, vessel.id, LOGGER) as publisher:
                simulator.publish(publisher, first, last, speed, show)
    period = {"start": pd.Timestamp(first, tz="UTC"), "end": pd.Timestamp(last, tz="UTC")}
    if as_json:
        settings = {"rate": rate, "seed": seed, "differences": asdict(differences), "hindcast": hindcast}
        print_json(
            {
                "simulated": True,
                **period,
                "channels": ship.channels,
                "files": files,
                **settings,
                "loading": shares,
                "version": VERSION,
            }
        )
        return
    print_facts(
        {
            "Simulated": f"{len(ship.channels)} channels at {rate} Hz",
            "From": period["start"],
            "To": period["end"],
            "Weather": str(hindcast or "simulated, Northern North Sea"),
            **({"Files": f"{len(files)} in {out}"} if out else {"Sent to": str(address)}),
        }
    )


def _weather(
    given: "pd.DataFrame | None",
    file: Path | None,
    start: datetime | None,
    days: float | None,
    live: bool,
    seed: int,
) -> tuple["pd.DataFrame", int, int]:
    """The sea states, and the first and last instant of the run."""
    import pandas as pd

    from models.simulation.weather import simulated_weather

    if start is not None and not 1900 <= start.year < 2100:
        raise InputError("--start: the year must be from 1900 to 2099")
    first = None if start is None else pd.to_datetime(start, utc=True)
    margin = pd.Timedelta(days=2)
    if given is None:
        length = pd.Timedelta(days=days or _DEFAULT_DAYS).round("s")
        now = pd.Timestamp(int(time.time()), unit="s", tz="UTC")
        first = first or (now if live else now.floor("30min") - length)
        return (
            simulated_weather(first - margin, first + length + margin, seed),
            first.value,
            (first + length).value,
        )
    times = given["time"]
    step = times.diff().median() if len(times) > 1 else pd.Timedelta(hours=3)
    first, final = first or times.iloc[0], times.iloc[-1] + min(step, pd.Timedelta(hours=3))
    last = first + pd.Timedelta(days=days or _MOST_DEFAULT_DAYS).round("s")
    if first < times.iloc[0] - step or first >= final or (days and last > final):
        raise InputError(
            f"{file}: it runs from {times.iloc[0]:%Y-%m-%d %H:%M} to {final:%Y-%m-%d %H:%M} UTC; "
            "keep --start and --days within that"
        )
    last = min(last, final)
    return given[times.between(first - margin, last + margin)], first.value, last.value


def _shares(text: str, vessel: "Vessel") -> dict[str, float] | None:
    conditions = vessel.loading_conditions
    if text in ("even", "design"):
        return None if text == "even" else {name: c.occurrence for name, c in conditions.items()}
    try:
        shares = {name.strip(): float(share) for name, share in (p.rsplit("=", 1) for p in text.split(","))}
    except ValueError:
        raise InputError(f"--loading: '{text}' is not even, design, or like LC1=0.3,LC5=0.7") from None
    if unknown := shares.keys() - conditions.keys():
        raise InputError(f"--loading: there is no '{min(unknown)}'; choose from {', '.join(conditions)}")
    if min(shares.values()) < 0 or not abs(sum(shares.values()) - 1) <= 0.005:
        raise InputError("--loading: the shares must be from 0 to 1, and sum to 1")
    return shares


def _outage(text: str, channels: tuple[str, ...], start: int) -> "Outage":
    from monitor.service.simulator import Outage

    try:
        channel, *hours = text.rsplit(":", 2)
        first, last = (start + round(float(hour) * 3.6e12) for hour in hours)
    except (ValueError, OverflowError):
        raise InputError(f"--outage: '{text}' is not like L2:24:48, or all:24:48") from None
    if channel != "all" and channel not in channels:
        raise InputError(f"--outage: '{channel}' is not simulated; choose from {', '.join(channels)} and all")
    return Outage([channel] if channel in channels else channels, first, last)
