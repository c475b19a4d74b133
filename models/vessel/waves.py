"""The shapes of wave spectra, for wave data that gives only heights and periods."""

from typing import Literal, Self

import numpy as np
from numpy.typing import ArrayLike
from pydantic import Field, model_validator

from analysis.arrays import Floats
from analysis.waves import spectra
from analysis.waves.spreading import SpreadingFunction, spreading_weights
from analysis.waves.torsethaugen import torsethaugen, torsethaugen_moment
from models.vessel.base import Table

_PARAMETERS = {"jonswap": "gamma", "ochi-hubble": "lambda", "wallops": "lambda", "triangle": "mu"}


class WaveShape(Table):
    """A spectrum and its spreading; without `spreading` it is long-crested."""

    spectrum: Literal[
        "jonswap", "pierson-moskowitz", "ochi-hubble", "wallops", "triangle", "torsethaugen"
    ] = "jonswap"
    gamma: float | None = Field(None, ge=1, le=20)
    lambda_: float | None = Field(None, alias="lambda", ge=0.6, le=30)
    mu: float | None = Field(None, ge=1.2, le=15)
    spreading: float | None = Field(None, ge=1, le=200)
    spreading_function: SpreadingFunction = "cos-n"

    @model_validator(mode="after")
    def _has_its_parameters(self) -> Self:
        own = _PARAMETERS.get(self.spectrum)
        for key, value in {"gamma": self.gamma, "lambda": self.lambda_, "mu": self.mu}.items():
            if value is not None and key != own:
                raise ValueError(f"the {self.spectrum} spectrum has no {key}; remove it, or set 'spectrum'")
            if value is None and key == own and self.spectrum != "wallops":
                raise ValueError(f"the {self.spectrum} spectrum needs the key '{key}'")
        if self.spreading is None and "spreading_function" in self.model_fields_set:
            raise ValueError(f"{self.spreading_function} needs its parameter, in the key 'spreading'")
        return self

    @property
    def grows_evenly(self) -> bool:
        """Whether a higher sea of the same period has the same shape."""
        return self.spectrum != "torsethaugen"

    def density(self, frequencies: ArrayLike, height: ArrayLike, peak_period: ArrayLike) -> Floats:
        """m^2 s/rad against rad/s. Arguments broadcast."""
        if self.spectrum == "torsethaugen":
            return torsethaugen(frequencies, height, peak_period)
        if self.mu is not None:
            return spectra.triangle(frequencies, height, peak_period, self.mu)
        if self.spectrum in ("ochi-hubble", "wallops"):
            return spectra.ochi_hubble(frequencies, height, peak_period, self._lambda(peak_period))
        return spectra.jonswap(frequencies, height, peak_period, self.gamma or 1.0)

    def mean_period(self, name: str, height: ArrayLike, peak_period: Floats) -> Floats:
        """The period `tz` or `t0m1` of the untruncated spectrum."""
        order = spectra.ORDERS[name]
        moment: ArrayLike
        if self.spectrum == "torsethaugen":
            moment = torsethaugen_moment(order, height, peak_period)
        elif self.mu is not None:
            moment = spectra.triangle_moment(order, self.mu)
        elif self.spectrum in ("ochi-hubble", "wallops"):
            moment = spectra.ochi_hubble_moment(order, self._lambda(peak_period))
        else:
            moment = spectra.jonswap_moment(order, self.gamma or 1.0)
        return peak_period * np.asarray(moment) ** (-1 / order)

    def shares(self, offsets: Floats) -> Floats:
        """Of the energy, at equally spaced offsets (degrees, last axis) from the mean direction."""
        return spreading_weights(offsets, self.spreading, self.spreading_function)

    def _lambda(self, peak_period: ArrayLike) -> ArrayLike:
        return self.lambda_ or spectra.wallops_lambda(peak_period)


class Waves(Table):
    sea: WaveShape = WaveShape(gamma=1.5, spreading=2.0)  # van der Cammen 5.3.1 and 5.3.3
    swell: WaveShape = WaveShape(gamma=4.0)
    single: WaveShape = WaveShape(gamma=1.0, spreading=2.0)

    @model_validator(mode="after")
    def _has_two_peaks_only_in_a_whole_sea(self) -> Self:
        if "torsethaugen" in (self.sea.spectrum, self.swell.spectrum):
            raise ValueError("torsethaugen holds both wind sea and swell, so it suits only 'single'")
        return self
