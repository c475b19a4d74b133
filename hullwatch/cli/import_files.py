"""hullwatch import."""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from analysis.errors import InputError
from hullwatch.cli.common import (
    DataPath,
    Influx,
    Json,
    Read,
    Timezone,
    VesselPath,
    Waves,
    cell,
    err,
    out,
    print_json,
    progress,
    table_options,
)


def import_files(
    vessel_path: VesselPath,
    files: Annotated[list[Path], typer.Argument(metavar="FILE...", help="Logger tables and wave data.")],
    data: DataPath,
    influx: Influx = None,
    timezone: Timezone = None,
    read: Read = None,
    rate: Annotated[
        float | None, typer.Option(metavar="HZ", help="If the stamps do not tell the sampling rate.")
    ] = None,
    waves: Waves = None,
    as_json: Json = False,
) -> None:
    """Import logger and wave files, by the same path as live data. A service may be running."""
    from monitor.formats.project import read_project
    from monitor.service.catch_up import catch_up
    from monitor.service.folder import DataFolder
    from monitor.service.importer import import_file

    options = table_options(read, timezone).updated({} if rate is None else {"rate": rate}, "--rate")
    project = read_project(vessel_path)
    imported, failures = [], []
    with DataFolder(data, project.vessel.id, influx, create=True) as folder:
        catch_up(folder, project, patience=0)
        with progress("Reading files") as show:
            for done, file in enumerate(files, 1):
                try:
                    imported.append(
                        import_file(
                            folder,
                            project.vessel,
                            file,
                            options,
                            None if waves is None else waves.value,
                        )
                    )
                except InputError as error:
                    failures.append(str(error))
                show(done / len(files))
        with progress("Working out windows") as show:
            catch_up(folder, project, show)
    if failures:
        rest = [f"The other {len(imported)} of {len(files)} files were imported."] if imported else []
        raise InputError("\n".join([*failures, *rest]))
    if as_json:
        print_json({"files": [asdict(entry) for entry in imported]})
        return
    for entry in imported:
        content = "sea states" if entry.kind == "waves" else f"rows of {len(entry.channels)} channels"
        out.print(f"{entry.file}: {entry.records:,} {content}, {cell(entry.start)} to {cell(entry.end)}")
    if ignored := list(dict.fromkeys(name for entry in imported for name in entry.ignored)):
        more = f" and {len(ignored) - 10} more" if len(ignored) > 10 else ""
        err.print(f"Left out, as the vessel file has no such channels: {', '.join(ignored[:10])}{more}")
