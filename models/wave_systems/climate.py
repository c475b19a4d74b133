"""A site's climate of wave systems, and how it compares with the records that it came from."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from analysis.errors import InputError
from models.design.cases import with_waves
from models.vessel.waves import Waves
from models.wave_systems.bins import WaveBins, binned
from models.wave_systems.joint import HYPOTHESES, MOST_COMBINATIONS, Combinations, Sampling
from models.wave_systems.seas import (
    KINDS,
    LONGEST_WIND_SEA,
    ROLES,
    SHAPES,
    assembled,
    classified,
    systems_of,
)
from models.wave_systems.statistics import SeaStatistics, mean_direction


class SiteClimate:
    """Of weighted sea states. Those in which a system has no direction are left out."""

    def __init__(
        self, states: pd.DataFrame, shapes: Waves, bins: WaveBins, longest_wind_sea: float = LONGEST_WIND_SEA
    ) -> None:
        states = with_waves(states[states["weight"] > 0])
        seas = systems_of(states, shapes)
        directed = np.isfinite(seas.direction).all(axis=1)
        if not seas.height[directed].any():
            raise InputError(
                "no record has waves with their directions; for such data use 'hullwatch design'"
            )
        self.left_out = float(states["weight"][~directed].sum())  # of the time
        self.states = with_waves(states[directed])
        self.weight = self.states["weight"].to_numpy()
        self.given = classified(seas.take(directed), longest_wind_sea)
        self.assembled = classified(assembled(self.given), longest_wind_sea)
        self.binned = binned(self.assembled, self.weight, bins)

    def components(self) -> pd.DataFrame:
        """A row for each bin that holds a system in one role, with its share of all time (4.2.3)."""
        bins = self.binned
        columns = {"role": np.array(ROLES)[bins.role], "shape": np.array(SHAPES)[bins.means.shape]}
        for suffix, values in (("", bins.means), ("_centre", bins.centres)):
            named = {"hs": values.height, "tp": values.period, "from": values.direction}
            columns |= {name + suffix: column for name, column in named.items()}
        return pd.DataFrame(columns | {"share": bins.shares(self.weight)}).iloc[:-1]

    def combinations(self, hypothesis: str) -> Iterator[pd.DataFrame]:
        """All that may occur, a part at a time: a row of `components` for each role, or -1, and the share."""
        if hypothesis not in HYPOTHESES:
            raise InputError(f"unknown hypothesis {hypothesis!r}; choose from {', '.join(HYPOTHESES)}")
        return (
            pd.DataFrame(np.where(rows == self.binned.absent, -1, rows), columns=ROLES).assign(share=share)
            for kind in self.binned.kinds()
            for rows, share in Combinations(self.binned, kind, hypothesis).every()
        )

    def summary(self, most: int | None = MOST_COMBINATIONS, seed: int = 0) -> dict[str, Any]:
        """The report's tables 3, 4 and 6 to 8. A kind with over `most` combinations is sampled."""
        sampling, stages = Sampling(most, seed), {"classified": self.given, "assembled": self.assembled}
        return {
            "records": len(self.weight),
            "left_out": self.left_out,
            "calm": float(self.weight @ ~self.given.height.any(axis=1)),
            "components": self.binned.absent,
            "roles": {
                role: {key: float(self.weight @ (seas.height[:, at] > 0)) for key, seas in stages.items()}
                for at, role in enumerate(ROLES)
            },
            "kinds": {
                kind: {key: float(self.weight @ seas.of_kind(kind)) for key, seas in stages.items()}
                | self._compared(kind, sampling)
                for kind in KINDS
            },
        }

    def _compared(self, kind: str, sampling: Sampling) -> dict[str, Any]:
        counts, bins = dict.fromkeys(("observed", *HYPOTHESES), 0), self.binned
        if not (rows := self.assembled.of_kind(kind)).any():
            return {"combinations": counts, "statistics": {}}
        seas, weight, members = self.assembled.take(rows), self.weight[rows], bins.members[rows]
        about = mean_direction(seas, weight)
        found = {key: SeaStatistics(about) for key in ("records", "binned", *HYPOTHESES)}
        found["records"].add(seas, weight)
        found["binned"].add(bins.means.take(members), weight)
        counts["observed"] = len(np.unique(members, axis=0))
        for hypothesis in HYPOTHESES:
            combinations = Combinations(bins, kind, hypothesis)
            counts[hypothesis] = combinations.count
            for part, share in sampling.parts(combinations):
                found[hypothesis].add(bins.means.take(part), share)
        return {"combinations": counts, "statistics": {key: own.result() for key, own in found.items()}}
