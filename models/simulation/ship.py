"""A simulated ship that differs from its design model in stated ways."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import lru_cache, partial

import numpy as np
import pandas as pd
from scipy.fft import irfft, rfftfreq

from analysis.arrays import Complexes, Floats
from analysis.errors import InputError
from analysis.signals.statistics import compass_difference
from analysis.waves.sea_table import FREQUENCIES, HEADINGS
from models.climate.sea_states import significant_height, wave_systems
from models.climate.systems import WaveSystem
from models.climate.timeline import states_at
from models.design.vessel_model import VesselModel
from models.heading.equilibrium import relative_heading
from models.loads.gauges import head_per_unit, water_head
from models.loads.girder import stress_per_moment, stress_per_unit
from models.loads.responses import moment_share
from models.loads.transfer import depth_decay, relative_elevation, sensor_transfer
from models.rao.raos import Raos, bracket
from models.simulation.loading import Loading, loading_at
from models.simulation.wander import wander
from models.simulation.weather import roughened
from models.vessel.hull import local_draft
from models.vessel.vessel import Vessel

SEGMENT = 1800  # s; segment n starts n * SEGMENT after 1970, and has one sea state and mean heading
_FADE = 120  # s over which one segment's waves give way to the next one's
_SPRINGING_FREQUENCY = 4.6  # rad/s, the two-node mode; assumed
# One deviation of sensor noise, in SI units
_NOISE = {"strain": 0.3e-6, "stress": 6e4, "pressure": 100.0, "roll": 2e-4, "pitch": 2e-4, "heading": 2e-3}
_MOTION_NOISE = 0.005


@dataclass(frozen=True)
class Differences:
    """How the ship departs from the design model. With all at 0 it is the model, in time domain."""

    rao_error: float = (
        0.1  # e: bending * (1 + e), motions * (1 + e/2), pressure * (1 - e/2), periods * (1 + e/4)
    )
    heading_scatter: float = 15.0  # degrees, one deviation, with a memory of 3 hours
    noise: float = 1.0  # times the usual sensor noise
    temperature: float = 25.0  # microstrain, the daily amplitude in strain gauges
    springing: float = 0.05  # the girder's vibration as a fraction of its wave response
    heading_offset: float = 0.0  # degrees to starboard of the equilibrium, or of a spread mooring's heading
    rougher: float = 0.0  # all waves are higher by this fraction than in the weather that she is given


@dataclass(frozen=True, eq=False)
class _Sea:
    systems: list[WaveSystem]
    heading: float
    loading: Loading


class SimulatedShip:
    """Samples depend on the seed and the time alone, not on the order in which they are asked for."""

    def __init__(
        self,
        vessel: Vessel,
        raos: Mapping[str, Raos],
        weather: pd.DataFrame,
        differences: Differences,
        *,
        rate: float = 4.0,
        seed: int = 0,
        cycle_days: float = 7.0,
        loading: Mapping[str, float] | None = None,
    ) -> None:
        """`loading` holds the share of the cycle in each condition; without it she fills evenly."""
        if not 1 <= rate <= 100 or rate != int(rate):
            raise InputError(f"the sampling rate must be a whole number from 1 to 100 Hz, not {rate:g}")
        self._model = VesselModel(vessel, raos)
        self._waving = self._model.channels
        self.channels = (*self._waving, *vessel.channels_of("heading"))
        if not self._waving:
            raise InputError("sensors: none can be simulated; a strain gauge needs a 'section' for that")
        self.weather, self.rate = roughened(weather, 1 + differences.rougher), rate
        self._vessel, self._raos, self._differences = vessel, raos, differences
        self._seed = seed
        self._loading = partial(loading_at, vessel, cycle_days=cycle_days, shares=loading)
        self._sea = lru_cache(maxsize=4)(self._find_sea)
        self._waves = lru_cache(maxsize=2)(self._draw_waves)
        self._transfers = lru_cache(maxsize=None)(self._true_transfers)

    def segment(self, index: int) -> Floats | None:
        """What the logger records, by (channel, sample); None where there is no wave data."""
        sea = self._sea(index)
        if sea is None:
            return None
        size, fade = int(SEGMENT * self.rate), int(_FADE * self.rate)
        waves = self._waves(index)[:, :size].copy()
        if self._sea(index - 1) is not None:
            turn = np.linspace(0, np.pi / 2, fade)  # sine and cosine keep the variance
            waves[:, :fade] = waves[:, :fade] * np.sin(turn) + self._waves(index - 1)[:, size:] * np.cos(turn)
        seconds = index * SEGMENT + np.arange(size) / self.rate
        loading = self._loading(seconds)
        signals = [self._reading(*pair, seconds, loading) for pair in zip(self._waving, waves, strict=True)]
        signals += [self._compass(index, sea, seconds)] * (len(self.channels) - len(signals))
        random = self._random(index, 1)
        pairs = zip(self.channels, signals, strict=True)
        return np.array([self._logged(*pair, seconds, random) for pair in pairs])

    def _random(self, index: int, stream: int) -> np.random.Generator:
        return np.random.default_rng([self._seed, index % 2**32, stream])

    def _find_sea(self, index: int) -> _Sea | None:
        middle = np.array([(index + 0.5) * SEGMENT])
        state = states_at(
            self.weather, middle.astype(np.int64) * 10**9, self._vessel.monitor.wave_reach_hours
        )
        if np.isnan(significant_height(state)[0]):
            return None
        loading = self._loading(middle)
        heading = float(np.nan_to_num(self._model.estimated_heading(state, loading.draft)[0]))
        heading += self._differences.heading_offset
        if self._vessel.mooring is not None and self._vessel.mooring.kind == "turret":
            heading += self._differences.heading_scatter * float(wander(middle, 10800, self._seed, 5)[0])
        return _Sea(wave_systems(state, self._vessel.waves), heading, loading)

    def _true_transfers(self, condition: str) -> Complexes:
        """By (channel, FREQUENCIES, HEADINGS); for a pressure gauge, the relative elevation above it."""
        error, raos = self._differences.rao_error, self._raos[condition]
        raos = replace(raos, frequencies=raos.frequencies / (1 + error / 4)).on_grid(FREQUENCIES, HEADINGS)
        transfers = []
        for channel in self._waving:
            sensor = self._vessel.sensors[channel]
            if sensor.kind == "pressure":
                transfers.append((1 - error / 2) * relative_elevation(raos, sensor.place))
            else:
                gain = 1 + (error if sensor.kind in ("strain", "stress") else error / 2)
                transfers.append(gain * sensor_transfer(self._vessel, raos, channel).linear)
        return np.array(transfers)

    def _draw_waves(self, index: int) -> Floats:
        """Linear responses to one draw of the sea, for a segment and the fade that follows it.

        Each frequency of each system gets one direction from the spreading, shared by all channels.
        """
        sea, random = self._sea(index), self._random(index, 0)
        assert sea is not None
        size = int((SEGMENT + _FADE) * self.rate)
        frequencies = 2 * np.pi * rfftfreq(size, 1 / self.rate)
        band = np.flatnonzero((frequencies >= FREQUENCIES[0]) & (frequencies <= FREQUENCIES[-1]))
        below, up = bracket(FREQUENCIES, frequencies[band])
        node = below + (up > 0.5)  # a chord between two nodes would cut a resonance, whose phase turns fast
        nearest = int(self._model.shares(sea.loading.draft).argmax())
        transfers = self._transfers(list(self._model.conditions)[nearest])
        amplitudes = np.zeros((len(self._waving), len(frequencies)), complex)
        for system in sea.systems:
            mean = np.nan_to_num(relative_heading(system.coming_from, np.array(sea.heading))[0], nan=180.0)
            summed = np.cumsum(system.energy(0, float(mean)), axis=1)[node]
            towards = (summed < random.random((len(band), 1)) * summed[:, -1:]).sum(axis=1)
            wave = np.sqrt(summed[:, -1] * frequencies[1])
            wave = wave * (random.standard_normal(len(band)) + 1j * random.standard_normal(len(band)))
            amplitudes[:, band] += wave * transfers[:, node, towards]
        ringing = np.exp(-(((frequencies / _SPRINGING_FREQUENCY - 1) / 0.02) ** 2))
        ringing = ringing * np.exp(2j * np.pi * random.random(len(ringing))) / max(np.linalg.norm(ringing), 1)
        for row, channel in enumerate(self._waving):
            sensor = self._vessel.sensors[channel]
            if sensor.kind == "pressure":
                amplitudes[row] *= depth_decay(frequencies, float(self._depth(channel, sea.loading)[0]))
            elif sensor.kind in ("strain", "stress"):
                strength = self._differences.springing * np.linalg.norm(amplitudes[row])
                amplitudes[row] += np.sign(stress_per_moment(self._vessel, sensor)[0]) * strength * ringing
        return irfft(amplitudes, size) * (size / 2)

    def _depth(self, channel: str, loading: Loading) -> Floats:
        x, _, z = self._vessel.sensors[channel].place
        return local_draft(loading.draft, loading.trim, x, self._vessel.require_hull().length) - z

    def _reading(self, channel: str, waves: Floats, seconds: Floats, loading: Loading) -> Floats:
        """A channel's true value: its wave response on top of what changes slowly."""
        vessel, sensor = self._vessel, self._vessel.sensors[channel]
        if sensor.kind == "pressure":
            head = np.maximum(0, self._depth(channel, loading) + waves)
            return (head - water_head(vessel, channel, 0.0)) / head_per_unit(vessel, channel)
        if sensor.kind not in ("strain", "stress"):
            return waves
        along = moment_share(vessel, sensor.place[0])
        stress = along * loading.still_water_moment * stress_per_moment(vessel, sensor)[0]
        warmth = np.cos(2 * np.pi * (seconds / 86400 - 14 / 24))  # highest at 14:00 UTC
        stress += 1e-6 * self._differences.temperature * vessel.youngs_modulus * warmth
        return waves + stress / stress_per_unit(vessel, channel)

    def _compass(self, index: int, sea: _Sea, seconds: Floats) -> Floats:
        """She swings to each segment's mean heading during the fade, and yaws slowly about it."""
        previous = self._sea(index - 1) or sea
        lag = compass_difference(np.array(previous.heading), sea.heading)
        swing = lag * np.clip(1 - (seconds - seconds[0]) / _FADE, 0, 1)
        yaw = np.sin(seconds / 47) + np.sin(seconds / 71)
        return sea.heading + swing + 0.1 * self._differences.heading_scatter * yaw

    def _logged(self, channel: str, value: Floats, seconds: Floats, random: np.random.Generator) -> Floats:
        """With noise, before calibration, and rounded to a decimal just finer than the usual noise."""
        sensor = self._vessel.sensors[channel]
        noise = _NOISE.get(sensor.kind, _MOTION_NOISE) / sensor.to_si
        value = value + self._differences.noise * noise * random.standard_normal(len(value))
        if sensor.kind == "heading":
            value = value % 360
        logged = _uncalibrated(value, sensor.gain, sensor.offset, noise)
        for calibration in sensor.calibrations:
            after = seconds >= calibration.start.timestamp()
            logged[after] = _uncalibrated(value[after], calibration.gain, calibration.offset, noise)
        return logged


def _uncalibrated(value: Floats, gain: float, offset: float, noise: float) -> Floats:
    decimals = int(np.ceil(-np.log10(noise / abs(gain)) - 1e-9))
    return np.round((value - offset) / gain, decimals) + 0.0  # no -0.0
