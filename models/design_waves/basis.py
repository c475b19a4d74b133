"""Where a design wave's target and sea come from: a climate, or one sea state."""

from dataclasses import dataclass, field
from typing import Protocol

import pandas as pd

from analysis.errors import InputError
from models.design.vessel_model import VesselModel
from models.design_waves.seaway import Seaway, design_seaway
from models.extremes.long_term import AS_DESIGNED, LongTermResponse, Operation, long_term_response


class Basis(Protocol):
    def extreme(self, response: str) -> float:
        """The response's own extreme amplitude."""

    def seaway(self, response: str, level: float) -> Seaway:
        """The sea in which the response most likely reaches this amplitude."""

    def return_period(self, response: str, level: float) -> float | None:
        """In years, if there is a climate."""


@dataclass(frozen=True, eq=False)
class InSeaState:
    """Extremes are the most probable maxima in `duration` s."""

    sea: Seaway
    duration: float

    def extreme(self, response: str) -> float:
        moments = self.sea.moments(response)
        return 0.0 if moments is None else moments.maxima().most_probable(self.duration)

    def seaway(self, response: str, level: float) -> Seaway:
        return self.sea

    def return_period(self, response: str, level: float) -> None:
        return None


@dataclass(frozen=True, eq=False)
class InClimate:
    """Extremes have a return period of `years`, unless a `probability` for each peak is given."""

    model: VesselModel
    climate: pd.DataFrame
    years: float = 100.0
    probability: float | None = None
    operation: Operation = AS_DESIGNED
    _known: dict[str, LongTermResponse] = field(default_factory=dict, repr=False)

    def extreme(self, response: str) -> float:
        distribution = self._long_term(response).distribution
        if self.probability is None:
            return distribution.value(self.years)
        return distribution.value_at_probability(self.probability)

    def seaway(self, response: str, level: float) -> Seaway:
        if not level > 0:
            raise InputError(f"this climate gives no {response} at these headings; choose others")
        return design_seaway(self.model, self._long_term(response), level)

    def return_period(self, response: str, level: float) -> float:
        return self._long_term(response).distribution.return_period(level)

    def _long_term(self, response: str) -> LongTermResponse:
        if response not in self._known:
            self._known[response] = long_term_response(self.model, self.climate, response, self.operation)
        return self._known[response]
