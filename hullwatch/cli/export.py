"""hullwatch export."""

from dataclasses import asdict
from datetime import UTC, datetime
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from analysis.errors import InputError
from hullwatch.cli.common import (
    DataPath,
    Influx,
    Json,
    VesselPath,
    cell,
    err,
    out,
    print_facts,
    print_json,
    progress,
)

if TYPE_CHECKING:
    from monitor.formats.project import Project
    from monitor.keeping.period import Period
    from monitor.ledger.totals import Totals
    from monitor.service.folder import DataFolder


class Format(StrEnum):
    CSV = "csv"
    PARQUET = "parquet"
    SHORE = "shore"


Start = Annotated[
    str | None,
    typer.Option("--start", metavar="TIME", help="From this day or time on, in UTC: 2026-01-05T12:00."),
]
End = Annotated[
    str | None, typer.Option("--end", metavar="TIME", help="Up to this time, or to the end of this day.")
]
_RESULTS = ("windows", "channels", "hot_spots", "verdicts", "sea_states")
_TABLES = (*_RESULTS, "samples")
_OTHER_NAMES = {"results": _RESULTS, "all": _TABLES, "raw": ("samples",), "hotspots": ("hot_spots",)}
_SUFFIXES = {".csv": Format.CSV, ".parquet": Format.PARQUET, ".hwr": Format.SHORE}


def export(
    vessel_path: VesselPath,
    data: DataPath,
    target: Annotated[
        Path,
        typer.Option(
            "--out",
            "-o",
            metavar="PATH",
            help="A folder for a file per table; a .csv or .parquet file for one table; "
            "or a .hwr file of results for 'hullwatch import' ashore.",
        ),
    ],
    table: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME",
            help=f"{', '.join(_TABLES)} or all. May be repeated. "
            "By default all but samples, or hot_spots for one file.",
        ),
    ] = None,
    form: Annotated[
        Format | None,
        typer.Option("--format", case_sensitive=False, help="If --out does not tell; csv by default."),
    ] = None,
    start: Start = None,
    end: End = None,
    influx: Influx = None,
    as_json: Json = False,
) -> None:
    """Write results or samples as CSV or Parquet, or results as one small file for the shore."""
    form, is_folder = _form_of(target, form)
    names = _table_names(table or [])
    if form is Format.SHORE and names:
        raise InputError("a file for the shore holds all results and no samples; leave out --table")
    if len(names) > 1 and not is_folder:
        raise InputError(f"{target}: a file holds one table; give a folder as --out, or one --table")

    from monitor.formats.project import read_project
    from monitor.keeping.period import Period
    from monitor.service.folder import DataFolder

    period, project = Period.of(start, end), read_project(vessel_path)
    with DataFolder(data, project.vessel.id, influx) as folder:
        totals = current_totals(folder, project)
        if form is Format.SHORE:
            _for_the_shore(folder, project, period, target, as_json)
            return
        if is_folder:
            files = {name: target / f"{name}.{form}" for name in names or _RESULTS}
        else:
            files = {names[0] if names else "hot_spots" if totals.hotspots else "channels": target}
        _write_tables(folder, project, totals, period, files, as_csv=form is Format.CSV, as_json=as_json)


def current_totals(folder: "DataFolder", project: "Project") -> "Totals":
    """After all pending work. Their warnings are printed."""
    from hullwatch.cli.settling import settle
    from monitor.ledger.totals import read_totals

    design = settle(folder, project)
    totals = read_totals(folder.journal, project.vessel, design)
    for warning in totals.warnings:
        err.print(f"Warning: {warning}")
    return totals


def size_of(size: int) -> str:
    return f"{size / 1e6:,.1f} MB" if size >= 1e6 else f"{size / 1e3:,.0f} kB"


def _form_of(target: Path, asked: Format | None) -> tuple[Format, bool]:
    """And whether the target is a folder."""
    told = None if target.is_dir() else _SUFFIXES.get(target.suffix.lower())
    if told and asked and told is not asked:
        raise InputError(f"{target}: this is no name for --format {asked}; change one of the two")
    is_folder = target.is_dir() or (not target.suffix and not target.exists() and asked is not Format.SHORE)
    if not (told or asked or is_folder):
        raise InputError(
            f"{target}: end the name with .csv, .parquet or .hwr (for the shore), or give --format"
        )
    return told or asked or Format.CSV, is_folder


def _table_names(given: list[str]) -> list[str]:
    names: list[str] = []
    for word in (word.strip() for words in given for word in words.split(",")):
        name = word.lower().replace("-", "_")
        if name not in (*_TABLES, *_OTHER_NAMES):
            raise InputError(f"--table: there is no '{word}'; choose from {', '.join(_TABLES)} and all")
        names += _OTHER_NAMES.get(name, [name])
    return list(dict.fromkeys(names))


def _for_the_shore(
    folder: "DataFolder", project: "Project", period: "Period", path: Path, as_json: bool
) -> None:
    from monitor.keeping.shipment import send_results

    if path.is_dir():
        path /= f"{project.vessel.id}-{datetime.now(UTC):%Y%m%dT%H%M%SZ}.hwr"
    with progress("Writing results") as show:
        sent = send_results(folder, project, period, path, show)
    size = path.stat().st_size
    if as_json:
        print_json({"file": path, "bytes": size} | asdict(sent))
        return
    print_facts(
        {
            "File": f"{path} ({size_of(size)})",
            "Period": f"{cell(sent.start)} to {cell(sent.end)}",
            "Windows": f"{sent.windows:,}" + " (with SIMULATED data)" * sent.simulated,
        }
    )
    out.print("Ashore, take it in with 'hullwatch import'.")


def _write_tables(
    folder: "DataFolder",
    project: "Project",
    totals: "Totals",
    period: "Period",
    files: dict[str, Path],
    *,
    as_csv: bool,
    as_json: bool,
) -> None:
    from monitor.keeping.table_files import write_table_file
    from monitor.keeping.tables import Tables

    tables, written = Tables(folder, project, totals, period), {}
    for name, path in files.items():
        with progress(f"Writing {name}") as show:
            written[name] = write_table_file(
                path, getattr(tables, name)(), totals.vessel, show, as_csv=as_csv
            )
    if not any(one.rows for one in written.values()):
        held = f"{cell(totals.start)} to {cell(totals.end)}" if totals.start else "no time yet"
        gone = "; samples may have expired, or never have left the ship" * ("samples" in files)
        err.print(f"Warning: there are no such rows in that period. The results cover {held}{gone}")
    if as_json:
        print_json(
            {"tables": {name: asdict(one) for name, one in written.items()}, "warnings": totals.warnings}
        )
        return
    for name, one in written.items():
        out.print(f"{one.file}: {one.rows:,} rows of {name}" + ", with SIMULATED data" * one.simulated)
