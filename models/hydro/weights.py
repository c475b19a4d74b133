"""A mass distribution as a loading manual lists it, and its balance with the buoyancy."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq
from scipy.special import softmax

from analysis.arrays import Floats
from analysis.errors import InputError

_SLICE = 0.1  # m
_MASS_TOLERANCE = 0.02
_CENTRE_TOLERANCE = 0.005  # of the length


@dataclass(frozen=True)
class Weights:
    """Thin slices on the centreline, in vessel axes."""

    x: Floats  # m
    masses: Floats  # kg
    z: Floats | None  # m

    @property
    def total(self) -> float:
        return float(self.masses.sum())

    @property
    def centre(self) -> float:
        return float(np.average(self.x, weights=self.masses))


def sliced(aft: Floats, fore: Floats, masses: Floats, centres: Floats, heights: Floats | None) -> Weights:
    """Items that reach from `aft` to `fore`, each as evenly as its centre allows."""
    places, shares = [], []
    for first, last, centre in zip(aft, fore, centres, strict=True):
        count = max(int(np.ceil((last - first) / _SLICE)), 1)
        x = first + (np.arange(count) + 0.5) / count * (last - first)
        inside = x[0] < centre < x[-1]
        places.append(x if inside else np.array([centre]))
        shares.append(_leaning((x - centre) / (last - first)) if inside else np.ones(1))
    counts = [len(x) for x in places]
    z = None if heights is None else heights.repeat(counts)
    return Weights(np.concatenate(places), masses.repeat(counts) * np.concatenate(shares), z)


def _leaning(arms: Floats) -> Floats:
    """Shares that grow exponentially along the arms, and have no moment."""
    return softmax(arms * brentq(lambda rate: arms @ softmax(rate * arms), -1e6, 1e6))


def balanced(weights: Weights, displacement: float, buoyancy_x: float, length: float) -> Floats:
    """The masses, corrected for the small difference that panels and appendages always leave.

    Without this the hull would not float where it is solved. A larger difference is a mistake in the input.
    """
    if abs(weights.total / displacement - 1) > _MASS_TOLERANCE:
        raise InputError(
            f"the masses sum to {weights.total / 1000:,.0f} t, but at this draft the hull displaces "
            f"{displacement / 1000:,.0f} t; they must agree within {_MASS_TOLERANCE:.0%}. "
            "Check the unit, the draft, and that the lightship is included"
        )
    if abs(weights.centre - buoyancy_x) > _CENTRE_TOLERANCE * length:
        raise InputError(
            f"the centre of gravity lies at x = {weights.centre:.2f} m, but at this trim the centre of "
            f"buoyancy is at {buoyancy_x:.2f} m; they must agree within {_CENTRE_TOLERANCE * length:.2f} m. "
            "Check the trim, and that x runs forward from the aft perpendicular"
        )
    arms = weights.x - weights.centre
    if (variance := np.average(arms**2, weights=weights.masses)) < (0.1 * length) ** 2:
        raise InputError(
            f"its radius of gyration is only {np.sqrt(variance):.1f} m; list the mass along the whole hull"
        )
    lean = (buoyancy_x - weights.centre) / variance
    return weights.masses * (1 + lean * arms) * displacement / weights.total
