"""One hot spot's stress in each wave system, and its damage in any combination (6.1, steps 3 to 6)."""

from dataclasses import dataclass, replace

import numpy as np

from analysis.arrays import Floats, Integers, ratio
from analysis.errors import InputError
from analysis.fatigue import ica
from analysis.fatigue.choices import COMPONENT_FORMULA, MERGE, Estimate, Split, Variant, check_merge
from analysis.fatigue.moments import ORDERS, Moments
from analysis.fatigue.partition import MOST_SYSTEMS, system_moments
from analysis.fatigue.sn import SNCurve
from analysis.waves.sea_table import FREQUENCIES, heading_cell
from models.climate.integrals import SeaIntegrals
from models.climate.systems import WaveSystem, heading_shares
from models.heading.equilibrium import relative_heading
from models.loads.transfer import Transfer
from models.loads.wetting import range_factor
from models.vessel.waves import Waves
from models.wave_systems._wetted import MOMENTS, wetted
from models.wave_systems.seas import SHAPES, Systems

_LAGS = np.geomspace(np.pi / FREQUENCIES[-1], 16.0, 32)  # s, half of any zero-crossing period that matters
_LEVELS = 17  # of the gain, even in its root: a little pressure can outweigh the girder's stress
_AT_ONCE = 4096  # combinations, whose columns stay in the processor's cache


@dataclass(frozen=True, eq=False)
class Stresses:
    """By component. Wetting follows the sum of all systems, so each is quadratic in the pressure's gain."""

    terms: Floats  # by (component, quantity, power of the gain)
    head: Floats  # the variance of the sea pressure's head
    transfer: Transfer
    spectra: Floats | None = None  # by (component, power of the gain, frequency); only their form counts

    def gains(self, head: Floats) -> Floats:
        """MPa for a metre of head, in seas whose heads have these variances."""
        if not self.transfer.per_head:
            return np.zeros(len(head))
        return self.transfer.per_head * range_factor(self.transfer.depth / np.sqrt(head + 1e-30))

    def gains_in(self, combinations: Integers) -> Floats:
        return self.gains(
            self.head[combinations[:, 0]] + self.head[combinations[:, 1]] + self.head[combinations[:, 2]]
        )

    def scaled(self, on_variance: Floats) -> "Stresses":
        return replace(self, terms=self.terms * on_variance[:, None, None])


def moments_at(terms: Floats, gain: Floats) -> Moments:
    linear, cross, head = terms[:, :MOMENTS].transpose(2, 0, 1)
    return Moments(np.maximum(linear + gain[:, None] * (cross + gain[:, None] * head), 0.0))


class HotSpot:
    """In one loading condition."""

    def __init__(self, transfer: Transfer, shapes: Waves) -> None:
        self._transfer, self._shapes = transfer, shapes
        linear, head = transfer.linear, transfer.head
        terms = [np.abs(linear) ** 2]
        if transfer.per_head:
            terms += [2 * (linear * head.conj()).real, np.abs(head) ** 2]
        self._squares = np.array(terms)
        weights = np.vstack([FREQUENCIES ** np.array(ORDERS)[:, None], np.cos(np.outer(_LAGS, FREQUENCIES))])
        densities = weights[:, None, :, None] * self._squares
        self._spread: dict[str, Floats] = {}
        self._size = len(weights), len(terms)
        self._integrals = SeaIntegrals(densities.reshape(-1, *linear.shape))

    def stresses(self, systems: Systems, heading: float, with_spectra: bool = False) -> Stresses:
        """In a list of systems, with the vessel at this heading in the frame of their directions."""
        terms, relative = (
            np.zeros((len(systems), self._size[0], 3)),
            relative_heading(systems.direction, np.array(heading)),
        )
        spectra = np.zeros((len(systems), self._size[1], len(FREQUENCIES))) if with_spectra else None
        for index, name in enumerate(SHAPES):
            own = WaveSystem(
                name, getattr(self._shapes, name), systems.height, systems.period, systems.period,
                systems.direction, np.ones(len(systems)),
            )  # fmt: skip
            rows = np.flatnonzero((systems.shape == index) & (systems.height > 0))
            for start in range(0, len(rows), 256):
                at = rows[start : start + 256]
                terms[at, :, : self._size[1]] = self._integrals.over(own, at, relative[at]).reshape(
                    -1, *self._size
                )
                if spectra is not None:
                    spectra[at] = self._spectra(own, at, relative[at])
        return Stresses(terms, terms[:, 0, 2].copy(), self._transfer, spectra)

    def _spectra(self, system: WaveSystem, rows: Integers, relative: Floats) -> Floats:
        if system.name not in self._spread:  # by (mean heading, power of the gain, frequency)
            self._spread[system.name] = (
                (self._squares @ heading_shares(system.shape).T).transpose(2, 0, 1).copy()
            )
        spread, (below, above, on) = self._spread[system.name], heading_cell(relative)
        up = on[:, None, None]
        return system.density(rows)[:, None] * ((1 - up) * spread[below] + up * spread[above])


