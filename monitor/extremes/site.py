"""A climate as extremes need it: its sea states, how long each lasts, and a joint model of it."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from analysis.constants import YEAR
from analysis.errors import InputError
from models.climate.fitting import MARGINALS, Fit, Sample, fit_joint_model, sample_of
from models.climate.joint import JointModel, named_climate
from models.climate.restriction import Restriction
from models.climate.timeline import nanoseconds
from monitor.formats.climate_source import ClimateSource

HOUR = 3600.0


class Site:
    def __init__(
        self,
        source: ClimateSource,
        marginal: str | None = None,
        hours: float | None = None,
        reach_hours: float = 3.0,
        restriction: Restriction | None = None,
    ) -> None:
        self.restriction = restriction
        source.require()
        self.source, self._marginal, self._hours, self._reach = source, marginal, hours, reach_hours
        self.built_in = named_climate(source.name) if source.kind == "climate" else None
        if self.built_in and marginal:
            raise InputError(f"{source}: a built-in climate is not fitted; leave out the marginal")
        if hours is not None and not 0.1 <= hours <= 240:
            raise InputError(f"a sea state's duration must be from 0.1 to 240 hours, not {hours:g}")

    @cached_property
    def states(self) -> pd.DataFrame:
        """Without any restriction."""
        if self.built_in and self.built_in.table is None:
            return self.built_in.classes()
        return self.source.sea_states(self._reach, timed=True)

    @cached_property
    def step(self) -> float | None:
        """The usual seconds between a hindcast's records; None for any other climate."""
        if self.built_in or "time" not in self.states:
            return None
        steps = np.diff(nanoseconds(self.states)) / 1e9
        return float(np.median(steps)) if len(steps) else 3 * HOUR

    @property
    def duration(self) -> float:
        """Of a sea state, in seconds."""
        return self._hours * HOUR if self._hours else self.step or 3 * HOUR

    @property
    def record_years(self) -> float | None:
        """Without its gaps."""
        return None if self.step is None else len(self.states) * self.step / YEAR

    @cached_property
    def sample(self) -> tuple[Sample, pd.DataFrame]:
        return sample_of(self.states, self.step is not None)

    @cached_property
    def fit(self) -> Fit | None:
        if self.built_in:
            return None
        sample = self.sample[0]
        with self.blamed():
            return fit_joint_model(sample, self._marginal or MARGINALS[0])

    @cached_property
    def joint(self) -> JointModel:
        model = self.fit.model if self.fit else self.built_in
        assert model is not None
        with self.blamed():
            return self.restriction.on_model(model, self.duration) if self.restriction else model

    @property
    def is_model(self) -> bool:
        """Whether its sea states can only be those of `joint`."""
        is_formula = self.built_in is not None and self.built_in.table is None
        return is_formula or (self.restriction is not None and self.restriction.needs_model)

    def met(self, fitted: bool) -> pd.DataFrame:
        """The sea states that the vessel meets."""
        if fitted or self.is_model:
            return self.joint.classes()
        with self.blamed():
            return self.restriction.on_states(self.states) if self.restriction else self.states

    def settings(self) -> dict[str, Any]:
        own = self.restriction
        return {
            "duration_hours": self.duration / HOUR,
            "limit_hs": own and own.limit,
            "restriction": own and own.kind,
        }

    @contextmanager
    def blamed(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            raise InputError(f"{self.source}: {error}") from None

    def diagnostics(self) -> dict[str, Any] | None:
        """The data beside the fitted model, as JSON."""
        if (fit := self.fit) is None:
            return None
        periods = fit.model.periods
        return {
            "sea_states": len(self.sample[0].height),
            "years": self.record_years,
            "hs": {"normal": fit.normal, "data": fit.quantile, "model": fit.model.height(fit.normal)},
            "period": {
                "hs": fit.class_height,
                "median": np.exp(fit.log_mean),
                "model_median": np.exp(periods.log_mean(fit.class_height)),
                "log_deviation": fit.log_deviation,
                "model_log_deviation": periods.log_deviation(fit.class_height),
            },
        }

    def data_warnings(self) -> list[str]:
        made_up = not self.built_in and "simulated" in self.states and self.states["simulated"].any()
        return ["These wave data are simulated, and say nothing about a real site."] if made_up else []

    def fit_warnings(self, years: float) -> list[str]:
        if (fit := self.fit) is None:
            return []
        found, covered = [], self.record_years
        if covered is not None and covered < max(years / 10, 0.95):
            found.append(
                f"The model rests on {covered:.2g} years of data, too few for a sure {years:g}-year value."
            )
        off = np.abs(fit.model.height(fit.normal) / fit.quantile - 1)[fit.normal > 1]
        if off.max(initial=0) > 0.1:
            found.append(f"The fitted Hs is up to {off.max():.0%} off in high seas; look at the fit's plots.")
        return found


def as_json(value: Any) -> Any:
    """With lists and plain numbers for NumPy's."""
    if isinstance(value, dict):
        return {key: as_json(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [as_json(item) for item in value]
    return value.tolist() if hasattr(value, "tolist") else value
