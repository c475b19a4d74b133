"""The response spectra that a sea would give: van der Cammen 4.2, for many seas at once."""

from dataclasses import dataclass, replace
from functools import cache, reduce

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import gaussian_filter1d

from analysis.arrays import Floats, Integers
from analysis.waves.sea_table import FREQUENCIES, HEADING_STEP, HEADINGS
from analysis.waves.spectra import jonswap
from analysis.waves.spreading import spreading_weights
from models.climate.systems import heading_shares
from models.design.vessel_model import VesselModel
from models.loads.responses import Floating, sensor_response
from models.loads.transfer import depth_decay, relative_elevation, sensor_transfer

Singles = NDArray[np.float32]
EDGES = np.r_[np.arange(5, 18) * 0.05, np.arange(9, 17) * 0.1]  # rad/s: bands from 0.25 to 1.6
MIDDLES = (EDGES[1:] + EDGES[:-1]) / 2
PERIODS = np.geomspace(2.0, 25.0, 127)  # peak periods, in steps of 2 %
STRETCHES = np.linspace(0.925, 1.075, 7)  # the ship's true periods over those of her RAOs
# A sea has the vessel file's shape or one of these: JONSWAP's gamma, and n of cos^n. Wind sea, then swell.
_GAMMAS, _SPREADINGS = ((1.0, 3.3), (1.5, 7.0)), ((4.0, 10.0), (12.0, 50.0))
_BLUR = 0.01, 3.0  # rad/s and degrees: no real RAO has its zeros just where they were computed, and she yaws
_FELT = 0.1  # of a channel's largest RAO
# Spectra are multiplied in half bands: all the lower halves, then all the upper ones.
_LOWER, _UPPER = np.r_[EDGES[:-1], MIDDLES][:, None], np.r_[MIDDLES, EDGES[1:]][:, None]
_WIDTHS, _STEP = (_UPPER - _LOWER)[:, 0], FREQUENCIES[1] - FREQUENCIES[0]
_OVERLAPS = np.minimum(_UPPER, FREQUENCIES + _STEP / 2) - np.maximum(_LOWER, FREQUENCIES - _STEP / 2)
_MEANS = np.maximum(_OVERLAPS, 0) / _WIDTHS[:, None]


@dataclass(frozen=True, eq=False)
class Seas:
    """By (system, sea): a wind sea and a swell. All but the heights are indices."""

    heights: Floats
    periods: Integers  # in PERIODS
    headings: Integers  # in HEADINGS, relative
    peaks: Integers  # 0 for the vessel file's spectrum, 1 or 2 for the others
    spreadings: Integers  # likewise
    stretches: Integers  # in STRETCHES; by sea alone


@dataclass(frozen=True, eq=False)
class Sensing:
    """Some channels at one draft."""

    waves: Singles  # for Hs 1 m, by (system, peak, period, half band)
    gains: Singles  # |RAO|^2, by (system, spreading, stretch, heading, channel, half band)

    def spectra(self, seas: Seas) -> Singles:
        """By (sea, channel and within it band)."""
        gains, waves = self._of(seas)
        gains *= waves[:, :, None] / 2
        halves = gains[0] + gains[1]
        return (halves[..., : len(MIDDLES)] + halves[..., len(MIDDLES) :]).reshape(len(halves), -1)

    def felt(self, seas: Seas) -> Floats:
        """The share of each sea's variance at frequencies that some channel feels."""
        gains, waves = self._of(seas)
        largest = self.gains[:, 0, len(STRETCHES) // 2].max(axis=(0, 1, 3))[:, None]
        variances = (waves * (gains > _FELT**2 * largest).any(axis=2)) @ _WIDTHS
        return np.minimum(16 * variances.sum(axis=0) / np.square(seas.heights).sum(axis=0), 1.0)

    def _of(self, seas: Seas) -> tuple[Singles, Singles]:
        system = np.arange(2)[:, None]
        waves = self.waves[system, seas.peaks, seas.periods]
        waves *= np.square(seas.heights, dtype=np.float32)[..., None]
        return self.gains[system, seas.spreadings, seas.stretches, seas.headings], waves


class Senses:
    def __init__(self, model: VesselModel) -> None:
        self._model, self._vessel = model, model.vessel
        shapes, periods = (model.vessel.waves.sea, model.vessel.waves.swell), PERIODS[:, None]
        waves = [
            [shape.density(FREQUENCIES, 1.0, periods), *(jonswap(FREQUENCIES, 1.0, periods, g) for g in own)]
            for shape, own in zip(shapes, _GAMMAS, strict=True)
        ]
        shares = [
            [heading_shares(shape), *(spreading_weights(HEADINGS - HEADINGS[:, None], n) for n in own)]
            for shape, own in zip(shapes, _SPREADINGS, strict=True)
        ]
        self._waves, self._shares = (np.array(waves) @ _MEANS.T).astype(np.float32), np.array(shares)
        self._gains = cache(self._gains_in)

    def at(self, channels: list[str], draft: float, trim: float) -> Sensing:
        """Where the draft is NaN, the conditions count as they do in the design."""
        shares = dict(
            zip(self._model.conditions, self._model.shares(np.array([draft]))[0].tolist(), strict=True)
        )
        if np.isnan(trim):
            trim = sum(share * self._vessel.loading_conditions[name].trim for name, share in shares.items())
        factors = np.ones((len(channels), len(_MEANS)), np.float32)
        for row, channel in enumerate(channels):
            if self._vessel.sensors[channel].kind == "pressure":
                response = sensor_response(self._vessel, Floating(draft, trim), channel)
                factors[row] = _MEANS @ (response.per_head * depth_decay(FREQUENCIES, response.depth)) ** 2
        rows = [self._model.channels.index(channel) for channel in channels]
        parts = (self._gains(name).take(rows, -2) * (s * factors) for name, s in shares.items() if s)
        return Sensing(self._waves, reduce(np.add, parts))

    def _gains_in(self, condition: str) -> Singles:
        """For a pressure gauge, those of the water's rise along the side."""
        own, by_stretch = self._model.conditions[condition].raos, []
        for stretch in STRETCHES:
            raos = replace(own, frequencies=own.frequencies / stretch, drift=None).on_grid(
                FREQUENCIES, HEADINGS
            )
            transfers = [
                relative_elevation(raos, self._vessel.sensors[channel].place)
                if self._vessel.sensors[channel].kind == "pressure"
                else sensor_transfer(self._vessel, raos, channel).linear
                for channel in self._model.channels
            ]
            squared = _MEANS @ gaussian_filter1d(np.abs(transfers) ** 2, _BLUR[0] / _STEP, axis=1)
            squared = gaussian_filter1d(squared, _BLUR[1] / HEADING_STEP, axis=2, mode="wrap")
            by_stretch.append(np.tensordot(self._shares, squared.transpose(2, 0, 1), 1))
        return np.stack(by_stretch, axis=2).astype(np.float32)
