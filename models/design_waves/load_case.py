"""A design wave for a vessel, and all that acts on her at its instant (Türk Loydu 6 B)."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from analysis.arrays import Floats
from analysis.constants import GRAVITY
from analysis.errors import InputError
from analysis.waves.sea_table import FREQUENCIES, HEADINGS
from models.design_waves.seaway import Seaway
from models.design_waves.wave import DesignWave, conditioned_wave, regular_wave
from models.extremes.responses import ResponseRao, response_rao
from models.loads.responses import Floating
from models.loads.transfer import depth_decay, relative_elevation
from models.rao.raos import MOTIONS, Raos

KINDS = ("regular", "conditioned", "directional")
_FEEBLE = 1e-3  # of an RAO's peak: below it, what is left is rounding


@dataclass(frozen=True)
class WaveChoice:
    """By default the heading and the period are those at which the sea excites the response most."""

    kind: str = "conditioned"
    heading: float | None = None  # of a long-crested wave
    period: float | None = None  # of a regular one
    at_rao_peak: bool = False  # a regular wave where the RAO is largest, whatever the sea (Türk Loydu)

    def __post_init__(self) -> None:
        if self.kind not in KINDS:
            raise InputError(f"there is no design wave '{self.kind}'; choose from {', '.join(KINDS)}")
        if self.kind != "regular" and (self.period is not None or self.at_rao_peak):
            raise InputError("only a regular wave has one period to choose; give --kind regular")
        if self.kind == "directional" and self.heading is not None:
            raise InputError("a directional wave has all the headings of its sea; choose another --kind")


@dataclass(frozen=True, eq=False)
class LoadCase:
    governing: str  # the response
    target: float
    kind: str
    seaway: Seaway
    wave: DesignWave
    raos: Raos  # on the wave's grid

    def rao(self, response: str) -> ResponseRao:
        return response_rao(self.seaway.vessel, self.raos, response, self.seaway.condition)

    def response(self, name: str, times: ArrayLike = 0.0) -> Floats:
        return self.wave.response(self.rao(name).values, times)

    def inertia(self) -> dict[str, float]:
        """At the time 0 and the reference point, in vessel axes and SI."""
        per_motion = -(self.raos.frequencies[:, None] ** 2)
        found = {
            f"{name}_acceleration": float(self.wave.response(per_motion * motion))
            for name, motion in zip(MOTIONS, self.raos.motions, strict=True)
        }
        roll, pitch = (float(self.wave.response(motion)) for motion in self.raos.motions[3:5])
        return found | {"gravity_x": GRAVITY * pitch, "gravity_y": -GRAVITY * roll, "gravity_z": -GRAVITY}

    def pressures(
        self, points: Floats, progress: Callable[[float], None] = lambda done: None
    ) -> tuple[Floats, Floats]:
        """kPa above the atmosphere at points (x, y, z) of the shell: in still water, and at the time 0."""
        vessel, raos = self.seaway.vessel, self.raos
        floating, (depths, heads) = Floating(raos.draft, raos.trim), np.empty((2, len(points)))
        for index, (x, y, z) in enumerate(points.tolist()):
            depths[index] = depth = floating.depth_of(vessel, (x, y, z))
            by_frequency = (relative_elevation(raos, (x, y, z)) * self.wave.amplitudes).real.sum(axis=1)
            heads[index] = by_frequency @ depth_decay(raos.frequencies, depth)
            progress((index + 1) / len(points))
        per_head = 1e-3 * vessel.site.water_density * GRAVITY
        return per_head * np.maximum(depths, 0), per_head * np.maximum(depths + heads, 0)


def load_case(seaway: Seaway, response: str, target: float, choice: WaveChoice) -> LoadCase:
    whole = seaway.rao(response)
    if seaway.moments(response) is None:
        raise InputError(
            f"a sea at a relative heading of {seaway.relative_heading:g} degrees gives no {whole.name}; "
            "choose another heading"
        )
    frequencies, headings, spectrum = _components(seaway, response, choice)
    raos = seaway.raos.on_grid(frequencies, headings)
    rao = response_rao(seaway.vessel, raos, response, seaway.condition).values
    if np.abs(rao[spectrum > 0]).max() < _FEEBLE * np.abs(whole.values).max():
        raise InputError(f"such a wave gives next to no {whole.name}; choose another heading or period")
    build = regular_wave if choice.kind == "regular" else conditioned_wave
    wave = build(frequencies, headings, rao, target, spectrum)
    return LoadCase(whole.name, target, choice.kind, seaway, wave, raos)


def _components(seaway: Seaway, response: str, choice: WaveChoice) -> tuple[Floats, Floats, Floats]:
    """A grid that RAOs can have, and the spectrum on it."""
    if choice.kind == "directional":
        return FREQUENCIES, HEADINGS, seaway.energy
    heading = _strongest_heading(seaway, response, choice) if choice.heading is None else choice.heading % 360
    headings = np.unique([0.0, heading, 180.0])
    if choice.period is not None:
        frequencies, density = np.array([1.0, 2.0]) * 2 * np.pi / choice.period, np.array([1.0, 0.0])
    else:
        frequencies = FREQUENCIES
        density = np.ones(len(FREQUENCIES)) if choice.at_rao_peak else seaway.energy.sum(axis=1)
    return frequencies, headings, np.outer(density, headings == heading)


def _strongest_heading(seaway: Seaway, response: str, choice: WaveChoice) -> float:
    """Not the sea's mean heading: a response can be nil there and come from the spreading (BV 5, 4.2.2)."""
    if choice.at_rao_peak:
        strength = np.abs(seaway.rao(response).values).max(axis=0)
    else:
        strength = seaway.spectrum(response).sum(axis=0)
    # Of equals, as on the two sides of a symmetric hull, rounding shall not choose.
    equals = HEADINGS[strength >= (1 - 1e-9) * strength.max()]
    return float(equals[np.abs(equals - seaway.relative_heading).round(6).argmin()])
