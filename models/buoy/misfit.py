"""How far measured spectra may lie from calculated ones, by chance and by the errors of the RAOs.

Spectra are compared as logarithms, and never divided by an RAO (van der Cammen 4.3).
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.linalg import cholesky, solve_triangular
from scipy.special import digamma, polygamma

from analysis.arrays import Floats
from analysis.signals.bands import SPECTRUM_EDGES
from models.buoy.sensing import EDGES, MIDDLES, Singles

_BINS = np.abs(SPECTRUM_EDGES - EDGES[:, None]).argmin(axis=1)
LEAST_BINS = int(_BINS[-1])
_ABOVE = slice(LEAST_BINS, int(np.searchsorted(SPECTRUM_EDGES, 3.0)))
_DEPTH = 2e-3  # what lies this far below a spectrum's peak tells more of the RAO's faults than of the sea
# Assumed errors of an RAO's amplitude, as standard deviations.
_GAIN = {"roll": 0.2, "pressure": 0.12}  # at all frequencies, shared by the channels of a kind
_OTHER_GAIN = 0.08
_OWN_GAIN = 0.04  # of each channel
_SMOOTH = 0.10  # of each channel, varying with frequency
_SMOOTH_OVER = 0.15  # rad/s
_ROUGH = 0.08  # from band to band
_SHAPE = 0.10  # of the waves' amplitude, as no sea has just the assumed spectrum
_SHARED_CHANCE = 0.3, 0.5  # of the sampling variance: among all channels, and further among those of a kind


@dataclass(frozen=True, eq=False)
class Misfit:
    """Vectors run over channels, and within them over bands."""

    measured: Singles
    floor: Singles
    whitening: Singles

    @classmethod
    def of(cls, spectra: Sequence[Floats], kinds: Sequence[str], seconds: float) -> "Misfit":
        """From densities in the bins of SPECTRUM_EDGES, of records that last `seconds`."""
        bands = np.array([np.add.reduceat(s[:LEAST_BINS], _BINS[:-1]) / np.diff(_BINS) for s in spectra])
        noise = np.array([[_noise(spectrum, own)] for spectrum, own in zip(spectra, bands, strict=True)])
        cushion = _DEPTH * bands.max(axis=1, keepdims=True) + noise
        # A band holds this many pairs of cosine coefficients; the logarithm of their mean square is biased.
        pairs = np.diff(EDGES) * seconds / (2 * np.pi)
        measured = np.log(bands * pairs / np.exp(digamma(pairs)) + cushion)
        lower = cholesky(_covariance(kinds, polygamma(1, pairs)), lower=True)
        whitening = solve_triangular(lower, np.eye(len(lower)), lower=True).T
        floor = np.repeat(cushion + noise, len(MIDDLES))
        return cls(*(np.ascontiguousarray(a, np.float32) for a in (measured.ravel(), floor, whitening)))

    def squares(self, calculated: Singles) -> Floats:
        """Chi squared for each row of calculated spectra."""
        errors = (np.log(calculated + self.floor) - self.measured) @ self.whitening
        return np.einsum("ij,ij->i", errors, errors).astype(float)


def _noise(spectrum: Floats, bands: Floats) -> float:
    above = spectrum[_ABOVE]
    return max(float(np.quantile(above, 0.3) if len(above) else bands.min()), 1e-9 * float(bands.max()))


def _covariance(kinds: Sequence[str], chance: Floats) -> Floats:
    """Of the logarithms of densities, whose errors are twice those of amplitudes."""
    names = np.array(["strain" if kind == "stress" else kind for kind in kinds])
    each, alike, every = np.eye(len(names)), 1.0 * (names[:, None] == names), np.ones((len(names),) * 2)
    gains = np.array([_GAIN.get(name, _OTHER_GAIN) for name in names])
    smooth = np.exp(-0.5 * ((MIDDLES[:, None] - MIDDLES) / _SMOOTH_OVER) ** 2)
    common, kindred = _SHARED_CHANCE
    errors = (
        np.kron(alike * gains**2 + each * _OWN_GAIN**2, np.ones_like(smooth))
        + np.kron((each + alike) / 2 * _SMOOTH**2 + every * _SHAPE**2, smooth)
        + np.kron(each * _ROUGH**2, np.eye(len(MIDDLES)))
    )
    sampling = common * every + kindred * alike + (1 - common - kindred) * each
    return 4 * errors + np.kron(sampling, np.diag(chance))
