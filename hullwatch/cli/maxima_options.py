"""Options that the commands for single sea states share."""

from typing import Annotated

import typer

from analysis.errors import InputError

Hours = Annotated[float, typer.Option(metavar="H", help="The duration of the sea state.")]
Risk = Annotated[
    float, typer.Option(metavar="P", help="The probability that the at-risk value is passed in that time.")
]


def require_within(option: str, value: float | None, low: float, high: float) -> None:
    """Unlike Typer's limits, it refuses NaN."""
    if value is not None and not low <= value <= high:
        raise InputError(f"{option} must be from {low:g} to {high:g}, not {value:g}")
