"""hullwatch health, alarms and acknowledge."""

from getpass import getuser
from typing import TYPE_CHECKING, Annotated

import typer

from analysis.errors import InputError
from hullwatch.cli.common import DataPath, Json, VesselPath, out, print_facts, print_json

if TYPE_CHECKING:
    from monitor.alarms.record import Alarm
    from monitor.service.health import Health


def health(vessel_path: VesselPath, data: DataPath, as_json: Json = False) -> None:
    """Whether the service works: exits with 0 if it runs without problems, else with 1."""
    from monitor.alarms.record import AlarmRecord, utc

    found = _health(vessel_path, data)
    with AlarmRecord(data) as record:
        open_alarms = record.open()
    beat, is_well = found.heartbeat, found.running and not found.problems
    last = None if beat.last_message is None else utc(beat.last_message)
    if as_json:
        print_json(
            {"healthy": is_well, "running": found.running, "connected": found.running and beat.connected}
            | {"problems": found.problems, "last_message": last, "pending_windows": found.pending_windows}
            | {"set_aside": found.set_aside, "disk_free_bytes": found.free_bytes}
            | {"alarms": [alarm.as_json() for alarm in open_alarms]}
        )
    else:
        state = "healthy" if is_well else "running, with problems" if found.running else found.absence
        facts = {"Service": state, **({"Problems": "; ".join(found.problems)} if found.problems else {})}
        print_facts(
            facts
            | {"Last message": last, "Windows to work out": found.pending_windows}
            | {"Messages set aside": found.set_aside, "Disk": f"{found.free_bytes / 1e9:,.1f} GB free"}
            | {"Open alarms": ", ".join(alarm.name for alarm in open_alarms) or "none"}
        )
    raise typer.Exit(0 if is_well else 1)


def alarms(
    vessel_path: VesselPath,
    data: DataPath,
    history: Annotated[int, typer.Option(min=0, metavar="N", help="How many past events to list.")] = 20,
    as_json: Json = False,
) -> None:
    """The open alarms, and their history."""
    from monitor.alarms.record import AlarmRecord, utc

    running = _health(vessel_path, data).running
    with AlarmRecord(data) as record:
        open_alarms, events = record.open(), record.history(history)
    if as_json:
        listed = {"alarms": [a.as_json() for a in open_alarms], "history": [e.as_json() for e in events]}
        print_json({"watching": running, **listed})
        return
    if not running:
        out.print("The service is not running, so nothing is being watched.")
    out.print("Open alarms" if open_alarms else "No alarm is open.")
    for alarm in open_alarms:
        out.print(_line(alarm))
    if events:
        out.print("\nHistory, the latest first")
    for event in events:
        what = event.text if event.by is None else f"by {event.by}" + f": {event.note}" * bool(event.note)
        out.print(f"  {utc(event.time)}  {event.name}, {event.level} {event.event}  {what}")


def acknowledge(
    vessel_path: VesselPath,
    data: DataPath,
    names: Annotated[
        list[str] | None, typer.Argument(metavar="[ALARM]...", help="As 'hullwatch alarms' names them.")
    ] = None,
    every: Annotated[bool, typer.Option("--all", help="Every alarm that waits for it.")] = False,
    note: Annotated[str, typer.Option(help="What was found or done.")] = "",
    by: Annotated[str | None, typer.Option(help="Your name; by default that of your login.")] = None,
    as_json: Json = False,
) -> None:
    """Acknowledge alarms. Each stays open until its cause is gone too."""
    from monitor.alarms.record import AlarmRecord

    if bool(names) == every:
        raise InputError("name the alarms to acknowledge, or give --all")
    _health(vessel_path, data)
    with AlarmRecord(data) as record:
        waiting = {alarm.name: alarm for alarm in record.open() if alarm.acknowledged_by is None}
        for name in names or ():
            if name not in waiting:
                those = f"those that do are {', '.join(waiting)}" if waiting else "none does"
                raise InputError(f"no alarm '{name}' waits to be acknowledged; {those}")
        done = record.acknowledge([waiting[name] for name in names or waiting], by or getuser(), note)
    if as_json:
        print_json({"acknowledged": done})
    else:
        out.print(f"Acknowledged: {', '.join(done) or 'none'}")


def _health(vessel_path: VesselPath, data: DataPath) -> "Health":
    from monitor.formats.vessel_file import read_vessel
    from monitor.service.folder import DataFolder
    from monitor.service.health import read_health

    with DataFolder(data, read_vessel(vessel_path).id) as folder:
        return read_health(folder)


def _line(alarm: "Alarm") -> str:
    return f"  {alarm.level.upper():<7}  {alarm.name} ({alarm.state})  {alarm.text}"
