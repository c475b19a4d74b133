"""hullwatch hydro: RAOs from the main dimensions in the vessel file."""

import logging
import math
import tempfile
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from analysis.errors import InputError
from analysis.version import VERSION
from hullwatch.cli.common import Json, VesselPath, print_facts, print_json, print_table, progress

if TYPE_CHECKING:
    from models.hydro.body import Body
    from models.hydro.resolution import Resolution
    from models.hydro.solver import Solution
    from models.vessel.vessel import Vessel

# Panels along the hull. Fewer than the least give no ship; the most take hours and gigabytes.
_LEAST_PANELS, _DEFAULT_PANELS, _MOST_PANELS = 10, 70, 160
_METHOD = "panel method with a lid, deep water, generated tanker-like hull"
_COLUMNS = {
    "draft": "Draft (m)",
    "displacement_tonnes": "Mass (t)",
    "lcg": "LCG (m)",
    "kg": "KG (m)",
    "roll_period": "Roll period (s)",
    "panels": "Panels",
}


def hydro(
    vessel_path: VesselPath,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Where to write; by default the vessel's RAO file.")
    ] = None,
    panel_size: Annotated[
        float | None,
        typer.Option(help=f"In m; by default 1/{_DEFAULT_PANELS} of the length. Sets the highest frequency."),
    ] = None,
    frequency_step: Annotated[float, typer.Option(help="In rad/s; finer round the roll resonance.")] = 0.03,
    heading_step: Annotated[float, typer.Option(help="In degrees.")] = 10.0,
    as_json: Json = False,
) -> None:
    """Compute RAOs of motions, bending moments and mean drift from the vessel's main dimensions."""
    from models.hydro.floating import floating_body, hull_form, section_cuts
    from models.hydro.flow import require_capytaine
    from models.hydro.solver import solve_raos
    from monitor.formats.rao_file import write_raos
    from monitor.formats.vessel_file import read_vessel

    vessel = read_vessel(vessel_path)
    try:
        length = hull_form(vessel).length
        resolution = _resolution(length, panel_size, frequency_step, heading_step)
        bodies = {
            name: floating_body(vessel, name, resolution.panel_size) for name in vessel.loading_conditions
        }
        cuts = {name: section_cuts(vessel, body) for name, body in bodies.items()}
        path = _destination(vessel_path, vessel, out)
    except InputError as error:
        raise InputError(f"{vessel_path}: {error}") from None

    logging.basicConfig()  # to standard error; unless logging is set up, Capytaine logs to standard output
    origin = {
        "inputs": _inputs(vessel),
        "method": _METHOD,
        "settings": asdict(resolution),
        "version": VERSION,
        "capytaine": require_capytaine().__version__,
    }
    solutions: dict[str, Solution] = {}
    with progress("Solving the flow") as show:
        for name, body in bodies.items():
            solutions[name] = solve_raos(
                body, cuts[name], resolution, lambda done: show((len(solutions) + done) / len(bodies))
            )
    write_raos(path, {name: solution.raos for name, solution in solutions.items()}, origin)

    conditions = {name: _summary(bodies[name], solution, length) for name, solution in solutions.items()}
    if as_json:
        print_json({"file": path, "conditions": conditions, **origin})
        return
    rows = ([name, *(summary[key] for key in _COLUMNS)] for name, summary in conditions.items())
    print_table(["Condition", *_COLUMNS.values()], rows)
    lowest, highest = resolution.solved_frequencies[[0, -1]]
    print_facts(
        {"Method": _METHOD, "Frequencies": f"{lowest:.2f} to {highest:.2f} rad/s", "Written to": path}
    )


def _resolution(
    length: float, panel_size: float | None, frequency_step: float, heading_step: float
) -> "Resolution":
    from models.hydro.resolution import Resolution

    size = length / _DEFAULT_PANELS if panel_size is None else panel_size
    for option, value, least, most, unit in (
        ("--panel-size", size, round(length / _MOST_PANELS, 2), round(length / _LEAST_PANELS, 2), "m"),
        ("--frequency-step", frequency_step, 0.005, 0.1, "rad/s"),
        ("--heading-step", heading_step, 1, 90, "degrees"),
    ):
        if not least <= value <= most:
            raise InputError(f"{option}: give {least:g} to {most:g} {unit}, not {value:g}")
    return Resolution(size, frequency_step, heading_step)


def _destination(vessel_path: Path, vessel: "Vessel", out: Path | None) -> Path:
    """The file to write, tried now so that a long run is not lost at its end."""
    if out is None:
        if vessel.raos is None:
            raise InputError('raos.file: add [raos] with file = "raos.npz", or give --out FILE')
        out = vessel_path.parent / vessel.raos.file
    if out.is_dir() or out.resolve() == vessel_path.resolve():
        raise InputError(f"{out} is a folder or the vessel file itself; name a file such as raos.npz")
    try:
        out.parent.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=out.parent).close()
    except OSError as error:
        raise InputError(f"cannot write {out} ({error.strerror}); give another place with --out") from None
    return out


def _inputs(vessel: "Vessel") -> dict[str, Any]:
    """The keys of the vessel file that the RAOs depend on."""
    used: dict[str, Any] = {
        "id": True,
        "hull": {"length", "breadth", "depth", "block_coefficient", "roll_damping"},
        "site": {"water_density"},
        "loading_conditions": {"__all__": {"draft", "trim", "gm", "kxx", "kyy", "kzz"}},
        "sections": {"__all__": {"x", "neutral_axis"}},
    }
    return vessel.model_dump(include=used)


def _summary(body: "Body", solution: "Solution", length: float) -> dict[str, Any]:
    from models.hydro.floating import centre_of_gravity

    lcg, kg = centre_of_gravity(body, length)
    return {
        "draft": body.draft,
        "trim": body.trim,
        "displacement_tonnes": body.mass.total / 1000,
        "lcg": lcg,
        "kg": kg,
        "roll_period": 2 * math.pi / solution.roll.frequency,
        "panels": len(body.hull),
        "frequencies": len(solution.raos.frequencies),
        "highest_frequency": solution.raos.frequencies[-1],
    }
