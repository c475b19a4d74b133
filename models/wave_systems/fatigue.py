"""Long-term fatigue over a climate of wave systems, and over each step on the way from the records."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from analysis.arrays import Floats
from analysis.constants import YEAR
from analysis.fatigue.sn import SNCurve
from analysis.waves.sea_table import FREQUENCIES, HEADINGS
from models.design.cases import all_cases
from models.design.highest_seas import HighestSeas
from models.design.offloading import offloading_damage
from models.design.study import Progress, Study, silently, stage
from models.design.vessel_model import VesselModel
from models.design.wetted import Wetting
from models.loads.transfer import hot_spot_transfer
from models.wave_systems._wetted import MOMENTS
from models.wave_systems.climate import SiteClimate
from models.wave_systems.frames import Frame, fixed_headings, frames
from models.wave_systems.joint import HYPOTHESES, Combinations, Sampling
from models.wave_systems.matching import matched
from models.wave_systems.responses import Addition, Damage, HotSpot
from models.wave_systems.seas import KINDS, Systems

STEPS = ("records", "assembled", "bin_centres", "bin_means", "binned", *HYPOTHESES)
# Each step over the one that it starts from, so that no effect hides another.
EFFECTS = {
    "assembly": ("assembled", "records"),
    "bin_centres": ("bin_centres", "assembled"),
    "bin_means": ("bin_means", "assembled"),
    "binning": ("binned", "assembled"),
    "h1": ("h1", "binned"),
    "h2": ("h2", "binned"),
}
_RECORDS_AT_ONCE = 4096
_SPECTRA_AT_ONCE = 512  # records
_NOTABLE = 0.95  # of the damage


def fatigue(
    model: VesselModel,
    site: SiteClimate,
    hot_spots: Sequence[str],
    curve: SNCurve | None,
    addition: Addition,
    sampling: Sampling,
    progress: Progress = silently,
) -> dict[str, dict[str, Any]]:
    """By hot spot. `curve` replaces every hot spot's own; thicknesses still count."""
    study = Study(model, site.states, curve)
    curves, cases = study.curves, all_cases(model, site.states)
    damage, variance = np.zeros((2, len(hot_spots), len(STEPS), len(KINDS)))
    by_record = np.zeros((len(hot_spots), len(site.weight)))
    count = np.count_nonzero(model.occurrence) * max(len(fixed_headings(model.vessel)), 1)
    for done, frame in enumerate(frames(model, site, cases)):
        show, placed = stage(progress, done / count, (done + 1) / count), []
        raos = model.conditions[frame.condition].raos.on_grid(FREQUENCIES, HEADINGS)
        kinds = np.array([frame.climate.seas.of_kind(kind) for kind in KINDS]) * frame.climate.weight
        for index, name in enumerate(hot_spots):
            spot = HotSpot(hot_spot_transfer(model.vessel, raos, name, frame.condition), model.vessel.waves)
            rates, in_bins = over_records(spot, frame, curves[name], addition)
            damage[index, : len(rates)] += YEAR * frame.share * rates @ kinds.T
            by_record[index] += frame.share * np.bincount(
                frame.rows, rates[0] * frame.climate.weight, len(site.weight)
            )
            placed.append(in_bins)
            show(0.5 * (index + 1) / len(hot_spots))
        work = [(hypothesis, kind) for hypothesis in HYPOTHESES for kind in frame.climate.kinds()]
        for index, (hypothesis, kind) in enumerate(work):
            own = stage(stage(show, 0.5, 1), index / len(work), (index + 1) / len(work))
            mean, uncertain = over_combinations(
                placed, Combinations(frame.climate, kind, hypothesis), sampling, own
            )
            at = slice(None), STEPS.index(hypothesis), list(KINDS).index(kind)
            damage[at] += YEAR * frame.share * mean
            variance[at] += (YEAR * frame.share) ** 2 * uncertain
    wetting = Wetting(study)
    for part, statistics, short in study.spectral(cases):
        wetting.add(cases.take(part), statistics, short)
    seas = site.binned.seas
    highest = HighestSeas(
        np.linalg.norm(seas.height, axis=1), site.weight, {kind: seas.of_kind(kind) for kind in KINDS}
    )
    progress(1.0)
    return {
        name: _result(damage[at], variance[at], offloading_damage(model.vessel, name, curves[name]))
        | {"wetting_share": wetting.shares()[name], "damage_shares": highest.shares(by_record[at])}
        for at, name in enumerate(hot_spots)
    }


