"""Hullwatch's RAO file: a NumPy .npz archive with a JSON header and the arrays of each condition."""

import json
from io import BytesIO
from pathlib import Path
from typing import Any

import numpy as np

from analysis.errors import InputError
from models.rao.raos import RESPONSES, Raos, RollCompliance
from monitor.formats.atomic import replacing

FORMAT = 1
_STORED_AS = {
    "frequencies": np.float64,
    "headings": np.float64,
    "section_x": np.float64,
    "motions": np.complex64,
    "vertical_bending": np.complex64,
    "horizontal_bending": np.complex64,
    "drift": np.float32,
}
_ROLL_KEYS = ("damping", "critical_damping", "natural_frequency")


def write_raos(path: Path, conditions: dict[str, Raos], origin: dict[str, Any]) -> None:
    """Save RAOs by loading condition. `origin` names the inputs, method and settings behind them."""
    header = {
        "format": FORMAT,
        "origin": origin,
        "conditions": [_entry(name, raos) for name, raos in conditions.items()],
    }
    arrays: dict[str, Any] = {
        f"{index}/{field}": getattr(raos, field).astype(dtype)
        for index, raos in enumerate(conditions.values())
        for field, dtype in _STORED_AS.items()
        if getattr(raos, field) is not None
    }
    for index, raos in enumerate(conditions.values()):
        for field in RESPONSES if raos.roll_compliance else ():
            arrays[f"{index}/roll/{field}"] = getattr(raos.roll_compliance, field).astype(np.complex128)
    with replacing(path) as scratch, scratch.open("wb") as file:
        np.savez_compressed(file, header=np.array(json.dumps(header)), **arrays)


def _entry(name: str, raos: Raos) -> dict[str, Any]:
    entry: dict[str, Any] = {
        "name": name,
        "draft": raos.draft,
        "trim": raos.trim,
        "reference": list(raos.reference),
    }
    if raos.drift is None:
        entry["drift"] = False
    if raos.roll_compliance:
        entry["roll"] = {key: getattr(raos.roll_compliance, key) for key in _ROLL_KEYS}
    return entry


def read_raos(path: Path) -> dict[str, Raos]:
    """RAOs by loading condition."""
    return read_raos_and_origin(path)[0]


def read_raos_and_origin(path: Path) -> tuple[dict[str, Raos], dict[str, Any]]:
    try:
        content = path.read_bytes()
    except FileNotFoundError:
        raise InputError(f"{path}: no such RAO file; make it with 'hullwatch hydro'") from None
    except OSError as error:
        raise InputError(f"{path}: cannot read the RAO file ({error.strerror})") from None
    try:
        return _unpack(content)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    except Exception as error:  # zipfile, zlib and NumPy each have many ways to report a damaged byte
        raise InputError(
            f"{path}: damaged, or not a Hullwatch RAO file; make one with 'hullwatch hydro'"
        ) from error


def _unpack(content: bytes) -> tuple[dict[str, Raos], dict[str, Any]]:
    with np.load(BytesIO(content), allow_pickle=False) as archive:
        header = json.loads(str(archive["header"]))
        if header["format"] > FORMAT:
            raise InputError(f"RAO format {header['format']} needs a newer Hullwatch")
        entries = enumerate(header["conditions"])
        conditions = {entry["name"]: _condition(entry, archive, index) for index, entry in entries}
        return conditions, dict(header.get("origin", {}))


def _condition(entry: dict[str, Any], archive: Any, index: int) -> Raos:
    arrays: dict[str, Any] = {"drift": None} | {
        field: archive[f"{index}/{field}"].astype(np.result_type(dtype, np.float64))
        for field, dtype in _STORED_AS.items()
        if field != "drift" or entry.get("drift", True)
    }
    reference = (float(entry["reference"][0]), float(entry["reference"][1]))
    roll = _roll_compliance(entry, archive, index)
    return Raos(float(entry["draft"]), float(entry["trim"]), reference, **arrays, roll_compliance=roll)


def _roll_compliance(entry: dict[str, Any], archive: Any, index: int) -> RollCompliance | None:
    if "roll" not in entry:
        return None
    values: dict[str, Any] = {key: float(entry["roll"][key]) for key in _ROLL_KEYS}
    return RollCompliance(**values, **{field: archive[f"{index}/roll/{field}"] for field in RESPONSES})
