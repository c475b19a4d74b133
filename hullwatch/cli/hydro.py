"""hullwatch hydro: RAOs, solved for the vessel's hull or imported from another program."""

import logging
import math
import tempfile
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from analysis.errors import InputError
from analysis.version import VERSION
from hullwatch.cli.common import Json, VesselPath, out, print_facts, print_json, print_table, progress

if TYPE_CHECKING:
    from models.hydro.body import Body
    from models.hydro.resolution import Resolution
    from models.hydro.solver import Solution
    from models.hydro.weights import Weights
    from models.rao.raos import Raos
    from models.vessel.vessel import Vessel
    from monitor.formats.hydro.imports import Imported

_SOLVED = {
    "displacement_tonnes": "Mass (t)",
    "lcg": "LCG (m)",
    "kg": "KG (m)",
    "roll_period": "Roll period (s)",
    "panels": "Panels",
    "highest_frequency": "Up to (rad/s)",
}
_IMPORTED = {
    "draft": "Draft (m)",
    "frequencies": "Frequencies",
    "highest_frequency": "Up to (rad/s)",
    "headings": "Headings",
    "roll_period": "Roll period (s)",
}


def hydro(
    vessel_path: VesselPath,
    target: Annotated[
        Path | None,
        typer.Option("--out", metavar="FILE", help="Where to write; by default the vessel's RAO file."),
    ] = None,
    export: Annotated[
        Path | None,
        typer.Option(metavar="CSV", help="Only write the vessel's present RAOs as a plain table."),
    ] = None,
    panel_size: Annotated[
        float | None,
        typer.Option(
            help="In m; by default a mesh's own, else 1/70 of the length. Sets the highest frequency."
        ),
    ] = None,
    frequency_step: Annotated[float, typer.Option(help="In rad/s; finer round the roll resonance.")] = 0.03,
    heading_step: Annotated[float, typer.Option(help="In degrees.")] = 10.0,
    as_json: Json = False,
) -> None:
    """Compute or import RAOs of motions, bending moments and mean drift.

    The vessel file says from what: the main dimensions, or a mesh or offsets (hull.geometry), with each
    loading condition's mass_table. A condition with rao_files is imported instead: from WAMIT, Veres,
    OrcaFlex, AQWA, Capytaine or a plain table. See docs/hydro.md and docs/rao-import.md.
    """
    from models.hydro.floating import section_cuts
    from models.hydro.flow import require_capytaine
    from models.hydro.solver import solve_raos
    from monitor.formats.hydro.bodies import Bodies
    from monitor.formats.hydro.inputs import digests_of, inputs_of
    from monitor.formats.rao_file import write_raos
    from monitor.formats.vessel_file import read_vessel

    if export is not None:
        _export(vessel_path, export, as_json)
        return
    logging.basicConfig()  # to standard error; unless logging is set up, Capytaine logs to standard output
    vessel, folder = read_vessel(vessel_path), vessel_path.parent
    try:
        if not vessel.loading_conditions:
            raise InputError("loading_conditions: RAOs need a table such as [loading_conditions.full]")
        files, length = digests_of(folder, vessel), vessel.require_hull().length
        imported = _imported(folder, vessel)
        sources = Bodies(folder, vessel, [name for name in vessel.loading_conditions if name not in imported])
        resolution = _resolution(length, panel_size, sources.default_panel_size, frequency_step, heading_step)
        bodies = sources.meshed(resolution.panel_size)
        cuts = {name: section_cuts(vessel, body) for name, body in bodies.items()}
        if target is None and vessel.raos is None:
            raise InputError('raos.file: add [raos] with file = "raos.npz", or give --out FILE')
        path = _writable(target or folder / str(vessel.raos and vessel.raos.file), vessel_path, vessel)
    except InputError as error:
        raise InputError(f"{vessel_path}: {error}") from None

    origin = {"inputs": inputs_of(vessel), "files": files, "method": _method(vessel), "version": VERSION}
    if bodies:
        origin |= {"settings": asdict(resolution), "capytaine": require_capytaine().__version__}
    solutions: dict[str, Solution] = {}
    with progress("Solving the flow") as show:
        for name, body in bodies.items():
            solutions[name] = solve_raos(
                body, cuts[name], resolution, lambda done: show((len(solutions) + done) / len(bodies))
            )
    raos = {name: (solutions.get(name) or imported[name]).raos for name in vessel.loading_conditions}
    write_raos(path, raos, origin)

    conditions = {name: _summary(each, vessel) for name, each in raos.items()}
    for name, solution in solutions.items():
        conditions[name] |= _of_solution(bodies[name], solution, sources.weights.get(name), length)
    for name, found in imported.items():
        conditions[name] |= _of_import(found)
    if as_json:
        print_json({"file": path, "conditions": conditions, **origin})
        return
    for names, columns in ((solutions, _SOLVED), (imported, _IMPORTED)):
        if names:
            rows = ([name, *(conditions[name][key] for key in columns)] for name in names)
            print_table(["Condition", *columns.values()], rows)
    for name, summary in conditions.items():
        for note in summary["notes"]:
            out.print(f"{name}: {note}")
        if summary["lacking"]:
            out.print(
                f"{name}: there is no {' and no '.join(summary['lacking'])}. Until a table in rao_files adds "
                "that, what needs it is refused and the monitor estimates nothing from wave data"
            )
    print_facts({"Method": origin["method"], "Written to": path})


