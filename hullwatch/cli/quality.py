"""hullwatch quality, overrule and agreement."""

from collections import Counter
from dataclasses import asdict
from datetime import timedelta
from enum import StrEnum
from getpass import getuser
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from analysis.errors import InputError
from analysis.version import VERSION
from hullwatch.cli.common import (
    DataPath,
    Json,
    Read,
    VesselPath,
    cell,
    out,
    print_json,
    print_table,
    progress,
    table_options,
)

if TYPE_CHECKING:
    from monitor.ledger.verdicts import Flagged
    from monitor.quality.rulings import Ruling

_LISTED = 20  # the latest, unless all are asked for with --json
_PATIENCE = 20.0  # s to wait for a running service


class Decision(StrEnum):
    REJECT = "reject"
    ACCEPT = "accept"
    AS_LOGGED = "as-logged"
    AUTOMATIC = "automatic"


def quality(
    vessel_path: VesselPath,
    data: DataPath,
    channel: Annotated[list[str] | None, typer.Option(help="Only this channel. May be repeated.")] = None,
    start: Annotated[str | None, typer.Option(metavar="TIME", help="From this time on, in UTC.")] = None,
    end: Annotated[str | None, typer.Option(metavar="TIME", help="Up to this time.")] = None,
    as_json: Json = False,
) -> None:
    """What the checks found in each channel, why, and what engineers have ruled."""
    from monitor.formats.project import read_project
    from monitor.ledger.verdicts import STATES, availability, flagged_windows, starts_of
    from monitor.quality.findings import Verdict
    from monitor.quality.rulings import instant, read_rulings, require_channel
    from monitor.service.catch_up import catch_up
    from monitor.service.folder import DataFolder
    from monitor.service.view import View

    project = read_project(vessel_path)
    vessel, tables = project.vessel, {}
    channels = list(dict.fromkeys(channel or vessel.sensors))
    for name in channels:
        require_channel(vessel, name)
    first, last = instant(start or "1900-01-01", "start"), instant(end or "2200-01-01", "end")
    if last <= first:
        raise InputError("--end must be after --start")
    with DataFolder(data, vessel.id) as folder, progress("Working out windows") as show:
        catch_up(folder, project, show, _PATIENCE)
    with View(vessel_path, data) as view:
        for name in channels:
            table = availability(view.folder.journal, vessel, name)
            ends = table.index + timedelta(minutes=vessel.monitor.window_minutes)
            tables[name] = table[(ends > first) & (table.index < last)]
        starts = starts_of(list(tables.values()), Verdict.NOTED)
        flagged, simulated = (
            flagged_windows(view.folder.store, starts, channels, Verdict.NOTED),
            view.is_simulated,
        )
    hours = {name: {state: table[state].sum() / 3600 for state in STATES} for name, table in tables.items()}
    rulings = [ruling for ruling in read_rulings(data) if set(ruling.channels) & set(channels)]
    if as_json:
        windows = [
            {"channel": w.channel, "start": w.start, "verdict": w.verdict.word}
            | {"findings": [asdict(f) | {"verdict": f.verdict.word} for f in w.findings]}
            for w in flagged
        ]
        print_json(
            {"channels": {name: {"hours": by_state} for name, by_state in hours.items()}, "windows": windows}
            | {"rulings": list(map(asdict, rulings)), "simulated": simulated, "version": VERSION}
        )
        return
    out.print("Hours by verdict" + (" (holds SIMULATED data)" if simulated else ""))
    print_table(("Channel", *map(str.title, STATES)), ((name, *by.values()) for name, by in hours.items()))
    _print_flagged(flagged)
    for ruling in rulings:
        out.print(_ruling_line(ruling))


def _print_flagged(flagged: "list[Flagged]") -> None:
    if not flagged:
        out.print("The checks found nothing.")
        return
    counts = Counter(check for window in flagged for check in {finding.check for finding in window.findings})
    out.print(
        "Windows by finding: " + ", ".join(f"{check} {count:,}" for check, count in counts.most_common())
    )
    for window in flagged[-_LISTED:]:
        out.print(f"{cell(window.start)}  {window.channel} {window.verdict.word}: {window.reason}")
    if len(flagged) > _LISTED:
        out.print(f"The last {_LISTED} of {len(flagged):,} are listed; --json gives all.")


