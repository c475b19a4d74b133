"""The climate as the vessel meets it, which is where wave systems can be combined freely."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from analysis.arrays import Floats, Integers
from models.design.cases import Cases
from models.design.vessel_model import VesselModel
from models.vessel.vessel import Vessel
from models.wave_systems.bins import Binned, binned
from models.wave_systems.climate import SiteClimate
from models.wave_systems.seas import Systems

_BOW = 180.0  # in directions that are counted clockwise from the stern


@dataclass(frozen=True, eq=False)
class Frame:
    """One loading condition, with directions in which the heading does not depend on the sea state."""

    condition: str
    share: float  # of all time
    heading: float
    given: Systems  # the records before assembly, in the order of those in `climate`
    climate: Binned
    rows: Integers  # the site's record that each of those is


def fixed_headings(vessel: Vessel) -> list[tuple[float, float]]:
    """Compass headings and their shares of the time; none if she weathervanes."""
    assert vessel.mooring is not None
    if given := vessel.design.compass_headings:
        return [(entry.heading, entry.share / sum(entry.share for entry in given)) for entry in given]
    return [] if vessel.mooring.heading is None else [(vessel.mooring.heading, 1.0)]


def frames(model: VesselModel, site: SiteClimate, every: Cases) -> Iterator[Frame]:
    """The report's vessel has a fixed heading. One on a turret is turned by wind, current and all systems
    together, so a made-up combination has no heading. Each record has, and is binned as seen from her.
    """
    conditions = [(at, name) for at, name in enumerate(model.conditions) if model.occurrence[at] > 0]
    if headings := fixed_headings(model.vessel):
        for index, name in conditions:
            for heading, share in headings:
                rows = np.arange(len(site.weight))
                yield Frame(name, model.occurrence[index] * share, heading, site.given, site.binned, rows)
        return
    for index, name in conditions:
        cases = every.take(np.flatnonzero(every.condition == index))
        given, assembled = (
            _seen_from(seas.take(cases.row), cases.heading, cases.assumed)
            for seas in (site.given, site.assembled)
        )
        climate = binned(assembled, cases.weight / cases.weight.sum(), site.binned.bins)
        yield Frame(name, model.occurrence[index], _BOW, given, climate, cases.row)


def _seen_from(seas: Systems, heading: Floats, assumed: Floats) -> Systems:
    """Where a relative heading is `assumed`, all systems come from there, as in the design."""
    own = seas.direction - heading[:, None] + _BOW
    return replace(
        seas, direction=np.nan_to_num(np.where(np.isnan(assumed)[:, None], own, -assumed[:, None])) % 360
    )
