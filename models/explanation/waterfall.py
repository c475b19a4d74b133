"""One hot spot's steps from its design damage to the damage in the ledger."""

from dataclasses import dataclass

import numpy as np

from analysis.arrays import Flags, Floats
from models.explanation.causes import CAUSES, DesignSeas, wave_causes

PARTS = {
    "design_figure": "Design figure",
    "climate": "Wave climate",
    "loading": "Loading",
    "heading": "Headings",
    "model_error": "Model error",
    "vibration": "Vibration",
    "low_frequency": "Low-frequency cycles",
    "not_calculated": "Measured, not calculated",
    "unmeasured": "Unmeasured hours",
}
Parts = dict[str, float | None]  # None where a cause cannot be told from the others


@dataclass(frozen=True)
class Designed:
    """Damage per second."""

    rate: float  # the figure that the ledger compares with
    offloading: float  # by the design model
    seas: DesignSeas | None  # likewise, if it has a climate

    @property
    def slow(self) -> float:
        return self.offloading if self.seas else min(self.offloading, self.rate)

    @property
    def waves(self) -> float:
        return self.seas.rate if self.seas else self.rate - self.slow


@dataclass(frozen=True, eq=False)
class Windows:
    """A value for each window."""

    seconds: Floats  # measured
    damage: Floats  # measured, in the window by itself
    low_share: Floats  # of that damage
    vibration_share: Floats
    height: Floats  # Hs
    rates: Floats  # calculated, by (real loading?, real heading?, window); NaN where it cannot be
    uncounted: Flags  # it has damage but no count of its bands, so its shares are those of the others

    @property
    def waves(self) -> Floats:
        """The measured damage that the model has a counterpart of."""
        return self.damage * (1 - self.low_share - self.vibration_share)

    @property
    def has_bands(self) -> bool:
        """False if vibration and slow cycles are known in none of the windows that have damage."""
        return not self.uncounted.any() or bool(self.damage[~self.uncounted].any())

    @property
    def compared(self) -> Flags:
        return (self.seconds > 0) & np.isfinite(self.rates[1, 1])


def measured_parts(windows: Windows, designed: Designed, measured_damage: float) -> Parts:
    """All but the unmeasured hours. They sum to `measured_damage` less the design's for the measured time.

    That total holds the cycles that close between windows too.
    """
    both, seconds, waves = windows.compared, windows.seconds, windows.waves
    vibration = float(windows.damage @ windows.vibration_share)
    figure = float((designed.waves + designed.slow - designed.rate) * seconds.sum())
    parts: Parts = dict.fromkeys(PARTS)
    if both.any():
        calculated = windows.rates[:, :, both] @ seconds[both]
        parts |= wave_causes(windows.rates[:, :, both], seconds[both], windows.height[both], designed.seas)
        parts["model_error"] = float(waves[both].sum() - calculated[1, 1])
        if designed.seas is None:
            figure += float(calculated[0, 0] - designed.waves * seconds[both].sum())
    return parts | {
        "design_figure": figure if abs(figure) > 1e-12 * designed.rate * seconds.sum() else 0.0,
        "vibration": vibration if windows.has_bands else None,
        "low_frequency": float(measured_damage - waves.sum() - vibration - designed.slow * seconds.sum()),
        "not_calculated": float(waves[~both].sum() - designed.waves * seconds[~both].sum()),
    }


def unmeasured_parts(windows: Windows, seconds: Floats, designed: Designed, whole: float) -> Parts:
    """What the model makes of the unmeasured hours' bar, `whole`, from the `seconds` that have wave data."""
    known = (seconds > 0) & np.isfinite(windows.rates[1, 1])
    causes = {}
    if known.any():
        causes = wave_causes(windows.rates[:, :, known], seconds[known], windows.height[known], designed.seas)
    return {cause: causes.get(cause) for cause in CAUSES} | {"other": whole - sum(causes.values())}
