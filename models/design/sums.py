"""Adding cases up to a design, in memory that does not grow with their number."""

from collections import defaultdict
from collections.abc import Mapping

import numpy as np

from analysis.arrays import Floats
from analysis.constants import YEAR
from analysis.signals.distribution import EXCEEDANCE, Distribution
from models.climate.sea_states import dominant_system, significant_height
from models.design.cases import Cases
from models.design.offloading import offloading_damage
from models.design.result import Breakdown, Design, ResponseDesign
from models.design.study import Study
from models.design.traces import LOADS, Statistics
from models.heading.equilibrium import relative_heading

_SECTOR = 15  # degrees


class Sums:
    def __init__(self, study: Study) -> None:
        self._study, size = study, study.spots.start + len(study.curves)
        self._height = significant_height(study.climate)
        self._period, self._direction = dominant_system(study.climate, study.vessel.waves)
        self.load, self.damage = np.zeros((2, size))  # per year
        self._deviations, self._periods = ([Distribution() for _ in range(size)] for _ in range(2))
        self._parts: dict[str, dict] = defaultdict(lambda: defaultdict(lambda: np.zeros(size)))

    def add(self, cases: Cases, statistics: Statistics, system_shares: Mapping[str, Floats]) -> None:
        damage = YEAR * cases.weight[:, None] * statistics.damage_rate
        self.load += YEAR * cases.weight @ statistics.load_rate
        self.damage += damage.sum(axis=0)
        for column, (deviations, periods) in enumerate(zip(self._deviations, self._periods, strict=True)):
            deviations.add(statistics.deviation[:, column], cases.weight)
            periods.add(statistics.period[:, column], cases.weight)
        for group, classes in self._classes(cases).items():
            for label in _labels(classes):
                self._parts[group][label] += damage[classes == label].sum(axis=0)
        for name, share in system_shares.items():
            self._parts["wave_system"][name] += (damage * share).sum(axis=0)
        if statistics.load_shares is not None:
            for name, share in zip(LOADS, statistics.load_shares.transpose(2, 0, 1), strict=True):
                self._parts["load"][name] += (damage * share).sum(axis=0)

    def scale(self, on_load: Floats, on_damage: Floats) -> None:
        self.load *= on_load
        self.damage *= on_damage
        for parts in self._parts.values():
            for part in parts.values():
                part *= on_damage

    def design(self, method: str, cases: Cases, ranges: list[tuple[list[float], list[float]]]) -> Design:
        """Of all these cases. `ranges` holds each response's, and the cycles a year that exceed them."""
        time = {
            group: {label: cases.weight[classes == label].sum() for label in _labels(classes)}
            for group, classes in self._classes(cases).items()
        }
        study, heights = self._study, Distribution()
        heights.add(self._height, study.climate["weight"].to_numpy())
        responses = [
            ResponseDesign(float(load), deviations.levels(), periods.levels(), *own)
            for load, deviations, periods, own in zip(
                self.load, self._deviations, self._periods, ranges, strict=True
            )
        ]
        columns = {name: column for column, name in enumerate(study.curves, study.spots.start)}
        offloading = {name: offloading_damage(study.vessel, name, c) for name, c in study.curves.items()}
        return Design(
            method,
            len(study.climate),
            len(cases),
            {name: float(self.damage[column]) + offloading[name] for name, column in columns.items()},
            offloading,
            {name: self._labelled(self._parts, column) for name, column in columns.items()},
            self._labelled(time, ()),
            EXCEEDANCE.tolist(),
            heights.levels(),
            dict(zip(study.model.channels, responses, strict=False)),
            dict(zip(study.curves, responses[study.spots], strict=True)),
        )

    def _classes(self, cases: Cases) -> dict[str, Floats]:
        """Period and heading are those of the highest wave system."""
        own = relative_heading(self._direction[cases.row], cases.heading)
        heading = np.where(np.isnan(cases.assumed), own, cases.assumed)
        return {
            "wave_height": np.floor(self._height[cases.row] + 1e-9),
            "period": np.floor(self._period[cases.row] + 1e-9),
            "heading": np.rint(heading / _SECTOR) * _SECTOR % 360,
            "loading_condition": cases.condition.astype(float),
        }

    def _labelled(self, groups: dict[str, dict], column: int | tuple[()]) -> Breakdown:
        conditions = list(self._study.model.conditions)

        def label(group: str, key: int | str) -> str:
            if isinstance(key, str) or group == "heading":
                return str(key)
            return conditions[key] if group == "loading_condition" else f"{key}-{key + 1}"

        return {
            group: {
                label(group, key): float(np.asarray(parts[key])[column])
                for key in (parts if group in ("load", "wave_system") else sorted(parts))
            }
            for group, parts in groups.items()
        }


def _labels(classes: Floats) -> list[int]:
    return np.unique(classes[np.isfinite(classes)]).astype(int).tolist()
