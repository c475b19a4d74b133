"""The share of the damage that the highest sea states do (Guédé, Olagnon and Pineau, table 9)."""

import numpy as np

from analysis.arrays import Flags, Floats

HIGHEST = {"highest_third": 1 / 3, "highest_tenth": 1 / 10}  # of the time, by Hs
ALL = "all"  # beside the kinds of sea

DamageShares = dict[str, dict[str, float | None]]  # by ALL or a kind of sea, and then by HIGHEST


class HighestSeas:
    """Among all sea states, and among those of each kind."""

    def __init__(self, height: Floats, weight: Floats, kinds: dict[str, Flags]) -> None:
        groups = {ALL: np.ones(len(height), bool)} | kinds
        self._names = list(groups)
        self._parts = np.array(
            [
                [of, *(of * _in_highest(height, weight * of, s) for s in HIGHEST.values())]
                for of in groups.values()
            ]
        )

    def shares(self, damage: Floats) -> DamageShares:
        """From each sea state's part of the long-term damage. None where there is no damage."""
        return {
            name: {key: part / whole if whole > 0 else None for key, part in zip(HIGHEST, parts, strict=True)}
            for name, (whole, *parts) in zip(self._names, (self._parts @ damage).tolist(), strict=True)
        }


def _in_highest(height: Floats, weight: Floats, share: float) -> Floats:
    """How much of each sea state counts. Hindcasts round Hs, so those at the limit each count in part."""
    _, level = np.unique(-height.round(6), return_inverse=True)
    time = np.bincount(level, weight)
    room = share * time.sum() - (np.cumsum(time) - time)
    return np.clip(np.divide(room, time, out=np.zeros(len(time)), where=time > 0), 0, 1)[level]
