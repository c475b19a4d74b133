"""hullwatch metocean: read wave data and say what it holds."""

from pathlib import Path
from typing import Annotated

import typer

from analysis.version import VERSION
from hullwatch.cli.common import (
    Direction,
    Json,
    Read,
    Timezone,
    Waves,
    out,
    print_facts,
    print_json,
    print_table,
    table_options,
)


def metocean(
    file: Annotated[
        Path, typer.Argument(metavar="FILE", help="A hindcast, buoy data or spectra; or a folder of them.")
    ],
    waves: Waves = None,
    timezone: Timezone = None,
    read: Read = None,
    table: Annotated[
        Path | None, typer.Option("--out", metavar="FILE", help="Write it as a plain wave table.")
    ] = None,
    as_json: Json = False,
) -> None:
    """Read wave data and summarise it."""
    import pandas as pd

    from models.climate.sea_states import COLUMNS, measured_spectra, significant_height
    from monitor.formats.wave_checks import QUANTITIES
    from monitor.formats.wave_file import read_wave_data, write_wave_file

    options = table_options(read, timezone)
    data = read_wave_data(file, options, waves=None if waves is None else waves.value)
    states = data.states
    if table is not None:
        write_wave_file(table, states)
    heights = states["hs"].fillna(pd.Series(significant_height(states)))  # the file's own total first
    known = {name: states[name].dropna() for name in COLUMNS if states[name].notna().any()}
    result = {
        "file": file,
        "formats": data.formats,
        "records": len(states),
        "spectra": int(pd.notna(measured_spectra(states)).sum()),
        "start": states["time"].iloc[0],
        "end": states["time"].iloc[-1],
        "hs_max": float(heights.max()),
        "hs_mean": float(heights.mean()),
        "columns": list(known),
        "simulated": int(states["simulated"].sum()),
        "waves": waves or Direction.FROM,
        "timezone": options.timezone,
        "read": options.settings(),
        "notes": data.notes,
        "version": VERSION,
    }
    if as_json:
        print_json(result)
        return
    print_facts(
        {
            "Format": ", ".join(data.formats),
            "Records": result["records"],
            **({"Of which spectra": result["spectra"]} if result["spectra"] else {}),
            **({"Of which simulated": result["simulated"]} if result["simulated"] else {}),
            "First": result["start"],
            "Last": result["end"],
            "Usual step (h)": states["time"].diff().dt.total_seconds().dropna().median() / 3600,
            "Highest Hs (m)": result["hs_max"],
            "Mean Hs (m)": result["hs_mean"],
        }
    )
    rows = []
    for name, values in known.items():
        unit = QUANTITIES[name].unit
        mean = None if unit == "deg" else values.mean()  # the plain mean of directions says nothing
        rows.append((f"{name} ({unit})", len(values), values.min(), mean, values.max()))
    print_table(("Column", "Records", "Lowest", "Mean", "Highest"), rows)
    for note in data.notes:
        out.print(f"Note: {note}.")
