"""hullwatch operability: the wave heights that limit a transit."""

from typing import Annotated

import typer

from hullwatch.cli.common import Json, VesselPath, print_json
from hullwatch.cli.extreme_tables import print_operability


def operability(
    vessel_path: VesselPath,
    heading: Annotated[float, typer.Option(metavar="DEG", help="Relative; 180 is head sea.")] = 180.0,
    speed: Annotated[float, typer.Option(metavar="KNOTS", help="Sets the encounter frequency.")] = 0.0,
    condition: Annotated[
        str | None, typer.Option(metavar="NAME", help="By default the worst of all.")
    ] = None,
    gamma: Annotated[
        float | None, typer.Option(metavar="G", help="JONSWAP seas, not the vessel file's.")
    ] = None,
    spreading: Annotated[float | None, typer.Option(metavar="N", help="Of cos^N; 0 is long-crested.")] = None,
    slamming: Annotated[float, typer.Option(metavar="P", help="Allowed, per cycle.")] = 0.03,
    green_water: Annotated[float, typer.Option(metavar="P", help="Allowed at the bow, per cycle.")] = 0.07,
    deck_height: Annotated[
        float | None, typer.Option(metavar="M", help="Above the keel at the bow; by default hull.depth.")
    ] = None,
    acceleration: Annotated[float, typer.Option(metavar="G", help="Allowed: vertical, rms.")] = 0.15,
    acceleration_x: Annotated[
        float | None, typer.Option(metavar="M", help="Where, from the aft perpendicular; by default the bow.")
    ] = None,
    as_json: Json = False,
) -> None:
    """The Hs at which slamming, green water and acceleration reach their limits, against Tp."""
    from models.extremes.operability import Criteria
    from monitor.extremes.operability_study import operability_study
    from monitor.formats.project import read_project

    criteria = Criteria(slamming, green_water, acceleration, acceleration_x, deck_height)
    result = operability_study(
        read_project(vessel_path), criteria, heading, speed, condition, gamma, spreading
    )
    print_json(result) if as_json else print_operability(result)
