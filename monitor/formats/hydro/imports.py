"""A loading condition's RAOs from the files that its `rao_files` name."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from analysis.errors import InputError
from models.rao.combine import combined
from models.rao.equations import Buoyancy
from models.rao.plausibility import check_long_waves, check_sizes, grid_notes, long_wave_ratios
from models.rao.raos import Raos
from models.rao.results import Part, Results, converted, solved
from models.vessel.hydro_files import RaoImport
from models.vessel.vessel import Vessel
from monitor.formats.hydro import aqwa, capytaine_file, orcaflex, rao_table, veres, wamit
from monitor.formats.source import first_bytes

_READERS: dict[str, Callable[[Path, RaoImport, Vessel], Results]] = {
    "wamit": wamit.read_wamit,
    "veres": veres.read_veres,
    "orcaflex": orcaflex.read_orcaflex,
    "aqwa": aqwa.read_aqwa,
    "capytaine": capytaine_file.read_capytaine,
}
_EXTENSIONS = {".4": "wamit", ".out": "wamit", ".re1": "veres", ".lis": "aqwa", ".nc": "capytaine"}
_EXTENSIONS |= dict.fromkeys((".yml", ".yaml"), "orcaflex")
_EXTENSIONS |= dict.fromkeys((".csv", ".tsv", ".txt", ".gz", ".parquet"), "table")
_OWN_KEYS = {
    "capytaine": {"rotation_centre"},
    "orcaflex": {"vessel_type", "draught"},
    "table": {
        "conventions",
        "phase",
        "head_sea",
        "heading_90_from",
        "vertical_bending",
        "horizontal_bending",
    },
}
_DRAFT_TOLERANCE = 0.1  # m


@dataclass(frozen=True)
class Imported:
    raos: Raos
    long_waves: dict[str, complex]  # heave, pitch and roll over their limits
    notes: list[str]


def files_read(folder: Path, entry: RaoImport) -> list[Path]:
    """The named file, and those beside it that its reader looks for."""
    path = folder / entry.file
    kind = entry.format or _EXTENSIONS.get(path.suffix.lower(), "")
    beside = {"wamit": wamit.BESIDE, "veres": veres.BESIDE}.get(kind, ())
    return [path, *map(path.with_suffix, beside)]


def import_condition(folder: Path, vessel: Vessel, name: str) -> Imported:
    hull, condition = vessel.require_hull(), vessel.loading_conditions[name]
    parts: dict[str, Part] = {}
    notes: list[str] = []
    ratios: dict[str, complex] = {}
    for entry in condition.rao_files or ():
        path = folder / entry.file
        results = _read(path, entry, vessel, name)
        try:
            _check_draft(results, vessel, name)
            results = solved(_with_mass(results, vessel, name))
            part = converted(results, condition.draft, condition.trim, (hull.length / 2, condition.draft))
            found = [*results.notes, *grid_notes(part.raos.frequencies, part.raos.headings)]
            check_sizes(part.raos, hull.length, hull.breadth)
            if part.has_motions:
                check_long_waves(ratios := long_wave_ratios(part.raos, hull.length, results.water_depth))
                found += [] if ratios else ["it has no wave long enough to check its conventions by"]
        except InputError as error:
            raise InputError(f"{path}: {error}") from None
        except np.linalg.LinAlgError:
            raise InputError(f"{path}: its equations of motion have no solution; check its inertia") from None
        if results.water_depth < hull.length:
            found.append(
                f"it is for {results.water_depth:g} m of water; wave pressures will be those of deep water"
            )
        parts[entry.file] = part
        notes += [f"{path.name}: {note}" for note in found]

    if any(part.raos.roll_compliance for part in parts.values()):
        if hull.roll_damping is None:
            raise InputError("hull.roll_damping: these motions have no viscous roll damping; give it, or 0")
        if hull.roll_damping:
            notes.append(f"hull.roll_damping is added to the motions: {hull.roll_damping:.1%} of critical")
        for file, part in parts.items():
            if part.raos.roll_compliance:
                parts[file] = replace(part, raos=part.raos.with_roll_damping(hull.roll_damping))
    raos = combined(parts)
    if raos.roll_damping is None:
        notes.append("roll damping is the same in every sea state")
    return Imported(raos, ratios, notes)


def _read(path: Path, entry: RaoImport, vessel: Vessel, condition: str) -> Results:
    first_bytes(path)
    if (kind := entry.format or _EXTENSIONS.get(path.suffix.lower())) is None:
        raise InputError(
            f"{path}: the extension does not tell the format; name a .4, .re1, .yml, .lis, .nc or .csv file, "
            f"or give format = one of {', '.join(_READERS)}, table"
        )
    if unused := entry.model_fields_set - {"file", "format", "origin", "axes"} - _OWN_KEYS.get(kind, set()):
        raise InputError(f"{path}: the key {min(unused)} does not apply to the format {kind}; remove it")
    if kind == "table":
        return rao_table.read_rao_table(path, entry, vessel, condition)
    return _READERS[kind](path, entry, vessel)


def _check_draft(results: Results, vessel: Vessel, name: str) -> None:
    if results.water_level is None:
        return
    condition, level = vessel.loading_conditions[name], results.frame.origin[2] + results.water_level
    if abs(level - condition.draft) > _DRAFT_TOLERANCE + abs(condition.trim) / 2:
        raise InputError(
            f"its water surface lies {level:.2f} m above the keel, but the draft is {condition.draft:g} m; "
            "check the z of origin, and that the file is for this condition"
        )


def _with_mass(results: Results, vessel: Vessel, name: str) -> Results:
    """Coefficients without a mass of their own take the loading condition's."""
    if results.equations is None or not isinstance(buoyancy := results.equations.inertia, Buoyancy):
        return results
    condition = vessel.loading_conditions[name]
    if condition.gm is None or None in (condition.kxx, condition.kyy, condition.kzz):
        raise InputError(
            "it has coefficients but no motions or mass; give this condition gm, kxx, kyy and kzz"
        )
    radii = np.abs(results.frame.rotation.T) @ np.array([condition.kxx, condition.kyy, condition.kzz], float)
    if results.frame.rotation[0, 0] == 0:
        raise InputError("coefficients without a mass must have their x axis along the hull")
    tonnes = buoyancy.displacement / 1000
    note = f"motions are solved with its {tonnes:,.0f} t and the condition's gm, kxx, kyy and kzz"
    return replace(
        results, equations=results.equations.with_mass(condition.gm, radii), notes=(*results.notes, note)
    )
