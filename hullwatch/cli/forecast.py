"""hullwatch forecast: stress, motions and damage in the waves to come."""

from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from analysis.errors import InputError
from analysis.version import VERSION
from hullwatch.cli.common import (
    Json,
    Read,
    Timezone,
    VesselPath,
    Waves,
    out,
    print_facts,
    print_json,
    print_table,
    progress,
    table_options,
)

if TYPE_CHECKING:
    import pandas as pd

    from models.outlook.outlook import Outlook
    from models.vessel.vessel import Vessel
    from monitor.outlook.planning import Prospects

_LISTED = 5  # hot spots, unless all are asked for with --json


def forecast(
    vessel_path: VesselPath,
    file: Annotated[
        Path | None,
        typer.Argument(metavar="[FILE]", help="The wave forecast; by default the one in the data folder."),
    ] = None,
    data: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="The data folder: for her present state, and the design."),
    ] = None,
    start: Annotated[
        str | None, typer.Option(metavar="TIME", help="Leave out what is earlier; in UTC.")
    ] = None,
    days: Annotated[float, typer.Option(metavar="N", help="How far to look ahead.")] = 10.0,
    draft: Annotated[
        float | None, typer.Option(metavar="M", help="By default the last that was measured.")
    ] = None,
    heading: Annotated[
        float | None,
        typer.Option(metavar="DEG", help="A compass heading that she holds; by default as moored."),
    ] = None,
    other_draft: Annotated[
        list[float] | None, typer.Option(metavar="M", help="Compare with this draft. May be repeated.")
    ] = None,
    other_heading: Annotated[
        list[float] | None,
        typer.Option(metavar="DEG", help="Compare with this compass heading. May be repeated."),
    ] = None,
    waves: Waves = None,
    timezone: Timezone = None,
    read: Read = None,
    as_json: Json = False,
) -> None:
    """Expected stress, motions and damage in a wave forecast, and what another draft or heading changes."""
    from models.outlook.outlook import Present
    from monitor.formats.project import read_project
    from monitor.formats.wave_file import read_wave_data
    from monitor.ledger.design_file import design_identity, read_design
    from monitor.outlook.forecast import hourly, stored_forecast
    from monitor.outlook.planning import prospects, read_present
    from monitor.quality.rulings import instant
    from monitor.service.catch_up import catch_up
    from monitor.service.folder import DataFolder

    if file is None and (waves or timezone or read):
        raise InputError("--waves, --timezone and --read describe a file; give the forecast's FILE too")
    if not 0 < days <= 366:
        raise InputError(f"--days must be above 0 and at most 366, not {days:g}")
    project, first = read_project(vessel_path), None if start is None else instant(start, "start").value
    vessel, ahead, present, design, notes = project.vessel, None, Present(), None, []
    if file is not None:
        given = read_wave_data(
            file, table_options(read, timezone), waves=None if waves is None else waves.value
        )
        ahead, notes = hourly(str(file), given.states, vessel, first, days), given.notes
    if data is not None:
        with DataFolder(data, vessel.id) as folder:
            with progress("Working out windows") as show:
                catch_up(folder, project, show)
            ahead = ahead or stored_forecast(folder, vessel, first, days)
            present, design = (
                read_present(folder.journal, vessel),
                read_design(data, design_identity(project)),
            )
    if ahead is None:
        raise InputError(
            "there is no forecast; give its FILE, or --data DIR for one that was published or imported"
        )
    with progress("Looking ahead") as show:
        others: dict[str, Any] = {"other_drafts": other_draft or (), "other_headings": other_heading or ()}
        found = prospects(
            project, ahead, present, design, draft=draft, heading=heading, **others, progress=show
        )
    if as_json:
        origin = {"notes": notes + found.notes, "method": "spectral", "raos": project.rao_digest}
        print_json(_result(found, vessel) | origin | {"version": VERSION})
        return
    _print(found, vessel)
    for note in notes + found.notes:
        out.print(f"Note: {note}.")


def _totals(outlook: "Outlook") -> dict[str, Any]:
    return {
        "plan": asdict(outlook.plan),
        "channels": {name: {"maximum": value} for name, value in outlook.channel_maximum.max().items()},
        "hotspots": {
            name: {"maximum": outlook.stress_maximum[name].max(), "damage": damage}
            for name, damage in outlook.damage.sum().items()
        },
        "levels": [asdict(level) for level in outlook.levels],
    }


def _result(found: "Prospects", vessel: "Vessel") -> dict[str, Any]:
    outlook, ahead, totals = found.outlook, found.forecast, _totals(found.outlook)
    for name, own in totals["channels"].items():
        hourly = {"std": outlook.channel_std[name], "maximum": outlook.channel_maximum[name]}
        own |= {"unit": vessel.sensors[name].unit, "hourly": hourly}
    for name, own in totals["hotspots"].items():
        hourly = {"std": outlook.stress_std[name], "maximum": outlook.stress_maximum[name]}
        own["design_damage"] = found.design_damage.get(name)
        own["hourly"] = hourly | {"damage": outlook.damage[name]}
    return {
        "forecast": True,
        "simulated": found.is_simulated,
        "source": ahead.source,
        "received": ahead.received,
        "start": ahead.start,
        "end": ahead.end,
        "draft_from": found.draft_from,
        "hourly": {"time": outlook.conditions.index.tolist(), **dict(outlook.conditions.items())},
        **totals,
        "alternatives": [_totals(other) for other in found.alternatives],
    }


def _table(table: "pd.DataFrame") -> None:
    if not table.empty:
        print_table(list(table), table.to_numpy().tolist())


def _print(found: "Prospects", vessel: "Vessel") -> None:
    from monitor.outlook import summary

    outlook, ahead = found.outlook, found.forecast
    out.print("FORECAST: what the model expects, not what was measured.")
    if found.is_simulated:
        out.print("These results rest on SIMULATED data.")
    held = outlook.plan.heading
    print_facts(
        {
            "Waves from": ahead.source,
            **({"Received": ahead.received} if ahead.received else {}),
            "From": ahead.start,
            "To": ahead.end,
            "Draft": f"{outlook.plan.draft:.2f} m, {summary.DRAFTS[found.draft_from]}",
            "Heading": "as moored" if held is None else f"held at {held:g}°",
        }
    )
    out.print()
    for level in summary.passed(outlook):
        out.print(summary.sentence(level))
    if outlook.levels and not summary.passed(outlook):
        out.print("No expected maximum passes a warning or alarm level.")
    _table(summary.level_table(outlook))
    out.print("Each day's highest. Maxima are those expected in 3 hours, from waves alone.")
    _table(summary.day_table(outlook, vessel))
    _table(summary.hot_spot_table(found).head(_LISTED))
    if len(outlook.damage.columns) > _LISTED:
        out.print(f"The {_LISTED} most damaged hot spots are listed; --json gives all.")
    if found.alternatives:
        out.print("With another draft or heading. The worst damage is over the planned one's.")
        _table(summary.comparison(found, vessel))
        out.print(summary.CAVEAT)
