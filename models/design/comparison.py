"""Every spectral method beside time-domain rainflow, on the very same cases, and which to trust."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from analysis.arrays import Floats, ratio
from analysis.fatigue.choices import DEFAULT_METHODS, Estimate, Formula, SpectralMethod, Split, Variant
from analysis.fatigue.shapes import SHAPES, SLOPES
from analysis.fatigue.sn import SNCurve
from models.climate.sea_states import merged, significant_height
from models.design.cases import Cases, all_cases, with_waves
from models.design.highest_seas import ALL, HIGHEST, DamageShares, HighestSeas
from models.design.sampling import Sample, draw_sample
from models.design.stress_spectra import StressSpectra
from models.design.study import Progress, Study, silently, stage, without_sensors
from models.design.time_domain import picking_variance, wave_variance
from models.design.traces import THREE_HOURS, Simulation
from models.design.vessel_model import VesselModel
from models.design.wetted import Wetting, wetted

TRUSTED = (0.95, 1.10)  # of counted damage, with two standard errors to spare; too little is the worse fault
TIME, MERGED_SEA = "time", "merged-sea"
_FEWEST_FOR_SHARES = 100  # sampled traces of a kind of sea; fewer may miss its highest tenth altogether


@dataclass(frozen=True)
class Outcome:
    """Of one method at one hot spot, from waves alone."""

    damage_per_year: float
    over_rainflow: float
    sampling_error: float  # one standard error of that ratio
    trusted: bool
    by_systems: dict[str, float]  # that ratio, by the wave systems that are present


@dataclass(frozen=True)
class SpotComparison:
    damage_per_year: float  # counted, from waves alone
    by_systems: dict[str, float]
    wetting_share: float
    trust: str  # the nearest of the trusted methods, or TIME
    methods: dict[str, Outcome]
    damage_shares: DamageShares = field(default_factory=dict)  # of counted damage, in the highest seas


@dataclass(frozen=True)
class Comparison:
    sea_states: int
    cases: int
    simulations: int
    time_shares: dict[str, float]  # by the wave systems that are present
    options: dict[str, str]  # of hullwatch design, for each method
    trust: str  # the method that is trusted at most hot spots, or TIME
    hot_spots: dict[str, SpotComparison]

    @classmethod
    def from_json(cls, saved: dict[str, Any]) -> "Comparison":
        def spot(own: dict[str, Any]) -> SpotComparison:
            methods: Any = {key: Outcome(**outcome) for key, outcome in own["methods"].items()}
            return SpotComparison(**own | {"methods": methods})

        spots: Any = {name: spot(own) for name, own in saved["hot_spots"].items()}
        return cls(**saved | {"hot_spots": spots})

    @property
    def methods(self) -> list[str]:
        return list(next(iter(self.hot_spots.values())).methods) if self.hot_spots else []

    def trusted_at(self, method: str) -> list[str]:
        return [name for name, spot in self.hot_spots.items() if spot.methods[method].trusted]

    def verdict(self) -> list[str]:
        """In sentences."""
        wet = wetted({name: spot.wetting_share for name, spot in self.hot_spots.items()})
        good = [] if self.trust == TIME else self.trusted_at(self.trust)
        rest = {name: s.trust for name, s in self.hot_spots.items() if name not in good and name not in wet}
        lines = []
        if good:
            ratios = [self.hot_spots[name].methods[self.trust].over_rainflow for name in good]
            lines.append(
                f"Trust {self.trust} ({self.options[self.trust]}) at {', '.join(good)}: it gives "
                f"{min(ratios):.2f} to {max(ratios):.2f} of the counted damage."
            )
        if others := [f"{method} at {name}" for name, method in rest.items() if method != TIME]:
            lines.append(f"Trust {', '.join(others)}.")
        if wet:
            lines.append(f"Trust only the time domain at {', '.join(wet)}: wet by turns, so not Gaussian.")
        if none := [name for name, method in rest.items() if method == TIME]:
            lines.append(f"Trust only the time domain at {', '.join(none)}: no method is surely near it.")
        return lines


def compare_methods(
    model: VesselModel,
    climate: pd.DataFrame,
    curve: SNCurve | None = None,
    progress: Progress = silently,
    *,
    simulation: Simulation = THREE_HOURS,
    simulations: int | None = None,
    seed: int = 0,
) -> Comparison:
    study = Study(without_sensors(model), with_waves(climate), curve)
    every, methods = all_cases(study.model, study.climate), methods_for(list(study.curves.values()))
    sample = draw_sample(study, every, simulations, seed, stage(progress, 0, 0.1))
    cases, spectra, wetting = sample.cases, StressSpectra(study), Wetting(study)
    found = np.empty((len(methods), len(cases), len(study.curves)))
    for at, statistics, short in study.spectral(cases):
        wetting.add(cases.take(at), statistics, short)
        found[:, at] = spectra.damage_rates(list(methods.values()), cases.take(at), short)
        progress(0.1 + 0.2 * at.stop / len(cases))
    rates = dict(zip(methods, found, strict=True))
    counted = _counted(study, cases, np.arange(len(cases)), simulation, seed, stage(progress, 0.3, 0.65))
    present = _systems_present(study)
    if len(several := np.flatnonzero(np.char.count(present[cases.row], "+"))):
        as_one = Study(study.model, merged(study.climate.iloc[cases.row[several]], study.vessel.waves), curve)
        own = replace(cases.take(several), row=np.arange(len(several)))
        rates[MERGED_SEA] = counted.copy()
        rates[MERGED_SEA][several] = _counted(
            as_one, own, several, simulation, seed, stage(progress, 0.65, 1)
        )
    from_waves = wave_variance(study, sample, counted, simulation, seed, None)
    weight, shares = cases.weight, wetting.shares()
    total, kinds = weight @ counted, {str(k): present[cases.row] == k for k in np.unique(present[cases.row])}
    # As in the time-domain design: the sample's narrow-band damage is known to be off by this much.
    per_year = ratio(sample.damage, weight @ rates[Formula.NARROW_BAND])
    outcomes: list[dict[str, Outcome]] = [{} for _ in study.curves]
    for key, rate in rates.items():
        over = ratio(weight @ rate, total)
        variance = picking_variance(sample, counted, rate) + from_waves * (2 if key == MERGED_SEA else 1)
        error = over * np.sqrt(variance) / np.maximum(total, 1e-300)
        near = (over - 2 * error >= TRUSTED[0]) & (over + 2 * error <= TRUSTED[1]) & (total > 0)
        parts = {kind: ratio(weight[of] @ rate[of], weight[of] @ counted[of]) for kind, of in kinds.items()}
        for spot, name in enumerate(study.curves):
            outcomes[spot][key] = Outcome(
                float(per_year[spot] * (weight @ rate[:, spot])),
                float(over[spot]),
                float(error[spot]),
                bool(near[spot]) and key in methods and name not in wetted(shares),
                {kind: float(part[spot]) for kind, part in parts.items()},
            )
    in_highest = _damage_shares(study, sample, counted, present)
    spots = {
        name: SpotComparison(
            float(per_year[spot] * total[spot]),
            {kind: float(per_year[spot] * (weight[of] @ counted[of, spot])) for kind, of in kinds.items()},
            shares[name],
            _most_trusted([outcomes[spot]]),
            outcomes[spot],
            in_highest[spot],
        )
        for spot, name in enumerate(study.curves)
    }
    progress(1.0)
    time = {str(kind): float(study.climate["weight"][present == kind].sum()) for kind in np.unique(present)}
    options = {key: _options(method) for key, method in methods.items()}
    return Comparison(
        len(study.climate), len(every), len(cases), time, options, _most_trusted(outcomes), spots
    )


def methods_for(curves: list[SNCurve]) -> dict[str, SpectralMethod]:
    """All that these curves allow, and that differ on them."""
    fitted = all(SLOPES[0] <= m <= SLOPES[1] for curve in curves for _, _, m, _ in curve.segments)
    methods = {name.value: SpectralMethod(name) for name in Formula if fitted or name not in SHAPES}
    for variant in Variant:
        methods[variant.value] = plain = replace(DEFAULT_METHODS["ica"], variant=variant)
        for estimate in list(Estimate)[1:] if any(curve.m2 for curve in curves) else ():
            methods[f"{variant}-{estimate}"] = replace(plain, estimate=estimate)
        for split in (Split.RESPONSE_SYSTEMS, Split.BODY_AND_TAIL):
            methods[f"{variant}-{split}"] = replace(plain, split=split)
    return methods


def _options(method: SpectralMethod) -> str:
    name = "ica" if method.variant else "spectral"
    usual = SpectralMethod(Formula.JIAO_MOAN).settings() | DEFAULT_METHODS[name].settings()
    changed = [f"--{key} {value}" for key, value in method.settings().items() if value != usual[key]]
    return " ".join([f"--method {name}", *changed])


def _counted(
    study: Study, cases: Cases, draws: Any, simulation: Simulation, seed: int, progress: Progress
) -> Floats:
    counted = np.empty((len(cases), len(study.curves)))
    for batch in study.simulated(cases, draws, simulation, seed):
        counted[batch.at] = batch.statistics.damage_rate
        progress(batch.at.stop / len(cases))
    return counted


def _damage_shares(study: Study, sample: Sample, counted: Floats, present: Any) -> list[DamageShares]:
    """By hot spot."""
    cases, climate = sample.cases, study.climate
    kinds = {str(kind): present == kind for kind in np.unique(present[cases.row])}
    highest = HighestSeas(significant_height(climate), climate["weight"].to_numpy(), kinds)
    traces = {ALL: len(cases)} | {kind: of[cases.row].sum() for kind, of in kinds.items()}
    unknown: DamageShares = {
        kind: dict.fromkeys(HIGHEST)
        for kind, count in traces.items()
        if count < _FEWEST_FOR_SHARES and (sample.chance < 1).any()
    }
    return [
        highest.shares(np.bincount(cases.row, cases.weight * own, len(present)).astype(float)) | unknown
        for own in counted.T
    ]


def _systems_present(study: Study) -> Any:
    """For each sea state, such as sea+swell."""
    names = [np.where(system.significant_height > 0, system.name, "") for system in study.systems]
    rows = zip(*names, strict=True) if names else [()] * len(study.climate)
    return np.array(["+".join(filter(None, row)) or "calm" for row in rows])


def _most_trusted(spots: list[dict[str, Outcome]]) -> str:
    """At most of these hot spots; of several, the one whose worst miss is least. Too little counts double.

    ICA as it comes goes before its variations, of which one will often be nearer by luck.
    """

    def rank(method: str) -> tuple[int, bool, float]:
        ratios = [spot[method].over_rainflow for spot in spots if spot[method].trusted]
        varied = method not in (*Formula, *Variant)
        return -len(ratios), varied, max(max(over - 1, 2 * (1 - over)) for over in ratios)

    trusted = dict.fromkeys(key for spot in spots for key, outcome in spot.items() if outcome.trusted)
    return min(trusted, key=rank, default=TIME)
