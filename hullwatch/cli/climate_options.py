"""From --hindcast and its options to a climate source."""

from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING

from analysis.errors import InputError
from hullwatch.cli.common import Direction

if TYPE_CHECKING:
    from monitor.formats.climate_source import ClimateSource


def hindcast_source(
    file: Path | None,
    start: datetime | None,
    end: datetime | None,
    waves: Direction | None,
    timezone: str | None,
) -> "ClimateSource | None":
    if file is None:
        if start or end or waves or timezone:
            raise InputError(
                "--start, --end, --waves and --timezone describe a hindcast; give --hindcast FILE too"
            )
        return None
    from monitor.formats.climate_source import ClimateSource

    first, last = (None if day is None else day.date() for day in (start, end))
    return ClimateSource("hindcast", str(file), first, last, None if waves is None else waves.value, timezone)
