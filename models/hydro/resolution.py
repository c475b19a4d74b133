"""How finely the hull, the frequencies and the headings are divided."""

from dataclasses import dataclass

import numpy as np

from analysis.arrays import Floats
from analysis.constants import GRAVITY
from models.rao.resonance import round_resonance

LOWEST_FREQUENCY = 0.1  # rad/s
PANELS_PER_WAVE = 6
# Along the hull. Fewer than the least give no ship; the most take hours and gigabytes.
LEAST_PANELS, DEFAULT_PANELS, MOST_PANELS = 10, 70, 160


@dataclass(frozen=True)
class Resolution:
    panel_size: float  # m
    frequency_step: float  # rad/s, of the result; the flow is solved at twice this step
    heading_step: float  # degrees

    @property
    def highest_frequency(self) -> float:
        """Of the shortest wave that the panels resolve, rad/s."""
        return float(np.sqrt(2 * np.pi * GRAVITY / (PANELS_PER_WAVE * self.panel_size)))

    @property
    def headings(self) -> Floats:
        return _evenly(0, 180, self.heading_step)

    @property
    def solved_frequencies(self) -> Floats:
        return _evenly(LOWEST_FREQUENCY, self.highest_frequency, 2 * self.frequency_step)

    def frequencies_around(self, peak: float, damping: float) -> Floats:
        """The result's frequencies, closer together round a resonance with this fraction of critical."""
        even = _evenly(LOWEST_FREQUENCY, self.highest_frequency, self.frequency_step)
        close = round_resonance(peak, damping, self.frequency_step)
        kept = (even < close[0]) | (even > close[-1])
        kept[[0, -1]] = True
        return np.union1d(even[kept], close[(close > even[0]) & (close < even[-1])])


def _evenly(first: float, last: float, step: float) -> Floats:
    """Both ends, and points between them at most `step` apart."""
    return np.linspace(first, last, int(np.ceil((last - first) / step - 1e-9)) + 1)
