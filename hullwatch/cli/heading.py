"""hullwatch heading."""

from dataclasses import asdict
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from analysis.errors import InputError
from analysis.version import VERSION
from hullwatch.cli.climate_options import hindcast_source
from hullwatch.cli.common import (
    FirstDay,
    Hindcast,
    Json,
    LastDay,
    Read,
    Timezone,
    VesselPath,
    Waves,
    cell,
    out,
    print_facts,
    print_json,
    print_table,
    table_options,
)
from hullwatch.cli.explain import up_to_date

if TYPE_CHECKING:
    from models.heading.statistics import LoadShare

_LISTED = 24  # sea states, unless all are asked for with --json


def heading(
    vessel_path: VesselPath,
    hindcast: Hindcast = None,
    data: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="In place of a hindcast: this data folder's, against its compass."),
    ] = None,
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
    if (hindcast is None) == (data is None):
        raise InputError(
            "give --hindcast FILE to predict headings, or --data DIR to compare with the compass"
        )
    if data is not None:
        if condition or waves or timezone or read:
            raise InputError("--condition, --waves, --timezone and --read go with --hindcast, not --data")
        _against_the_compass(vessel_path, data, start, end, as_json)
        return
    import numpy as np

    from models.climate.sea_states import dominant_system, significant_height
    from models.heading.equilibrium import relative_heading
    from models.heading.statistics import load_shares
    from monitor.formats.project import read_project

    project = read_project(vessel_path)
    source = hindcast_source(hindcast, start, end, waves, table_options(read, timezone))
    assert source is not None
    vessel, states = project.vessel, source.records()
    loads = {}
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
        loads = load_shares([(model.conditions[condition].heading, states)])
    wave_from = dominant_system(states, vessel.waves)[1]
    relative = relative_heading(wave_from, headings)
    if as_json:
        lists = {"heading": headings, "relative_wave_heading": relative, "stable_headings": stable}
        origin = {"loading_condition": condition, "inputs": source.identity(), "version": VERSION}
        shares = {name: asdict(load) for name, load in loads.items()}
        print_json({"time": states["time"].tolist(), **lists, "loads": shares, **origin})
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
    _print_loads(loads)


def _against_the_compass(
    vessel_path: Path, data: Path, start: datetime | None, end: datetime | None, as_json: bool
) -> None:
    import pandas as pd

    from monitor.explanation.headings import heading_statistics
    from monitor.keeping.period import Period

    period = Period.of(*(f"{day:%Y-%m-%d}" if day else None for day in (start, end)))
    with up_to_date(vessel_path, data) as view:
        table = view.conditions()
        starts = pd.DatetimeIndex(table.index).asi8
        if (table := table[(starts >= period.start) & (starts < period.end)]).empty:
            cure = "choose other days" if len(starts) else "load samples with 'hullwatch import'"
            raise InputError(f"{data}: there are no windows{' in that period' * bool(len(starts))}; {cure}")
        found, vessel = heading_statistics(view, table), view.vessel.id
    simulated = bool((table[["simulated", "simulated_waves"]] > 0).to_numpy().any())
    if as_json:
        lists = {
            "heading": table["heading_estimated"],
            "measured_heading": table["heading"],
            "hs": table["hs"],
        }
        print_json(
            {
                "time": table.index.tolist(),
                **lists,
                **asdict(found),
                "simulated": simulated,
                "version": VERSION,
            }
        )
        return
    print_facts(
        {
            "Vessel": vessel + (" (holds SIMULATED data)" if simulated else ""),
            "Windows": f"{len(table):,}, from {cell(table.index[0])} to {cell(table.index[-1])}",
        }
    )
    if found.error is None:
        out.print("To compare, a window needs a compass reading, and an estimate from RAOs and wave data.")
    else:
        print_table(
            ("Hs (m)", "Windows", "Within 15°", "Within 30°", "Mean error (°)", "Bias (°)"),
            (
                (
                    label,
                    e.windows,
                    f"{e.within_15:.0%}",
                    f"{e.within_30:.0%}",
                    f"{e.mean_absolute:.1f}",
                    f"{e.bias:+z.1f}",
                )
                for label, e in (found.by_wave_height | {"All": found.error}).items()
            ),
        )
    _print_loads(found.loads)


def _print_loads(loads: dict[str, "LoadShare"]) -> None:
    from models.heading.statistics import LOADS

    rows = [
        (
            LOADS[name],
            f"{load.share:.1%}" + f" ± {load.share_error:.1%}" * bool(load.share_error),
            round(load.turn_without, 1),
        )
        for name, load in loads.items()
    ]
    if rows:
        print_table(("Load", "Share of the moments", "Without it she turns by (°)"), rows)