@dataclass(frozen=True)
class Addition:
    """How components are added."""

    variant: Variant = Variant.ICA1
    estimate: Estimate = Estimate.A
    split: Split = Split.WAVE_SYSTEMS
    merge: float = MERGE

    def __post_init__(self) -> None:
        check_merge(self.merge)
        if self.split == Split.BODY_AND_TAIL:
            raise InputError(
                "components: body-and-tail cuts the spectrum of a whole sea, which this climate never forms; "
                "take wave-systems or response-systems"
            )

    @property
    def needs_spectra(self) -> bool:
        return self.split == Split.RESPONSE_SYSTEMS


class Damage:
    """By ICA. A component's own rainflow over narrow-band damage depends on the gain, and is tabulated over
    it, unless the component is used once only, at `own_gain`. So are the shares of its response systems.
    """

    def __init__(
        self, stresses: Stresses, curve: SNCurve, addition: Addition, own_gain: Floats | None = None
    ) -> None:
        self._stresses, self._curve, self._addition = replace(stresses, spectra=None), curve, addition
        self._slopes, count, wet = ica.slopes_of(curve), len(stresses.head), stresses.transfer.per_head
        levels = wet * np.linspace(0, 1, _LEVELS if wet else 1)[:, None] ** 2 * np.ones(count)
        gains = levels if own_gain is None else own_gain[None]
        self._ratios = np.ones((count, len(gains), len(self._slopes)))
        for level, gain in enumerate(gains):
            moments = moments_at(stresses.terms, gain)
            columns = ica.component_columns(moments[moments.m0 > 0], self._slopes, COMPONENT_FORMULA)
            self._ratios[moments.m0 > 0, level] = ratio(columns[:, 3:], columns[:, :1])
        self._peaks = None  # by (component, level, response system, column)
        if addition.needs_spectra:
            assert stresses.spectra is not None
            self._peaks = np.stack(
                [_peak_shares(stresses.spectra, gain, self._slopes) for gain in gains], axis=1
            )

    def rate(self, combinations: Integers) -> Floats:
        """Miner's sum per second, from components by (combination, role)."""
        found, gains = np.empty(len(combinations)), self._stresses.gains_in(combinations)
        levels = (self._ratios.shape[1] - 1) * np.sqrt(gains / (self._stresses.transfer.per_head or 1.0))
        for start in range(0, len(combinations), _AT_ONCE):
            at = slice(start, start + _AT_ONCE)
            columns, correlation = wetted(
                self._stresses.terms, self._ratios, _LAGS, combinations[at], gains[at], levels[at]
            )
            places = 3
            if self._peaks is not None:  # of the nearest level, since peaks come and go between two
                shares = self._peaks[combinations[at], np.rint(levels[at, None]).astype(np.int64)]
                columns, places = columns[:, :, None] * shares, 3 * MOST_SYSTEMS
            rows = np.arange(places * len(columns)).reshape(-1, places)
            sums = ica.added(
                columns.reshape(rows.size, 1, -1),
                rows,
                self._slopes,
                self._addition.variant,
                self._addition.merge,
            )
            found[at] = ica.damage_of(self._curve, sums[:, 0], correlation, self._addition.estimate)
        return found


def _peak_shares(spectra: Floats, gain: Floats, slopes: tuple[float, ...]) -> Floats:
    """ICA's columns of each response system over those of the whole response (6.1, steps 4 and 5)."""
    density = np.maximum(np.einsum("cpf,cp->cf", spectra, gain[:, None] ** np.arange(spectra.shape[1])), 0.0)
    peaks = system_moments(FREQUENCIES, density)
    own, whole = (
        ica.component_columns(some, slopes, COMPONENT_FORMULA)
        for some in (peaks, Moments(peaks.values.sum(axis=0)))
    )
    return ratio(own, whole).transpose(1, 0, 2) * (peaks.m0 > 0).T[..., None]
