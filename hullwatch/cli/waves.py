"""hullwatch waves: the ship as a wave buoy."""

from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from analysis.errors import InputError
from analysis.version import VERSION
from hullwatch.cli.common import (
    DataPath,
    Json,
    VesselPath,
    out,
    print_facts,
    print_json,
    print_table,
    progress,
)

if TYPE_CHECKING:
    import pandas as pd

_LISTED = 24  # windows, unless all are asked for with --json


def waves(
    vessel_path: VesselPath,
    data: DataPath,
    start: Annotated[
        str | None,
        typer.Option(metavar="TIME", help="A day or time in UTC; by default 48 hours before the end."),
    ] = None,
    end: Annotated[str | None, typer.Option(metavar="TIME", help="By default the last sample.")] = None,
    channels: Annotated[
        str,
        typer.Option(
            metavar="A,B", help="The channels to use, or 'motions'; by default all that RAOs describe."
        ),
    ] = "",
    store: Annotated[
        bool,
        typer.Option("--store", help="Keep the estimates, to calculate damage where there is no wave data."),
    ] = False,
    file: Annotated[
        Path | None,
        typer.Option("--out", metavar="FILE", help="Write those without a flag as a plain wave table."),
    ] = None,
    as_json: Json = False,
) -> None:
    """Estimate the waves from the ship's own responses, window by window."""
    from models.buoy.estimate import METHOD
    from monitor.buoy.estimates import Estimator, store_estimates
    from monitor.buoy.table import agreement, estimate_table, write_estimates
    from monitor.formats.project import read_project
    from monitor.keeping.period import Period
    from monitor.samples.block import DAY
    from monitor.service.catch_up import catch_up
    from monitor.service.folder import DataFolder

    project, asked = read_project(vessel_path), Period.of(start, end)
    estimator = Estimator(project, [name.strip() for name in channels.split(",") if name.strip()])
    with DataFolder(data, project.vessel.id) as folder:
        with progress("Working out windows") as show:
            catch_up(folder, project, show)
        first, last = folder.journal.span() or (0, 0)
        last = min(last, asked.end)
        period = Period(max(first, last - 2 * DAY if start is None else asked.start), last)
        with progress("Estimating waves") as show:
            found = estimator.over(folder.store, period, show) if period.start < period.end else []
        if not found:
            raise InputError(
                f"{data}: holds no closed window of that period; 'hullwatch status' tells its period"
            )
        if store:
            store_estimates(folder, found)
            with progress("Filling gaps") as show:
                catch_up(folder, project, show)
    written = 0 if file is None else write_estimates(file, found, project.vessel)
    table = estimate_table(found, project.vessel)
    stored = int(table["hs"].notna().sum()) if store else 0
    if as_json:
        compared = {
            "all": asdict(agreement(table)),
            "unflagged": asdict(agreement(table[table["flag"].isna()])),
        }
        print_json(
            {
                "estimated": True,
                "simulated": bool(table["simulated"].any()),
                "time": table.index.tolist(),
                **{name: table[name].tolist() for name in table if name != "simulated"},
                "against_wave_data": compared,
                "stored": stored,
                "written": written,
                "method": METHOD,
                "raos": project.rao_digest,
                "version": VERSION,
            }
        )
        return
    _print(table)
    if start is None and first < period.start:
        out.print("Earlier windows are left out; --start takes them in.")
    if store:
        out.print(f"Stored {stored:,} estimates. Those without a flag fill gaps that have no wave data.")
    if file is not None:
        out.print(f"Wrote {written:,} estimates without a flag to {file}.")


def _print(table: "pd.DataFrame") -> None:
    from monitor.buoy.table import FLAGS, agreement

    out.print("Waves ESTIMATED from the ship's responses; they are not measured wave data.")
    if table["simulated"].any():
        out.print("These results rest on SIMULATED data.")
    header = ["Day, UTC", "Hs (m)", "90 %", "Tp (s)", "Off bow", "Flag"]
    has_data, rows = bool(table["data_hs"].notna().any()), []
    for row in table.tail(_LISTED).itertuples():
        side = {"starboard": "stbd", "port": "port"}.get(row.side, "±")
        cells = [
            f"{row.hs:.1f}",
            f"{row.hs_low:.1f}-{row.hs_high:.1f}",
            f"{row.tp:.1f}",
            f"{row.off_bow:.0f}° {side}",
        ]
        given = f"{row.data_hs:.1f}, {row.data_tp:.1f}" if row.data_hs > 0 else None
        rows.append(
            [f"{row.Index:%d %H:%M}", *(cells if row.hs > 0 else [None] * 4), row.flag or ""]
            + [given] * has_data
        )
    print_table(header + ["Data Hs, Tp"] * has_data, rows)
    if len(table) > _LISTED:
        out.print(f"The last {_LISTED} are listed; --json gives all.")
    if (table["side"].isna() & table["hs"].notna()).tail(_LISTED).any():
        out.print("±: the responses do not tell port from starboard.")
    facts: dict[str, object] = {"Windows": len(table), "First": table.index[0], "Last": table.index[-1]}
    facts["Channels"] = " ".join(dict.fromkeys(name for names in table["channels"] for name in names))
    facts |= {f"Flagged {flag}": f"{n:,}: {FLAGS[flag]}" for flag, n in table["flag"].value_counts().items()}
    if (against := agreement(table)).windows:
        facts["Windows with wave data"] = against.windows
        facts["Hs against wave data"] = f"{against.hs_bias:+.0%} on average, {against.hs_rms:.0%} RMS"
        facts["Tp against wave data"] = f"{against.tp_rms:.0%} RMS"
        if against.off_bow_rms >= 0:
            facts["Angle against wave data"] = f"{against.off_bow_rms:.0f}° RMS"
    print_facts(facts)
