"""The Hs at which slamming, green water or acceleration reach their limits (Sagli 3.9)."""

from dataclasses import dataclass
from math import log, sqrt

import numpy as np

from analysis.arrays import Complexes, Floats
from analysis.constants import GRAVITY
from analysis.errors import InputError
from analysis.waves.sea_table import FREQUENCIES, HEADINGS
from models.climate.integrals import SeaIntegrals
from models.climate.systems import WaveSystem
from models.loads.responses import Floating
from models.loads.transfer import motion_at, relative_elevation
from models.rao.raos import Raos
from models.vessel.vessel import Vessel
from models.vessel.waves import WaveShape

PEAK_PERIODS = np.arange(4.0, 25.1, 0.5)
STEEPEST = 1 / 15  # Hs over the deep-water length of Tp; assumed


@dataclass(frozen=True)
class Criteria:
    """The defaults are NORDFORSK's, as Sagli quotes them."""

    slamming: float = 0.03  # per cycle
    green_water: float = 0.07
    acceleration: float = 0.15  # rms, in g
    acceleration_x: float | None = None  # by default at the fore perpendicular
    deck_height: float | None = None  # above the keel at the bow; by default the hull's depth

    def __post_init__(self) -> None:
        for name in ("slamming", "green_water"):
            if not 0 < getattr(self, name) < 1:
                raise InputError(f"{name}: give a probability per cycle between 0 and 1, such as 0.03")
        if not 0 < self.acceleration < np.inf:
            raise InputError("acceleration: give an rms value above 0 in g, such as 0.15")
        if not np.isfinite([self.acceleration_x or 0, self.deck_height or 0]).all():
            raise InputError("the place of the acceleration and the deck's height must be numbers, in m")


def encounter_frequencies(speed: float) -> Floats:
    """By (FREQUENCIES, HEADINGS), for a speed in m/s (Türk Loydu, section 2, A)."""
    omega = FREQUENCIES[:, None]
    return np.abs(omega - omega**2 / GRAVITY * speed * np.cos(np.radians(HEADINGS)))


def limiting_heights(
    vessel: Vessel, raos: Raos, shape: WaveShape, heading: float, speed: float, criteria: Criteria
) -> dict[str, Floats]:
    """By criterion, at PEAK_PERIODS, in the loading condition of these RAOs."""
    if not shape.grows_evenly:
        raise InputError(
            f"limiting heights need a spectrum that grows evenly, not {shape.spectrum}; give --gamma"
        )
    hull, floating, raos = (
        vessel.require_hull(),
        Floating(raos.draft, raos.trim),
        raos.on_grid(FREQUENCIES, HEADINGS),
    )
    keel = (0.85 * hull.length, 0.0, 0.0)
    deck = (hull.length, 0.0, hull.depth if criteria.deck_height is None else criteria.deck_height)
    draft, freeboard = floating.depth_of(vessel, keel), -floating.depth_of(vessel, deck)
    if freeboard <= 0:
        raise InputError(f"a deck {deck[2]:g} m above the keel lies under water; give its height at the bow")
    x = hull.length if criteria.acceleration_x is None else criteria.acceleration_x
    encounter, at_keel = encounter_frequencies(speed), relative_elevation(raos, keel, diffraction=False)
    responses = [
        at_keel,
        at_keel * encounter,
        relative_elevation(raos, deck, diffraction=False),
        motion_at(raos, (x, 0.0, 0.0))[2] * encounter**2 / GRAVITY,
    ]
    emergence, velocity, rise, acceleration = _deviations(np.array(responses), shape, heading)
    critical = 0.093 * sqrt(GRAVITY * hull.length)  # 3.88
    return {
        "slamming": np.hypot(draft / emergence, critical / velocity)
        / sqrt(-2 * log(criteria.slamming)),  # 3.87
        "green_water": freeboard / rise / sqrt(-2 * log(criteria.green_water)),  # 3.90
        "acceleration": criteria.acceleration / acceleration,  # 3.91
    }


def lowest_limit(limits: Floats) -> tuple[float, float] | None:
    """Hs and Tp (Sagli 7.1), among seas that are not too steep to exist."""
    possible = limits <= STEEPEST * GRAVITY * PEAK_PERIODS**2 / (2 * np.pi)
    lowest = np.where(possible, limits, np.inf).argmin()
    return (float(limits[lowest]), float(PEAK_PERIODS[lowest])) if possible.any() else None


def _deviations(responses: Complexes, shape: WaveShape, heading: float) -> Floats:
    """For Hs = 1 m, by (response, PEAK_PERIODS)."""
    ones = np.ones(len(PEAK_PERIODS))
    periods = shape.mean_period("tz", ones, PEAK_PERIODS)
    sea = WaveSystem("single", shape, ones, PEAK_PERIODS, periods, 0 * ones, ones)
    moments = SeaIntegrals(np.abs(responses) ** 2).over(sea, np.arange(len(ones)), heading * ones)
    return np.sqrt(np.maximum(moments.T, 1e-30))
