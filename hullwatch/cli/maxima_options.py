"""Options that the commands for single sea states share."""

from typing import Annotated

import typer

from analysis.errors import InputError

Hours = Annotated[float, typer.Option(metavar="H", help="The duration of the sea state.")]
Risk = Annotated[
    float, typer.Option(metavar="P", help="The probability that the at-risk value is passed in that time.")
]
Height = Annotated[float | None, typer.Option("--hs", metavar="M", help="The significant wave height.")]
PeakPeriod = Annotated[float | None, typer.Option("--tp", metavar="S", help="The sea's peak period.")]
Heading = Annotated[
    float | None,
    typer.Option(metavar="DEG", help="The sea's relative heading: 180 is head sea, 90 is from starboard."),
]
Responses = Annotated[
    list[str] | None,
    typer.Option(
        "--response",
        metavar="R",
        help="wave, vertical-bending, horizontal-bending, a motion, a hot spot or a channel; repeatable.",
    ),
]


def require_within(option: str, value: float | None, low: float, high: float) -> None:
    """Unlike Typer's limits, it refuses NaN."""
    if value is not None and not low <= value <= high:
        raise InputError(f"{option} must be from {low:g} to {high:g}, not {value:g}")


def require_sea_state(height: float | None, peak_period: float | None, heading: float | None) -> None:
    if None in (height, peak_period, heading):
        raise InputError("a sea state needs --hs, --tp and --heading (180 is head sea); give all three")
    require_within("--hs", height, 0.01, 30)
    require_within("--tp", peak_period, 3, 30)
    require_within("--heading", heading, 0, 360)
