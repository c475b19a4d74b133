"""Physical checks of imported RAOs, which catch a wrong convention or unit."""

import numpy as np

from analysis.arrays import Floats
from analysis.constants import GRAVITY
from analysis.errors import InputError
from models.rao.raos import Raos
from models.rao.results import wavenumbers

_LONG_WAVE = 4  # hull lengths
_MOORING_RESONANCES = 0.05  # rad/s; below this a moored hull does not follow the wave
_BELOW_ROLL_RESONANCE = 0.16  # rad/s
_MOST_PHASE = 45  # degrees
# In shallow water, of which a file need not tell, waves are steeper. Degrees for radians make a factor 57.
_FACTORS = {"heave": (0.67, 1.5), "pitch": (0.5, 12.0), "roll": (0.25, 20.0)}
_SHORT_ENOUGH = 1.2  # rad/s
_CLOSE_ENOUGH = 30  # degrees


def long_wave_ratios(raos: Raos, length: float, depth: float) -> dict[str, complex]:
    """Heave over the wave's elevation, and pitch and roll over its slope, in a long wave: each tends to 1."""
    k = wavenumbers(raos.frequencies, depth)
    long = np.flatnonzero(k * length < 2 * np.pi / _LONG_WAVE)
    if not long.size:
        return {}
    row = long[min(int(np.searchsorted(raos.frequencies[long], _MOORING_RESONANCES)), len(long) - 1)]
    travel = np.radians(raos.headings)
    limits = {"heave": (2, np.ones_like(travel) + 0j), "pitch": (4, 1j * k[row] * np.cos(travel))}
    if raos.frequencies[row] < _BELOW_ROLL_RESONANCE:
        limits["roll"] = (3, -1j * k[row] * np.sin(travel))
    return {
        name: complex(np.vdot(limit, raos.motions[mode, row]) / np.vdot(limit, limit))
        for name, (mode, limit) in limits.items()
    }


def check_long_waves(ratios: dict[str, complex]) -> None:
    for name, ratio in ratios.items():
        phase, (least, most) = np.angle(ratio, deg=True), _FACTORS[name]
        if abs(phase) > _MOST_PHASE or not least < abs(ratio) < most:
            raise InputError(
                f"a hull follows long waves, but here {name} is {abs(ratio):.3g} times what it should be, "
                f"and {abs(phase):.0f} degrees out of phase; check the units, axes and the conventions "
                "of phase and heading"
            )


def check_sizes(raos: Raos, length: float, breadth: float) -> None:
    """Within a factor of about 30, which is enough to tell N from kN and MN."""
    weight = 1025 * GRAVITY
    if raos.drift is not None:
        _check_size("the drift force", np.abs(raos.drift[:2]).max(), weight * length / 2, "N/m^2", 0)
    for x, vertical in zip(raos.section_x, raos.vertical_bending, strict=True):
        usual, least = 0.02 * weight * breadth * length**2, 1 / 30 if abs(x / length - 0.5) <= 0.35 else 0
        _check_size(f"vertical bending at x = {x:g} m", np.abs(vertical).max(), usual, "N m/m", least)


def _check_size(name: str, peak: float, usual: float, unit: str, least: float) -> None:
    if not least <= peak / usual <= 30:
        raise InputError(
            f"{name} peaks at {peak:.2g} {unit}, where a hull of this size has about {usual:.1g}; "
            "check its unit"
        )


def grid_notes(frequencies: Floats, headings: Floats) -> list[str]:
    notes = []
    if frequencies[-1] < _SHORT_ENOUGH:
        notes.append(
            f"the frequencies end at {frequencies[-1]:.2f} rad/s; waves shorter than "
            f"{2 * np.pi / frequencies[-1]:.1f} s will neither move nor bend the hull"
        )
    if (gap := np.diff(headings).max()) > _CLOSE_ENOUGH:
        notes.append(f"headings are up to {gap:g} degrees apart, too far to interpolate well")
    return notes
