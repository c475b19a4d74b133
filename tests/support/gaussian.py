"""Gaussian records with a known spectrum."""

import numpy as np

from analysis.waves.spectra import jonswap

RATE = 4.0  # Hz


def gaussian_record(hours, seed, gamma=3.3, peak_period=10.0):
    """Of unit variance, cut at 2 rad/s. With it the frequencies and the density."""
    size = round(hours * 3600 * RATE)
    frequencies = 2 * np.pi * np.fft.rfftfreq(size, 1 / RATE)
    density = jonswap(frequencies, 4, peak_period, gamma) * (frequencies < 2)
    density /= density.sum() * frequencies[1]
    real, imaginary = np.random.default_rng(seed).normal(size=(2, len(frequencies)))
    lines = np.sqrt(density * frequencies[1]) * (real + 1j * imaginary) / 2
    return np.fft.irfft(lines, size, norm="forward"), frequencies, density
