"""hullwatch heading."""

from pathlib import Path
from typing import Annotated

import typer

from analysis.errors import InputError
from analysis.version import VERSION
from hullwatch.cli.climate_options import hindcast_source
from hullwatch.cli.common import (
    FirstDay,
    Json,
    LastDay,
    Read,
    Timezone,
    VesselPath,
    Waves,
    out,
    print_facts,
    print_json,
    print_table,
    table_options,
)

_LISTED = 24  # sea states, unless all are asked for with --json


def heading(
    vessel_path: VesselPath,
    hindcast: Annotated[
        Path, typer.Option(metavar="FILE", help="Wave data in time: a file, or a folder of them.")
    ],
    condition: Annotated[
        str | None, typer.Option(metavar="NAME", help="The loading condition; by default the most frequent.")
    ] = None,
    start: FirstDay = None,
    end: LastDay = None,
    waves: Waves = None,
    timezone: Timezone = None,
    read: Read = None,
    as_json: Json = False,
) -> None:
    """The mean heading in each sea state: the stable equilibrium about the turret."""
    import numpy as np

    from models.climate.sea_states import dominant_system, significant_height
    from models.heading.equilibrium import relative_heading
    from monitor.formats.project import read_project

    project = read_project(vessel_path)
    source = hindcast_source(hindcast, start, end, waves, table_options(read, timezone))
    assert source is not None
    vessel, states = project.vessel, source.records()
    if vessel.mooring is not None and vessel.mooring.heading is not None:
        headings, stable = np.full(len(states), vessel.mooring.heading % 360), np.ones(len(states), int)
    else:
        model = project.require_model()
        condition = condition or list(model.conditions)[int(model.occurrence.argmax())]
        if condition not in model.conditions:
            raise InputError(
                f"--condition: {vessel_path} has no '{condition}', only {', '.join(model.conditions)}"
            )
        equilibrium = model.conditions[condition].heading.equilibrium(states)
        headings, stable = equilibrium.heading, equilibrium.stable_headings
    wave_from = dominant_system(states, vessel.waves)[1]
    relative = relative_heading(wave_from, headings)
    if as_json:
        lists = {"heading": headings, "relative_wave_heading": relative, "stable_headings": stable}
        origin = {"loading_condition": condition, "inputs": source.identity(), "version": VERSION}
        print_json({"time": states["time"].tolist(), **lists, **origin})
        return
    columns = (
        significant_height(states).round(1),
        wave_from.round(),
        states["wind_from"].round(),
        headings.round(),
    )
    rows = list(zip(states["time"].dt.strftime("%Y-%m-%d %H:%M"), *columns, strict=True))
    print_table(("Time (UTC)", "Hs (m)", "Waves from (°)", "Wind from (°)", "Heading (°)"), rows[:_LISTED])
    if len(rows) > _LISTED:
        out.print(f"The first {_LISTED} are listed; --json gives all.")
    print_facts(
        {
            "Sea states": len(rows),
            "Loading condition": condition,
            "Highest waves within 30 deg of the bow": int((np.abs(relative - 180) <= 30).sum()),
            "With several stable headings": int((stable > 1).sum()),
            "With none (calm, or no direction)": int((stable == 0).sum()),
        }
    )
