"""The probability of each combination of wave systems, if they are independent but for the rules (4.3)."""

from collections.abc import Iterator
from math import log

import numpy as np

from analysis.arrays import Flags, Floats, Integers
from analysis.errors import InputError
from models.wave_systems.bins import Binned
from models.wave_systems.seas import CLOSE_DIRECTIONS, CLOSE_PERIODS, KINDS, SECONDARY, WIND_SEA

HYPOTHESES = ("h1", "h2")  # independent over all records, or within each kind of combination
MOST_COMBINATIONS = 100_000  # of one kind; they give damage within about 0.5 %
_AT_ONCE = 1 << 16


def allowed(climate: Binned, first: Integers, second: Integers) -> Flags:
    """Whether components may meet, by (first, second). Those in `second` have the later role.

    Two bins are close only if all their members would be assembled, so that nothing observed is excluded.
    With the report's bins that is its own test on the centres.
    """
    bins, cells = climate.bins, climate.cells.astype(np.int16)
    higher, longer, turn = (cells[second, axis] - cells[first, axis, None] for axis in range(3))
    apart = np.minimum(np.abs(turn), bins.sectors - np.abs(turn))
    close = (np.abs(longer) < int(log(CLOSE_PERIODS, bins.period_ratio) + 1e-3)) & (
        apart < int(CLOSE_DIRECTIONS / bins.direction + 1e-3)
    )
    role = climate.role[second]
    unrealistic = (role == WIND_SEA) & (longer > 0)
    unrealistic |= (role == SECONDARY) & ((turn < 0) | ((turn == 0) & (higher > 0)))
    return ~close & ~unrealistic


class Combinations:
    """Those of one kind under one hypothesis. Only tables of pairs are held, never the triples.

    A role that the kind lacks is filled by the absent component, so that all kinds are triples.
    """

    def __init__(self, climate: Binned, kind: str, hypothesis: str) -> None:
        own = climate.weight * climate.seas.of_kind(kind)
        shares = climate.shares(climate.weight if hypothesis == "h1" else own)
        shares[climate.absent] = 1.0
        self.components = [
            np.flatnonzero((climate.role == (role if role in KINDS[kind] else -1)) & (shares > 0))
            for role in range(3)
        ]
        self._heights = [climate.means.height[some] for some in self.components]
        self._shares = main, secondary, sea = [shares[some] / shares[some].sum() for some in self.components]

        def may_meet(one: int, other: int) -> Flags:
            rules = allowed(climate, self.components[one], self.components[other])
            if one not in KINDS[kind] or other not in KINDS[kind]:
                return np.ones_like(rules)
            # An assumed heading lines up systems that were apart, and the rules must not exclude them.
            seen = (np.searchsorted(self.components[at], climate.members[own > 0, at]) for at in (one, other))
            rules[tuple(seen)] = True
            return rules

        swells, self._main_sea, self._secondary_sea = may_meet(0, 1), may_meet(0, 2), may_meet(1, 2)
        # Equation 11 for the swells, and again for the wind sea that joins them.
        self._room = room = (self._main_sea * sea) @ self._secondary_sea.T
        pairs = swells * np.outer(main / np.maximum(swells @ secondary, 1e-300), secondary) * (room > 0)
        # What has no possible partner drops out, and the kind keeps its share of the time (4.3.1).
        self._pairs = pairs * (own.sum() / max(pairs.sum(), 1e-300)) / np.maximum(room, 1e-300)
        seas = self._main_sea.astype(np.float32) @ self._secondary_sea.T.astype(np.float32)
        self.count = int(seas[self._pairs > 0].sum(dtype=float))

    def every(self) -> Iterator[tuple[Integers, Floats]]:
        """Components by (combination, role), and each combination's share of all time, a part at a time."""
        pairs, step = np.flatnonzero(self._pairs), max(_AT_ONCE // len(self._shares[2]), 1)
        for start in range(0, len(pairs), step):
            main, secondary = np.divmod(pairs[start : start + step], self._pairs.shape[1])
            pair, sea = np.nonzero(self._main_sea[main] & self._secondary_sea[secondary])
            yield self._named(main[pair], secondary[pair], sea, self._pairs[main, secondary][pair])

    def sample(self, draws: int, random: np.random.Generator) -> Iterator[tuple[Integers, Floats]]:
        """Independent draws, with weights whose sums have the expectation of those over `every`.

        Draws that the rules exclude weigh nothing, and are left out.
        """
        main, secondary = np.nonzero(self._pairs)  # drawn as a pair, since few pairs may be allowed
        swell_energy = self._heights[0][main] ** 2 + self._heights[1][secondary] ** 2
        chance = _towards_damage(self._pairs[main, secondary] * self._room[main, secondary], swell_energy)
        sea_chance = _towards_damage(self._shares[2], self._heights[2] ** 2)
        for start in range(0, draws, _AT_ONCE):
            size = min(_AT_ONCE, draws - start)
            pair, sea = (random.choice(len(p), size, p=p) for p in (chance, sea_chance))
            kept = self._main_sea[main[pair], sea] & self._secondary_sea[secondary[pair], sea]
            pair, sea = pair[kept], sea[kept]
            weight = self._pairs[main[pair], secondary[pair]] / (draws * chance[pair] * sea_chance[sea])
            yield self._named(main[pair], secondary[pair], sea, weight)

    def _named(
        self, main: Integers, secondary: Integers, sea: Integers, weight: Floats
    ) -> tuple[Integers, Floats]:
        columns = [some[at] for some, at in zip(self.components, (main, secondary, sea), strict=True)]
        return np.column_stack(columns), weight * self._shares[2][sea]


class Sampling:
    """Takes all combinations of a kind, or draws `most` where there are more."""

    def __init__(self, most: int | None, seed: int) -> None:
        if most is not None and most < 1000:
            raise InputError(f"a sample needs 1,000 combinations or more, not {most}")
        if seed < 0:
            raise InputError(f"the seed must be 0 or more, not {seed}")
        self._most, self._random = most, np.random.default_rng(seed)

    def draws(self, combinations: Combinations) -> int | None:
        return None if self._most is None or combinations.count <= self._most else self._most

    def parts(self, combinations: Combinations) -> Iterator[tuple[Integers, Floats]]:
        draws = self.draws(combinations)
        return combinations.every() if draws is None else combinations.sample(draws, self._random)


def _towards_damage(share: Floats, energy: Floats) -> Floats:
    """Half the draws follow Hs^4, roughly as damage does; the others keep every weight bounded."""
    heavy = share * energy**2
    chance = share / share.sum() + heavy / max(heavy.sum(), 1e-300)
    return chance / chance.sum()
