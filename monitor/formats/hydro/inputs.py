"""What an RAO file was made from, and whether the vessel file still says the same."""

import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from analysis.errors import InputError
from models.rao.raos import SAME_SECTION, Raos
from models.rao.resonance import LIGHTEST_DAMPING
from models.vessel.vessel import Vessel
from monitor.formats.hydro.imports import files_read
from monitor.formats.json_file import file_digest

_CURE = "run 'hullwatch hydro' again"
_HULL = ("length", "breadth", "depth", "block_coefficient", "geometry")
_MASS = ("gm", "kxx", "kyy", "kzz", "mass_table", "rao_files")
_SAME = 1e-3  # relative
_SAME_DRAFT = 0.1  # m


def inputs_of(vessel: Vessel) -> dict[str, Any]:
    """The keys of the vessel file that the RAOs depend on."""
    used: dict[str, Any] = {
        "id": True,
        "hull": {*_HULL, "roll_damping"},
        "site": {"water_density"},
        "loading_conditions": {"__all__": {"draft", "trim", *_MASS}},
        "sections": {"__all__": {"x", "neutral_axis"}},
    }
    return vessel.model_dump(include=used, exclude_none=True)


def source_files(folder: Path, vessel: Vessel) -> list[tuple[str, Path]]:
    """The files that the RAOs depend on, each with the key that names it."""
    hull = vessel.require_hull()
    files = [("hull.geometry", folder / hull.geometry.file)] if hull.geometry else []
    for name, condition in vessel.loading_conditions.items():
        key = f"loading_conditions.{name}"
        files += [(f"{key}.mass_table", folder / condition.mass_table)] if condition.mass_table else []
        for number, entry in enumerate(condition.rao_files or ()):
            files += [(f"{key}.rao_files.{number}", path) for path in files_read(folder, entry)]
    return files


def digests_of(folder: Path, vessel: Vessel) -> dict[str, str]:
    """Of the source files that are there. A ship needs the RAOs, but not the mesh."""
    return {
        f"{key}: {path.name}": file_digest(path)
        for key, path in source_files(folder, vessel)
        if path.is_file()
    }


def lacking(raos: Raos, vessel: Vessel) -> list[str]:
    """What imported RAOs do not hold, though this vessel has a use for it."""
    parts = [
        f"bending at section '{name}'" for name, s in vessel.sections.items() if not raos.has_section(s.x)
    ]
    weathervanes = vessel.mooring is not None and vessel.mooring.kind == "turret"
    return parts + (["mean drift"] if raos.drift is None and weathervanes else [])


def current_raos(
    folder: Path, vessel: Vessel, raos: dict[str, Raos], origin: dict[str, Any]
) -> dict[str, Raos]:
    """The RAOs with the vessel file's roll damping. Raises InputError if anything else has changed."""
    for name, condition in vessel.loading_conditions.items():
        if name not in raos:
            raise InputError(f"loading_conditions.{name}: the RAO file has only {', '.join(raos)}; {_CURE}")
        for key in ("draft", "trim"):
            if abs((held := getattr(raos[name], key)) - getattr(condition, key)) > _SAME_DRAFT:
                raise InputError(f"loading_conditions.{name}.{key}: the RAOs are for {held:g} m; {_CURE}")
        for label, section in vessel.sections.items():
            if condition.rao_files is None and not raos[name].has_section(section.x):
                raise InputError(
                    f"sections.{label}.x: the RAOs hold no bending moments at {section.x:g} m; {_CURE}"
                )
    if "inputs" not in origin:  # not made by the command
        return raos
    _check_origin(folder, vessel, origin)
    then, now = origin["inputs"]["hull"].get("roll_damping"), vessel.require_hull().roll_damping
    if now is None or now == then:
        return raos
    if any(
        each.roll_damping is None or now < min(each.roll_damping, LIGHTEST_DAMPING) for each in raos.values()
    ):
        raise InputError(f"hull.roll_damping: changed since the RAOs were made; {_CURE}")
    return {name: each.with_roll_damping(now) for name, each in raos.items()}


def _check_origin(folder: Path, vessel: Vessel, origin: dict[str, Any]) -> None:
    for key, then, now in _pairs(origin["inputs"], inputs_of(vessel)):
        if isinstance(then, float | int) and isinstance(now, float | int):
            if not math.isclose(then, now, rel_tol=_SAME):
                raise InputError(f"{key}: the RAOs are for {then:g}, not {now:g}; {_CURE}")
        elif then != now:
            raise InputError(f"{key}: changed since the RAOs were made; {_CURE}")
    held = origin.get("files", {})
    for name, digest in digests_of(folder, vessel).items():
        if held.get(name) != digest:
            raise InputError(f"{name} has changed since the RAOs were made; {_CURE}")


def _pairs(then: dict[str, Any], now: dict[str, Any]) -> Iterator[tuple[str, Any, Any]]:
    for key in _HULL:
        yield f"hull.{key}", then["hull"].get(key), now["hull"].get(key)
    yield "site.water_density", then["site"]["water_density"], now["site"]["water_density"]
    for name, condition in now["loading_conditions"].items():
        for key in _MASS:
            held = then["loading_conditions"].get(name, {}).get(key)
            yield f"loading_conditions.{name}.{key}", held, condition.get(key)
    for name, section in now["sections"].items():
        # By place, as a section may be renamed.
        held = min(then["sections"].values(), key=lambda old: abs(old["x"] - section["x"]), default=None)
        if held and abs(held["x"] - section["x"]) <= SAME_SECTION:
            yield f"sections.{name}.neutral_axis", held["neutral_axis"], section["neutral_axis"]
