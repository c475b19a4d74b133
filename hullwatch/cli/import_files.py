"""hullwatch import."""

import time
from collections.abc import Callable
from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from analysis.errors import InputError
from hullwatch.cli.common import (
    DataPath,
    Influx,
    Json,
    Read,
    Timezone,
    VesselPath,
    Watch,
    Waves,
    err,
    out,
    print_json,
    progress,
    start_log,
    table_options,
)
from hullwatch.cli.export import current_totals

if TYPE_CHECKING:
    from monitor.formats.options import ReadOptions
    from monitor.formats.project import Project
    from monitor.service.folder import DataFolder
    from monitor.service.importer import Imported


def import_files(
    vessel_path: VesselPath,
    data: DataPath,
    files: Annotated[
        list[Path] | None,
        typer.Argument(
            metavar="FILE...",
            help="Logger files (tables, TOA5, TDMS, NMEA 0183), wave data, and a ship's results (.hwr).",
        ),
    ] = None,
    watch: Watch = None,
    influx: Influx = None,
    timezone: Timezone = None,
    start: Annotated[
        str | None, typer.Option(metavar="TIME", help="When a file without dates begins: 2026-01-05T12:00Z.")
    ] = None,
    rate: Annotated[
        float | None, typer.Option(metavar="HZ", help="If the file does not tell the sampling rate.")
    ] = None,
    read: Read = None,
    waves: Waves = None,
    as_json: Json = False,
) -> None:
    """Import logger files, wave files and results from the ship. A service may be running."""
    files = files or []
    if bool(files) == (watch is not None):
        raise InputError("give either files to import, or a folder with --watch")
    if watch is not None and as_json:
        raise InputError("--watch has no end, and so no result for --json; 'hullwatch status --json' has one")
    options = table_options(read, timezone)
    for key, value in (("start", start), ("rate", rate)):
        options = options if value is None else options.updated({key: value}, f"--{key}")
    if options.start and len(files) > 1:
        raise InputError("--start is the time of one file; import the files one by one")

    from monitor.formats.project import read_project
    from monitor.service.catch_up import catch_up
    from monitor.service.folder import DataFolder
    from monitor.service.importer import Refused, import_file
    from monitor.service.watcher import require_watchable

    if watch is not None:
        require_watchable(watch, data, options)
    project = read_project(vessel_path)
    direction: Literal["from", "to"] | None = None if waves is None else waves.value
    imported, failures = [], []
    with DataFolder(data, project.vessel.id, influx, create=True) as folder:
        catch_up(folder, project, patience=0)
        if watch is not None:
            _watch(folder, project, watch, options, direction)
            return
        with progress("Reading files") as show:
            for index, file in enumerate(files):
                step = partial(_show_share, show, index, len(files))
                try:
                    imported.append(import_file(folder, project.vessel, file, options, direction, step))
                except Refused as error:
                    failures.append(str(error))
                step(1.0)
        if any(entry.kind == "results" for entry in imported):
            current_totals(folder, project)  # ashore there may be no service to compute the design
        else:
            with progress("Working out windows") as show:
                catch_up(folder, project, show)
    for entry in imported:
        for note in entry.notes:
            err.print(f"Warning: {entry.file}: {note}")
    if failures:
        rest = [f"The other {len(imported)} of {len(files)} files were imported."] if imported else []
        raise InputError("\n".join([*failures, *rest]))
    if as_json:
        print_json({"files": [{k: v for k, v in asdict(entry).items() if k != "rows"} for entry in imported]})
    else:
        _print(imported)


def _show_share(show: Callable[[float], None], index: int, count: int, done: float) -> None:
    show((index + done) / count)


def _print(imported: list["Imported"]) -> None:
    for entry in imported:
        out.print(str(entry))
    if ignored := list(dict.fromkeys(name for entry in imported for name in entry.ignored)):
        more = f" and {len(ignored) - 10} more" if len(ignored) > 10 else ""
        err.print(f"Left out, as the vessel file has no such channels: {', '.join(ignored[:10])}{more}")


def _watch(
    folder: "DataFolder",
    project: "Project",
    watched: Path,
    options: "ReadOptions",
    waves: Literal["from", "to"] | None,
) -> None:
    from hullwatch.cli.system import until_interrupted
    from monitor.service.catch_up import catch_up
    from monitor.service.watcher import POLL, Watcher, log

    start_log()
    watcher, behind = Watcher(folder, project.vessel, watched, options, waves), False
    with until_interrupted():
        out.print(f"Watching {watched}. Press Ctrl-C to stop.")
        while True:
            if watcher.scan() or behind:
                try:
                    catch_up(folder, project, patience=0)
                    behind = False
                except (InputError, OSError) as error:
                    if not behind:
                        log.warning("%s (trying again)", error)
                    behind = True
            time.sleep(POLL)
