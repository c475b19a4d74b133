"""hullwatch compare-methods: every spectral method beside time-domain rainflow, on the user's own case."""

from dataclasses import asdict, replace
from typing import Annotated

import typer

from hullwatch.cli.common import (
    FirstDay,
    Hindcast,
    Json,
    LastDay,
    Read,
    Timezone,
    VesselPath,
    Waves,
    print_json,
    progress,
)
from hullwatch.cli.design import (
    Cache,
    Climate,
    Curve,
    KeepIn,
    Listed,
    Scatter,
    Seed,
    Simulations,
    check_dashboard_folder,
    design_request,
    listed_hot_spots,
    simulation_count,
)
from hullwatch.cli.design_tables import print_comparison
from hullwatch.cli.wave_systems import print_damage_shares


def compare_methods(
    vessel_path: VesselPath,
    hindcast: Hindcast = None,
    climate: Climate = None,
    scatter: Scatter = None,
    start: FirstDay = None,
    end: LastDay = None,
    waves: Waves = None,
    timezone: Timezone = None,
    read: Read = None,
    sn: Curve = None,
    hot_spots: Listed = None,
    explain: Annotated[
        str | None, typer.Option(metavar="HOT_SPOT", help="List it by the wave systems present, and by Hs.")
    ] = None,
    data: KeepIn = None,
    simulations: Simulations = None,
    seed: Seed = 0,
    cache: Cache = True,
    as_json: Json = False,
) -> None:
    """Every spectral method and ICA beside time-domain rainflow, and which to trust."""
    from monitor.ledger.comparison_file import comparison, write_comparison

    request = design_request(vessel_path, hindcast, climate, scatter, start, end, waves, timezone, read)
    count = simulation_count(simulations, request.simulations)
    request = replace(request, method="time", curve=sn, simulations=count, seed=seed)
    listed = listed_hot_spots(request, vessel_path, hot_spots)
    listed_hot_spots(request, vessel_path, explain, "--explain", several=False)
    check_dashboard_folder(request, data)
    with progress("Comparing the methods") as show:
        result, cached = comparison(request, show, use_cache=cache)
    if data is not None:
        write_comparison(data, request, result)
    if not as_json:
        print_comparison(request, result, listed, explain)
        if explain is not None:
            print_damage_shares(f"Rainflow at {explain}", result.hot_spots[explain].damage_shares)
        return
    found, origin = asdict(result), request.origin()
    found["hotspots"] = found.pop("hot_spots")
    print_json(
        {
            "vessel": request.project.vessel.id,
            **found,
            "verdict": result.verdict(),
            **origin,
            "cached": cached,
        }
    )