def _ruling_line(ruling: "Ruling") -> str:
    what = f"{ruling.decision} {', '.join(ruling.channels)} from {ruling.start} to {ruling.end}"
    return f"Ruled {ruling.made} by {ruling.by}: {what}: {ruling.reason}"


def overrule(
    vessel_path: VesselPath,
    data: DataPath,
    channel: Annotated[list[str], typer.Option(help="The channel. May be repeated.")],
    start: Annotated[str, typer.Option(metavar="TIME", help="Such as 2026-01-05T12:00, in UTC.")],
    decision: Annotated[
        Decision,
        typer.Option(help="'accept' keeps the repairs and 'as-logged' drops them; 'automatic' withdraws."),
    ],
    reason: Annotated[str, typer.Option(help="Why, for the audit trail.")],
    end: Annotated[
        str | None, typer.Option(metavar="TIME", help="By default, only the window that holds --start.")
    ] = None,
    by: Annotated[str | None, typer.Option(metavar="NAME", help="By default, your login.")] = None,
    as_json: Json = False,
) -> None:
    """Overrule a verdict, or mark a period. The ruling is kept for good, and the totals follow."""
    from monitor.formats.project import read_project
    from monitor.quality.rulings import instant, new_ruling
    from monitor.service.catch_up import catch_up
    from monitor.service.folder import DataFolder
    from monitor.service.judging import make_ruling

    project = read_project(vessel_path)
    vessel, length = project.vessel, timedelta(minutes=project.vessel.monitor.window_minutes)
    if end is None:
        first = instant(start, "start").floor(length)
        start, end = first.isoformat(), (first + length).isoformat()
    ruling = new_ruling(
        vessel, channel, (start, end), decision.value, reason, getuser() if by is None else by
    )
    with DataFolder(data, vessel.id) as folder:
        make_ruling(folder, ruling)
        with progress("Working out windows") as show:
            catch_up(folder, project, show, _PATIENCE)
        span = folder.journal.span()
    has_samples = span is not None and ruling.period[0] < span[1] and span[0] < ruling.period[1]
    if as_json:
        print_json({"ruling": asdict(ruling), "has_samples": has_samples})
        return
    out.print(_ruling_line(ruling))
    if not has_samples:
        out.print("There are no samples of that period yet. The ruling will hold for any that arrive.")


def agreement(
    table: Annotated[
        Path, typer.Argument(metavar="TABLE", help="A row for each window, with each sensor's deviation.")
    ],
    columns: Annotated[
        str, typer.Option(metavar="A,B", help="The columns to compare; by default all that hold numbers.")
    ] = "",
    read: Read = None,
    as_json: Json = False,
) -> None:
    """Find the windows in which a sensor disagrees with those that it usually agrees with."""
    from monitor.quality.statistics_table import find_suspects, read_statistics

    names = list(dict.fromkeys(filter(None, map(str.strip, columns.split(",")))))
    statistics = read_statistics(table, names, table_options(read))
    try:
        suspects, pairs = find_suspects(statistics)
    except InputError as error:
        raise InputError(f"{table}: {error}") from None
    close = [pair for pair in pairs if pair.accuses]
    unchecked = [name for name in statistics if not any(name in (p.first, p.second) for p in close)]
    if as_json:
        usual = [{"columns": [p.first, p.second], "ratio": p.ratio, "tolerance": p.tolerance} for p in close]
        found = {"rows": len(statistics), "suspects": list(map(asdict, suspects))}
        print_json(found | {"pairs": usual, "unchecked": unchecked, "version": VERSION})
        return
    print_table(
        ("Usually agree", "Ratio", "Within a factor"),
        ((f"{pair.first} / {pair.second}", pair.ratio, pair.tolerance) for pair in close),
    )
    for suspect in suspects:
        out.print(f"Row {suspect.row}, {suspect.column}: {suspect.reason}")
    out.print(f"{len({suspect.row for suspect in suspects}):,} of {len(statistics):,} rows are suspect.")
    if unchecked:
        out.print(f"Not checked, as no other column goes closely with them: {', '.join(unchecked)}")
