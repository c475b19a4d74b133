"""The plain RAO table: a row for each frequency and heading, and columns for each response."""

import csv
import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pyarrow.compute as pc

from analysis.arrays import Complexes, Floats
from analysis.errors import InputError
from models.rao.frame import Frame
from models.rao.raos import MOTIONS, Raos
from models.rao.results import Results
from models.vessel.hydro_files import RaoImport
from models.vessel.vessel import Vessel
from monitor.formats.atomic import replacing
from monitor.formats.hydro.reading import gridded, measured, numbers, require, required_column, stated_frame
from monitor.formats.layout import plain_name
from monitor.formats.table import Table, read_table

_FREQUENCIES = {"rad/s": 1.0, "Hz": 2 * np.pi}
_DEGREES = {"deg": 1.0, "rad": 180 / np.pi}
_TRANSLATIONS = {"m/m": 1.0, "ft/ft": 1.0, "-": 1.0}
_ROTATIONS = {"deg/m": np.pi / 180, "rad/m": 1.0, "deg/ft": np.pi / 180 / 0.3048}
_PREFIXES = {"k": 1e3, "": 1.0, "M": 1e6}
_MOMENTS = {f"{prefix}Nm/m": factor for prefix, factor in _PREFIXES.items()}
_DRIFT_FORCES = {f"{prefix}N/m2": factor for prefix, factor in _PREFIXES.items()}
_DRIFT_MOMENTS = {f"{prefix}Nm/m2": factor for prefix, factor in _PREFIXES.items()}
_DRIFT = {"drift_surge": _DRIFT_FORCES, "drift_sway": _DRIFT_FORCES, "drift_yaw": _DRIFT_MOMENTS}
_BENDING = ("vertical_bending", "horizontal_bending")
_QUESTIONS = {
    "phase": 'whether a positive phase peaks before the crest or after it: phase = "lead" or "lag"',
    "head_sea": "which heading is head sea: head_sea = 180 or 0",
    "heading_90_from": 'where waves of heading 90 come from: heading_90_from = "starboard" or "port"',
    "vertical_bending": 'which moment is positive: vertical_bending = "hogging" or "sagging"',
    "horizontal_bending": 'which side a positive one stretches: horizontal_bending = "port" or "starboard"',
}
_OURS = dict(zip(_QUESTIONS, ("lead", 180, "starboard", "hogging", "port"), strict=True))


def read_rao_table(path: Path, entry: RaoImport, vessel: Vessel, condition: str) -> Results:
    table = _rows_of(read_table(path), condition)
    _check_names(table, vessel)
    frame = _frame(path, entry, vessel, condition)

    def sign(key: str) -> int:
        """1 where the table's convention is ours."""
        if entry.conventions is None and getattr(entry, key) is None:
            raise InputError(f'{path}: say {_QUESTIONS[key]}; or, if all are ours, conventions = "hullwatch"')
        return 1 if getattr(entry, key) in (None, _OURS[key]) else -1

    def response(name: str, units: dict[str, float]) -> Complexes:
        amplitude = measured(table, column := required_column(table, f"{name}_amplitude"), units)
        require(table, column, amplitude >= 0, "an amplitude cannot be negative")
        phase = measured(table, required_column(table, f"{name}_phase"), _DEGREES)
        return np.asarray(amplitude * np.exp(1j * sign("phase") * np.radians(phase)), complex)

    def has(*names: str) -> bool:
        columns = (table.find(name + end) for name in names for end in ("", "_amplitude", "_phase"))
        return any(column and not np.isnan(numbers(table, column)).all() for column in columns)

    rows = (_frequencies(table), measured(table, required_column(table, "heading"), _DEGREES))
    frequencies, headings, _ = gridded(path, *rows, np.empty((len(table), 0)))

    def grid(columns: list[Complexes] | list[Floats]) -> np.ndarray:
        return gridded(path, *rows, np.array(columns).T)[2]

    motions = drift = None
    if has(*MOTIONS):
        motions = grid(
            [response(name, _ROTATIONS if mode > 2 else _TRANSLATIONS) for mode, name in enumerate(MOTIONS)]
        )
    if has(*_DRIFT):
        drift = np.zeros((6, len(frequencies), len(headings)))
        drift[[0, 1, 5]] = grid(
            [measured(table, required_column(table, name), units) for name, units in _DRIFT.items()]
        )
    bending = {
        section.x: grid([sign(kind) * response(f"{kind}_{name}", _MOMENTS) for kind in _BENDING])
        for name, section in vessel.sections.items()
        if has(*(f"{kind}_{name}" for kind in _BENDING))
    }
    if motions is None and drift is None and not bending:
        raise InputError(
            f"{path}: it has no responses, such as heave_amplitude and heave_phase; {table.listing()}"
        )
    # Head sea at 0 and port for starboard each mirror the circle.
    headings = sign("heading_90_from") * (headings if sign("head_sea") > 0 else 180 - headings)
    return Results(
        frame, frequencies, headings, np.zeros(3), np.zeros(3), motions, drift=drift, bending=bending
    )


