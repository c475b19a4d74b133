"""hullwatch design and hullwatch heading: what the model expects of a climate."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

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
    out,
    print_facts,
    print_json,
    print_table,
    progress,
    table_options,
)

_LISTED = 24  # sea states, unless all are asked for with --json


class Method(StrEnum):
    TIME = "time"
    SPECTRAL = "spectral"
    ICA = "ica"


def design(
    vessel_path: VesselPath,
    hindcast: Hindcast = None,
    climate: Annotated[
        str | None, typer.Option(metavar="NAME", help="A built-in climate, such as northern-north-sea.")
    ] = None,
    scatter: Annotated[Path | None, typer.Option(metavar="FILE", help="A scatter diagram.")] = None,
    start: FirstDay = None,
    end: LastDay = None,
    waves: Waves = None,
    timezone: Timezone = None,
    read: Read = None,
    method: Annotated[Method, typer.Option(help="Only spectral is available.")] = Method.SPECTRAL,
    sn: Annotated[str | None, typer.Option(metavar="CURVE", help="One S-N curve for all hot spots.")] = None,
    as_json: Json = False,
) -> None:
    """Long-term fatigue as designed, over a climate; by default the vessel file's."""
    from models.design.long_term import long_term
    from monitor.formats.climate_source import ClimateSource
    from monitor.formats.json_file import file_digest
    from monitor.formats.options import NO_OPTIONS
    from monitor.formats.project import read_project

    if method is not Method.SPECTRAL:
        raise InputError(f"--method {method.value} is not available in this version; use --method spectral")
    options = table_options(read, timezone)
    sources = [hindcast_source(hindcast, start, end, waves, NO_OPTIONS if scatter else options)]
    sources += [ClimateSource("climate", climate) if climate else None]
    sources += [ClimateSource("scatter", str(scatter), options=options) if scatter else None]
    if sum(source is not None for source in sources) > 1:
        raise InputError("give only one of --hindcast, --climate and --scatter")
    project = read_project(vessel_path)
    vessel, model = project.vessel, project.require_model()
    source = next(filter(None, sources), project.climate)
    if source is None:
        raise InputError(
            f"{vessel_path}: design: it names no climate; give --hindcast FILE or --climate NAME"
        )
    curve = None if sn is None else vessel.curve(sn)
    states = source.sea_states(vessel.monitor.wave_reach_hours)
    with progress("Computing the design") as show:
        result = long_term(model, states, curve, show)
    hot_spots = {}
    for name, damage in result.damage_per_year.items():
        spot, life = vessel.hot_spots[name], 1 / damage if damage > 0 else float("inf")
        hot_spots[name] = {
            "damage_per_year": damage,
            "life_years": life,
            "design_fatigue_factor": spot.design_fatigue_factor,
            "factored_life_years": life / spot.design_fatigue_factor,
            "sn_curve": sn or spot.sn_curve,
            "sum_range3_per_year": result.hot_spots[name].sum_range3_per_year,
        }
    if as_json:
        inputs = {
            "vessel": file_digest(vessel_path),
            "raos": project.rao_digest,
            "climate": source.identity(),
        }
        channels = {
            name: {"sum_range3_per_year": c.sum_range3_per_year} for name, c in result.channels.items()
        }
        origin = {"method": method.value, "inputs": inputs, "version": VERSION}
        print_json(
            {
                "vessel": vessel.id,
                "sea_states": result.sea_states,
                "hotspots": hot_spots,
                "channels": channels,
                **origin,
            }
        )
        return
    print_facts({"Climate": str(source), "Sea states": result.sea_states, "Method": "spectral, narrow-band"})
    keys = ("damage_per_year", "life_years", "design_fatigue_factor", "factored_life_years")
    print_table(
        ("Hot spot", "Damage per year", "Life (years)", "Factor", "Factored life (years)"),
        ((name, *(spot[key] for key in keys)) for name, spot in hot_spots.items()),
    )
    if left_out := [name for name in vessel.hot_spots if name not in hot_spots]:
        out.print(f"Not modelled, for want of a section: {', '.join(left_out)}")


def heading(
    vessel_path: VesselPath,
    hindcast: Annotated[Path, typer.Option(metavar="FILE", help="Wave data: a plain wave table, or NORA10.")],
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