def _imported(folder: Path, vessel: "Vessel") -> dict[str, "Imported"]:
    from monitor.formats.hydro.imports import import_condition

    imported = {}
    for name, condition in vessel.loading_conditions.items():
        if condition.rao_files:
            try:
                imported[name] = import_condition(folder, vessel, name)
            except InputError as error:
                raise InputError(f"loading_conditions.{name}.rao_files: {error}") from None
    return imported


def _export(vessel_path: Path, path: Path, as_json: bool) -> None:
    from monitor.formats.hydro.rao_table import write_rao_table
    from monitor.formats.project import read_project

    project = read_project(vessel_path)
    project.require_model()
    if path.suffix.lower() != ".csv":
        raise InputError(f"--export: {path} must end in .csv")
    conditions = {name: project.raos[name] for name in project.vessel.loading_conditions}
    write_rao_table(_writable(path, vessel_path, project.vessel), conditions, project.vessel)
    if as_json:
        print_json({"file": path, "conditions": list(conditions)})
    else:
        out.print(f'Wrote {path}. To import it, give conventions = "hullwatch".')


def _method(vessel: "Vessel") -> str:
    geometry = vessel.require_hull().geometry
    hull = f"hull from {Path(geometry.file).name}" if geometry else "generated tanker-like hull"
    methods = (
        "imported" if condition.rao_files else f"panel method with a lid, deep water, {hull}"
        for condition in vessel.loading_conditions.values()
    )
    return "; ".join(dict.fromkeys(methods))


def _resolution(
    length: float, panel_size: float | None, default: float, frequency_step: float, heading_step: float
) -> "Resolution":
    from models.hydro.resolution import LEAST_PANELS, MOST_PANELS, Resolution

    for option, value, least, most, unit in (
        ("--panel-size", panel_size, round(length / MOST_PANELS, 2), round(length / LEAST_PANELS, 2), "m"),
        ("--frequency-step", frequency_step, 0.005, 0.1, "rad/s"),
        ("--heading-step", heading_step, 1, 90, "degrees"),
    ):
        if value is not None and not least <= value <= most:
            raise InputError(f"{option}: give {least:g} to {most:g} {unit}, not {value:g}")
    return Resolution(panel_size or default, frequency_step, heading_step)


def _writable(path: Path, vessel_path: Path, vessel: "Vessel") -> Path:
    """The file to write, tried now so that a long run is not lost at its end."""
    from monitor.formats.hydro.inputs import source_files

    if path.is_dir() or path.resolve() == vessel_path.resolve():
        raise InputError(f"{path} is a folder or the vessel file itself; name a file such as raos.npz")
    for key, source in source_files(vessel_path.parent, vessel):
        if path.resolve() == source.resolve():
            raise InputError(f"{path} is an input ({key}); write to another file")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=path.parent).close()
    except OSError as error:
        raise InputError(f"cannot write {path} ({error.strerror}); give another place") from None
    return path


def _summary(raos: "Raos", vessel: "Vessel") -> dict[str, Any]:
    from monitor.formats.hydro.inputs import lacking

    unit = raos.roll_compliance
    return {
        "draft": raos.draft,
        "trim": raos.trim,
        "roll_period": unit and 2 * math.pi / unit.natural_frequency,
        "frequencies": len(raos.frequencies),
        "highest_frequency": float(raos.frequencies[-1]),
        "headings": len(raos.headings),
        "lacking": lacking(raos, vessel),
    }


def _of_solution(
    body: "Body", solution: "Solution", weights: "Weights | None", length: float
) -> dict[str, Any]:
    from models.hydro.floating import centre_of_gravity
    from models.rao.plausibility import grid_notes

    lcg, kg = centre_of_gravity(body, length)
    notes = grid_notes(solution.raos.frequencies, solution.raos.headings)
    if weights is not None:
        notes.append(
            f"to float as given, the mass table was changed by {body.mass.total / weights.total - 1:+.2%} "
            f"and its centre by {lcg - weights.centre:+.2f} m"
        )
    return {
        "displacement_tonnes": body.mass.total / 1000,
        "lcg": lcg,
        "kg": kg,
        "panels": len(body.hull),
        "closure": solution.closure,
        "notes": notes,
    }


def _of_import(imported: "Imported") -> dict[str, Any]:
    from cmath import phase

    long_waves = {
        name: {"ratio": abs(ratio), "phase": math.degrees(phase(ratio))}
        for name, ratio in imported.long_waves.items()
    }
    told = ", ".join(
        f"{name} {each['ratio']:.2f} at {round(each['phase'])} deg" for name, each in long_waves.items()
    )
    check = [f"in a long wave, over their limits: {told}"] if told else []
    return {"long_waves": long_waves, "notes": imported.notes + check}