def _rows_of(table: Table, condition: str) -> Table:
    if (column := table.find("condition")) is None:
        return table
    own = pc.equal(column.text, condition).to_numpy(zero_copy_only=False)
    if not own.any():
        found = ", ".join(column.text.unique().to_pylist())
        raise InputError(f"{table.path}: it has rows for {found:.200}, but none for '{condition}'")
    columns = [replace(each, cells=each.cells.filter(own)) for each in table.columns]
    return replace(table, columns=columns, lines=None if table.lines is None else table.lines[own])


def _check_names(table: Table, vessel: Vessel) -> None:
    """A misspelt section must not pass for an absent one."""
    sections = {plain_name(name) for name in vessel.sections}
    for column in table.columns:
        found = re.fullmatch(
            r"(?:vertical|horizontal)_bending_?(.*?)_(?:amplitude|phase)", plain_name(column.name)
        )
        if found and found[1] not in sections:
            raise InputError(
                f"{table.path}: column {column.title} names none of the vessel file's sections "
                f"({', '.join(vessel.sections) or 'none'}); write vertical_bending_SECTION_amplitude"
            )


def _frame(path: Path, entry: RaoImport, vessel: Vessel, condition: str) -> Frame:
    if entry.conventions is not None:
        midship = [vessel.require_hull().length / 2, 0, vessel.loading_conditions[condition].draft]
        frame = Frame.of(entry.origin or midship, entry.axes or ["forward", "port", "up"])
    else:
        frame = stated_frame(path, entry)
    if not frame.is_right_handed or frame.rotation[2, 2] == 0:
        raise InputError(
            f"{path}: a table's axes must be right-handed, with z up or down; correct the key axes"
        )
    return frame


def _frequencies(table: Table) -> Floats:
    column = table.find("frequency") or table.find("period") or required_column(table, "frequency")
    is_period = plain_name(column.name) == "period"
    values = measured(table, column, {"s": 1.0}, "s") if is_period else measured(table, column, _FREQUENCIES)
    require(table, column, values > 0, "must be more than zero")
    return 2 * np.pi / values if is_period else values


def write_rao_table(path: Path, conditions: dict[str, Raos], vessel: Vessel) -> None:
    """In Hullwatch's conventions. A part that only some conditions hold is left empty in the others."""
    tables = {name: _columns(raos, vessel) for name, raos in conditions.items()}
    header = ["condition", *dict.fromkeys(label for columns in tables.values() for label in columns)]
    with replacing(path) as scratch, scratch.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, header, lineterminator="\n")
        writer.writeheader()
        for name, columns in tables.items():
            for row in np.reshape(list(columns.values()), (len(columns), -1)).T:
                cells = {label: f"{value:.8g}" for label, value in zip(columns, row, strict=True)}
                writer.writerow({"condition": name, **cells})


def _columns(raos: Raos, vessel: Vessel) -> dict[str, Floats]:
    frequencies, headings = np.meshgrid(raos.frequencies, raos.headings, indexing="ij")
    columns = {"frequency [rad/s]": frequencies, "heading [deg]": headings}

    def add(name: str, values: Complexes, unit: str, factor: float) -> None:
        columns[f"{name}_amplitude [{unit}]"] = np.abs(values) / factor
        columns[f"{name}_phase [deg]"] = np.angle(values, deg=True)

    for mode, name in enumerate(MOTIONS):
        add(name, raos.motions[mode], *(("deg/m", np.pi / 180) if mode > 2 else ("m/m", 1.0)))
    for name, section in vessel.sections.items():
        for kind in _BENDING if raos.has_section(section.x) else ():
            add(f"{kind}_{name}", getattr(raos, kind)[raos.section_at(section.x)], "kNm/m", 1e3)
    if raos.drift is not None:
        for (name, units), values in zip(_DRIFT.items(), raos.drift, strict=True):
            columns[f"{name} [{next(iter(units))}]"] = values / 1e3
    return columns
