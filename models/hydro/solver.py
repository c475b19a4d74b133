"""From a floating body to its RAOs."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from analysis.arrays import Complexes, Floats
from models.hydro.body import Body, Cut
from models.hydro.drift import far_field_drift, reflection_drift
from models.hydro.flow import Flow, flow_between, flow_solver
from models.hydro.motions import (
    RollResonance,
    bending_moments,
    end_moments,
    roll_moment_response,
    roll_resonance,
    solve_motions,
)
from models.hydro.resolution import Resolution
from models.rao.raos import Raos, RollCompliance
from models.rao.resonance import LIGHTEST_DAMPING

_DRIFT_TRUSTED = 0.8  # of the highest frequency, where a wave spans nine panels


@dataclass(frozen=True)
class Solution:
    raos: Raos
    roll: RollResonance
    closure: float  # the largest moment left at an end of the hull, over the largest at midship


def solve_raos(
    body: Body,
    cuts: Sequence[Cut],
    resolution: Resolution,
    on_progress: Callable[[float], None] = lambda done: None,
) -> Solution:
    """Motions, bending moments at the cuts and mean drift, in deep water and without forward speed."""
    solved, headings = resolution.solved_frequencies, resolution.headings
    solve_flow, flows = flow_solver(body.port_side, headings), []
    for frequency in solved:
        flows.append(solve_flow(frequency))
        on_progress(len(flows) / len(solved))
    flow_at = flow_between(body.hull, flows)

    roll = roll_resonance(body, flow_at, (solved[0], solved[-1]))
    viscous = body.roll_damping * roll.critical_damping
    lightest = min(body.roll_damping, LIGHTEST_DAMPING) + roll.wave_damping
    frequencies = resolution.frequencies_around(roll.frequency, lightest)
    grid = (len(frequencies), len(headings))
    motions, bending = np.empty((6, *grid), complex), np.empty((2, len(cuts), *grid), complex)
    drift = np.empty((3, *grid))
    unit_motions, unit_bending = np.empty_like(motions[..., 0]), np.empty_like(bending[..., 0])
    for index, frequency in enumerate(frequencies):
        flow = flow_at(frequency)
        motions[:, index] = solve_motions(body, flow, viscous)
        drift[:, index] = far_field_drift(body, flow, motions[:, index], viscous)
        unit_motions[:, index], unit_bending[..., index] = roll_moment_response(body, flow, viscous, cuts)
        for row, cut in enumerate(cuts):
            bending[:, row, index] = bending_moments(body, flow, motions[:, index], cut)

    raos = Raos(
        draft=body.draft,
        trim=body.trim,
        reference=body.reference,
        frequencies=frequencies,
        headings=headings,
        motions=motions,
        section_x=np.array([cut.x + body.reference[0] for cut in cuts]),
        vertical_bending=bending[0],
        horizontal_bending=bending[1],
        drift=_ending_in(reflection_drift(body, headings), drift, frequencies),
        roll_compliance=RollCompliance(
            body.roll_damping, roll.critical_damping, roll.frequency, unit_motions, *unit_bending
        ),
    )
    return Solution(raos, roll, closure(body, flows, [solve_motions(body, flow, viscous) for flow in flows]))


def closure(body: Body, flows: Sequence[Flow], motions: Sequence[Complexes]) -> float:
    """The largest moment at either end over the largest at midship; the worse of the two kinds."""
    pairs = list(zip(flows, motions, strict=True))
    ends = np.abs([end_moments(body, *pair) for pair in pairs]).max(axis=(0, 1, 3))
    midship = np.abs([bending_moments(body, *pair, Cut(0, body.mass.z)) for pair in pairs]).max(axis=(0, 2))
    return float((ends / midship).max())


def _ending_in(limit: Floats, drift: Floats, frequencies: Floats) -> Floats:
    """Drift that passes into its short-wave limit, because the last value stands for all shorter waves."""
    share = np.interp(frequencies / frequencies[-1], [_DRIFT_TRUSTED, 1], [0, 1])[:, None]
    return (1 - share) * drift + share * limit[:, None]
