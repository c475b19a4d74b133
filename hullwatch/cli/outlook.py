"""The commands about waves that no instrument measured: those that she feels, and those to come."""

from collections.abc import Callable

from hullwatch.cli.forecast import forecast
from hullwatch.cli.waves import waves

COMMANDS: list[Callable[..., None]] = [waves, forecast]
