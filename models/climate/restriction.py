"""The climate of a ship that avoids seas above a limit (Sagli 7.3)."""

from dataclasses import dataclass, replace
from math import log

import numpy as np
import pandas as pd

from analysis.constants import YEAR
from analysis.errors import InputError
from models.climate.heights import Heights, LognormalWeibull, Truncated, Weibull
from models.climate.joint import JointModel
from models.climate.sea_states import significant_height

KINDS = ("truncated", "rescaled", "reshaped")


@dataclass(frozen=True)
class Restriction:
    """Truncated, she never meets the limit. Otherwise she meets it once in `years`."""

    limit: float
    kind: str = KINDS[0]
    years: float | None = None

    def __post_init__(self) -> None:
        if self.kind not in KINDS:
            raise InputError(f"unknown restriction '{self.kind}'; choose from {', '.join(KINDS)}")
        if not 0 < self.limit < np.inf:
            raise InputError(f"the limit of Hs must be above 0 m, not {self.limit:g}")
        if self.needs_model and not (self.years or 0) > 0:
            raise InputError(f"a {self.kind} climate meets its limit once in the years; give --years above 0")

    @classmethod
    def of(cls, limit: float | None, kind: str | None, years: float | None) -> "Restriction | None":
        if limit is None and kind is not None:
            raise InputError("a restriction needs its limit; give --limit-hs too")
        return None if limit is None else cls(limit, kind or KINDS[0], years)

    @property
    def needs_model(self) -> bool:
        return self.kind != KINDS[0]

    def on_states(self, states: pd.DataFrame) -> pd.DataFrame:
        """Truncated; a class of a diagram stays or goes by its middle."""
        kept = states[significant_height(states) <= self.limit]
        if not kept["weight"].sum() > 0:
            raise InputError(f"no sea state is as low as {self.limit:g} m; raise the limit")
        return kept.assign(weight=kept["weight"] / kept["weight"].sum())

    def on_model(self, model: JointModel, duration: float) -> JointModel:
        own = model.heights
        assert not isinstance(own, Truncated)
        if own.normal(np.array(self.limit)) < -2:
            raise InputError(f"hardly any sea state is as low as {self.limit:g} m; raise the limit")
        heights = self._changed(own, duration) if self.needs_model else Truncated(own, self.limit)
        return replace(model, heights=heights, table=None)

    def _changed(self, own: Weibull | LognormalWeibull, duration: float) -> Heights:
        tail = own if isinstance(own, Weibull) else own.tail
        rarity = log(max((self.years or 0) * YEAR / duration, 3))  # ln(D Ns)
        highest = tail.location + tail.scale * rarity ** (1 / tail.shape)
        lowest = tail.location + tail.scale * (self.kind == "reshaped")
        lowest = max(lowest, getattr(own, "shift_height", 0.0))
        if not lowest < self.limit < highest:
            raise InputError(
                f"a {self.kind} climate needs a limit between {lowest:.2f} m and its own {self.years:g}-year "
                f"Hs, {highest:.2f} m; a truncated one takes any"
            )
        reach = self.limit - tail.location
        if self.kind == "rescaled":
            tail = replace(tail, scale=reach / rarity ** (1 / tail.shape))  # 7.4
        else:
            tail = replace(tail, shape=log(rarity) / log(reach / tail.scale))  # 7.6
        if isinstance(own, Weibull):
            return tail
        at_shift = float(tail.normal(np.array(own.shift_height)))
        deviation = (log(own.shift_height) - own.log_mean) / at_shift  # 7.8
        if not 0 < deviation < 3:
            raise InputError(f"this climate's body cannot be joined to a {self.kind} tail; truncate it")
        return replace(own, shape=tail.shape, scale=tail.scale, log_deviation=deviation)
