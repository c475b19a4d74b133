"""Responses to one random sea, by the inverse FFT (van der Cammen 2.32 to 2.37).

Every Fourier frequency carries one wave, with the amplitude that the spectrum gives it, a random phase
and one direction from the spreading. All responses see the same waves, so their phases are kept.
"""

from dataclasses import dataclass

import numpy as np
from numba import njit
from numpy.typing import NDArray
from scipy.fft import irfft

from analysis.arrays import Floats, Integers

_PHASES = np.exp(2j * np.pi * np.arange(1024) / 1024)
_GOLDEN = (5**0.5 - 1) / 2  # steps of this size cover the spreading more evenly than chance does


@dataclass(frozen=True, eq=False)
class Waves:
    size: int  # samples in a trace
    first: int  # the Fourier frequency of the first wave
    nodes: Integers  # for each wave: the nearest frequency of the spectrum's grid
    directions: Integers
    amplitudes: NDArray[np.complex64]  # half of each, as the inverse FFT takes them

    @classmethod
    def draw(
        cls, energy: Floats, grid: Floats, duration: float, size: int, random: np.random.Generator
    ) -> "Waves":
        """`energy` is the density per rad/s by (frequency, direction), on an even `grid`."""
        step = 2 * np.pi / duration
        lines = np.arange(int(np.ceil(grid[0] / step)), min(int(grid[-1] / step) + 1, (size + 1) // 2))
        nodes = np.rint((lines * step - grid[0]) / (grid[1] - grid[0])).astype(np.int64)
        phases = random.integers(0, len(_PHASES), len(lines))
        directions, amplitudes = _draw(energy, nodes, step, _PHASES[phases], random.random())
        return cls(size, int(lines[0]), nodes, directions, amplitudes)

    def responses(self, transfers: NDArray, others: NDArray, share: float) -> NDArray[np.complex64]:
        """By (response, wave), from two tables by (frequency, direction, response); `share` of the second."""
        return _responses(transfers, others, np.float32(share), self.nodes, self.directions, self.amplitudes)

    def traces(self, responses: NDArray, rows: Integers, gains: NDArray) -> NDArray[np.float32]:
        """By (trace, sample): these rows of the responses, each times its gains on the spectrum's grid."""
        if not len(rows):
            return np.empty((0, self.size), np.float32)
        spectra = _spectra(responses, rows, gains, self.nodes, self.first, self.size // 2 + 1)
        return irfft(spectra, self.size, norm="forward")


@njit(cache=True, nogil=True)
def _draw(energy: Floats, nodes: Integers, step: float, phases: NDArray, turn: float) -> tuple:
    directions, amplitudes = np.empty(len(nodes), np.int64), np.empty(len(nodes), np.complex64)
    below, node = np.empty(energy.shape[1]), -1
    for wave in range(len(nodes)):
        if nodes[wave] != node:
            node, total = nodes[wave], 0.0
            for direction in range(len(below)):
                total += energy[node, direction]
                below[direction] = total
        turn = (turn + _GOLDEN) % 1.0
        directions[wave] = min(np.searchsorted(below, turn * below[-1], side="right"), len(below) - 1)
        amplitudes[wave] = np.sqrt(below[-1] * step / 2) * phases[wave]
    return directions, amplitudes


@njit(cache=True, nogil=True)
def _responses(
    transfers: NDArray, others: NDArray, share: float, nodes: Integers, directions: Integers, waves: NDArray
) -> NDArray:
    responses = np.empty((transfers.shape[2], len(nodes)), np.complex64)
    for wave in range(len(nodes)):
        node, direction = nodes[wave], directions[wave]
        for row in range(len(responses)):
            one, other = transfers[node, direction, row], others[node, direction, row]
            responses[row, wave] = (one + share * (other - one)) * waves[wave]
    return responses


@njit(cache=True, nogil=True)
def _spectra(
    responses: NDArray, rows: Integers, gains: NDArray, nodes: Integers, first: int, size: int
) -> NDArray:
    spectra = np.zeros((len(rows), size), np.complex64)
    for trace in range(len(rows)):
        response, gain, band = responses[rows[trace]], gains[trace], spectra[trace, first:]
        for wave in range(len(nodes)):
            band[wave] = response[wave] * gain[np.uint64(nodes[wave])]
    return spectra