def independence_warnings(hot_spots: dict[str, dict[str, Any]]) -> list[str]:
    """Systems that come together in storms lose damage when they are taken as independent."""
    warnings = []
    for hypothesis in HYPOTHESES:
        factors = {name: spot["effects"][hypothesis] or 1.0 for name, spot in hot_spots.items()}
        if factors[least := min(factors, key=factors.__getitem__)] < _NOTABLE:
            warnings.append(
                f"{hypothesis.upper()} loses {1 - factors[least]:.0%} of the damage at {least}: these wave "
                "systems are not independent. Design with the damage over the records."
            )
    return warnings


def over_records(spot: HotSpot, frame: Frame, curve: SNCurve, addition: Addition) -> tuple[Floats, Damage]:
    """Damage rates by (step, record) up to the step "binned", and that step's components."""
    climate = frame.climate
    assembled, own = _as_they_are(spot, climate.seas, frame.heading, curve, addition)
    given = assembled.copy()
    if (
        rows := np.count_nonzero(frame.given.height, axis=1) > np.count_nonzero(climate.seas.height, axis=1)
    ).any():
        given[rows] = _as_they_are(spot, frame.given.take(rows), frame.heading, curve, addition)[0]
    centres, means = (
        spot.stresses(values, frame.heading, addition.needs_spectra)
        for values in (climate.centres, climate.means)
    )
    steps = [
        Damage(stresses, curve, addition)
        for stresses in (centres, means, matched(climate, own, means, curve))
    ]
    return np.array([given, assembled, *(step.rate(climate.members) for step in steps)]), steps[-1]


def over_combinations(
    placed: Sequence[Damage], combinations: Combinations, sampling: Sampling, progress: Progress = silently
) -> tuple[Floats, Floats]:
    """Each hot spot's damage per second of all time (6.1, step 7), and its variance from sampling."""
    total, squares = np.zeros((2, len(placed)))
    draws, done = sampling.draws(combinations), 0
    for rows, share in sampling.parts(combinations):
        for index, spot in enumerate(placed):
            part = share * spot.rate(rows)
            total[index] += part.sum()
            squares[index] += part @ part
        done += len(rows)
        progress(done / (draws or combinations.count))
    return total, np.zeros_like(total) if draws is None else np.maximum(squares - total**2 / draws, 0)


def _as_they_are(
    spot: HotSpot, seas: Systems, heading: float, curve: SNCurve, addition: Addition
) -> tuple[Floats, Floats]:
    """Each sea state's damage rate, and the terms of its three systems' moments."""
    parts, step = [], _SPECTRA_AT_ONCE if addition.needs_spectra else _RECORDS_AT_ONCE
    for start in range(0, len(seas), step):
        stresses = spot.stresses(
            seas.take(slice(start, start + step)).listed(), heading, addition.needs_spectra
        )
        rows = np.arange(len(stresses.head)).reshape(-1, 3)
        rates = Damage(stresses, curve, addition, np.repeat(stresses.gains_in(rows), 3)).rate(rows)
        parts.append((rates, stresses.terms[:, :MOMENTS][rows]))
    rates, terms = map(np.concatenate, zip(*parts, strict=True))
    return rates, terms


def _result(damage: Floats, variance: Floats, offloading: float) -> dict[str, Any]:
    total = dict(zip(STEPS, damage.sum(axis=1).tolist(), strict=True))
    errors = dict(zip(STEPS, np.sqrt(variance.sum(axis=1)).tolist(), strict=True))

    def over(numerator: float, denominator: float) -> float | None:
        return numerator / denominator if denominator > 0 else None

    return {
        "wave_damage_per_year": total,
        "effects": {name: over(total[step], total[before]) for name, (step, before) in EFFECTS.items()},
        "sampling_error": {step: over(errors[step], total[step]) for step in HYPOTHESES},
        "offloading_damage_per_year": offloading,
        "life_years": {step: over(1.0, total[step] + offloading) for step in ("records", *HYPOTHESES)},
        "kinds": {
            kind: dict(zip(STEPS, own.tolist(), strict=True))
            for kind, own in zip(KINDS, damage.T, strict=True)
        },
    }
