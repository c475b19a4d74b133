"""Load cases for several responses, with their load combination factors, as plain values."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from analysis.constants import GRAVITY
from models.design_waves.basis import Basis
from models.design_waves.load_case import LoadCase, WaveChoice, load_case
from models.extremes.responses import WAVE, require_wet, response_names, response_rao
from models.rao.raos import Raos
from models.vessel.vessel import Vessel

BREAKING = 1 / 7  # height over length
_AROUND = np.arange(-240, 241) / 4  # s from the design instant
_NIL = 1e-5  # of the largest RAO, per m of the extreme crest


def full_names(vessel: Vessel, raos: Raos, names: Sequence[str]) -> list[str]:
    """Each once. Unknown ones are refused."""
    return list(dict.fromkeys(response_rao(vessel, raos, name).name for name in names))


def usual_responses(vessel: Vessel, raos: Raos) -> list[str]:
    """The wave, the bending moments that the RAOs hold, and the motions that gravity restores."""
    held = [name for name, section in vessel.sections.items() if raos.has_section(section.x)]
    moments = [name for name in response_names(vessel) if "-bending:" in name]
    return [WAVE, *(name for name in moments if name.partition(":")[2] in held), "heave", "roll", "pitch"]


def load_cases(
    basis: Basis, responses: Sequence[str], signs: Sequence[int], choice: WaveChoice, target: float | None
) -> list[LoadCase]:
    """`target` is an amplitude in place of the extreme."""
    cases = []
    for response in responses:
        level = basis.extreme(response) if target is None else target
        seaway = basis.seaway(response, level)
        require_wet(seaway.rao(response), seaway.condition)
        cases += [load_case(seaway, response, sign * level, choice) for sign in signs]
    return cases


def described(
    cases: Sequence[LoadCase], basis: Basis, others: Sequence[str], progress: Callable[[float], None]
) -> list[dict[str, Any]]:
    names, extremes = list(dict.fromkeys([*(case.governing for case in cases), *others])), {}
    for name in names:
        extremes[name] = basis.extreme(name)
        progress(len(extremes) / len(names))
    return [_described(case, basis, extremes) for case in cases]


def curves(case: LoadCase) -> dict[str, list[float]]:
    """To draw: the wave and the response in time, and the surface along the centreline at the instant."""
    along = np.linspace(-0.25, 1.25, 121) * case.seaway.vessel.require_hull().length
    return {
        "time": _AROUND.tolist(),
        "wave": case.wave.elevation(_AROUND).tolist(),
        "response": case.response(case.governing, _AROUND).tolist(),
        "x": along.tolist(),
        "surface": [float(case.wave.elevation(0, x - case.raos.reference[0])) for x in along],
    }


def _described(case: LoadCase, basis: Basis, extremes: dict[str, float]) -> dict[str, Any]:
    sea, rao, wave = case.seaway, case.rao(case.governing), _wave(case)
    years, warnings = basis.return_period(case.governing, abs(case.target)), []
    if wave["steepness"] > BREAKING:
        warnings.append(
            f"the wave's steepness is 1/{1 / wave['steepness']:.1f}, and waves break at 1/7; "
            "choose another kind, heading or period"
        )
    if wet := [name for name in extremes if sea.rao(name).depth is not None]:
        warnings.append(
            f"the sea's pressure is part of {', '.join(wet)}, and is taken as if it never fell dry"
        )
    return {
        "name": f"{case.governing} {'max' if case.target > 0 else 'min'}",
        "response": case.governing,
        "unit": rao.unit,
        "target": case.target,
        "return_period_years": years if years is not None and np.isfinite(years) else None,
        "condition": sea.condition,
        "draft": case.raos.draft,
        "trim": case.raos.trim,
        "still_water_moment": sea.vessel.loading_conditions[sea.condition].still_water_moment,
        "roll_damping": sea.raos.roll_damping,
        "reference": {"x": case.raos.reference[0], "y": 0.0, "z": case.raos.reference[1]},
        "sea_state": {
            "hs": sea.significant_height,
            "tp": sea.peak_period,
            "relative_heading": sea.relative_heading,
            "contribution": sea.contribution,
        },
        "wave": wave,
        "responses": {name: _combined(case, name, extreme, extremes) for name, extreme in extremes.items()},
        "inertia": case.inertia(),
        "warnings": warnings,
    }


def _combined(case: LoadCase, name: str, extreme: float, extremes: dict[str, float]) -> dict[str, Any]:
    """The load combination factor is the value at the instant over the response's own extreme."""
    rao, value = case.seaway.rao(name), float(case.response(name))
    nil = _NIL * float(np.abs(rao.values).max()) * extremes.get(WAVE, 1.0)
    value = 0.0 if abs(value) < 1e-3 * nil else value
    factor = value / extreme if extreme > nil else None
    return {"unit": rao.unit, "value": value, "extreme": extreme, "factor": factor}


def _wave(case: LoadCase) -> dict[str, Any]:
    wave, elevation = case.wave, case.wave.elevation(_AROUND)
    row, column = np.unravel_index(np.abs(wave.amplitudes).argmax(), wave.amplitudes.shape)
    found = {
        "kind": case.kind,
        "heading": None if case.kind == "directional" else float(wave.headings[column]),
        "crest": float(elevation.max()),
        "trough": float(elevation.min()),
        "steepness": float(wave.steepness(_AROUND).max()),
    }
    if case.kind != "regular":
        return found
    frequency, amplitude = float(wave.frequencies[row]), complex(wave.amplitudes[row, column])
    length, phase = 2 * np.pi * GRAVITY / frequency**2, float(np.angle(amplitude, deg=True))
    return found | {
        "crest": abs(amplitude),
        "trough": -abs(amplitude),
        "amplitude": abs(amplitude),
        "period": 2 * np.pi / frequency,
        "length": length,
        "phase": phase,
        "crest_distance": length * phase / 360,  # from the reference point, the way that the wave travels
    }
