"""What results depend on besides the data, so that a changed vessel file never leaves old numbers."""

from typing import Any

from monitor.formats.json_file import fingerprint
from monitor.formats.project import Project
from monitor.ledger.virtual_sensors import VirtualSensors
from monitor.samples.block import DAY, LONGEST_BLOCK
from monitor.samples.sea_records import SEA_STATE
from monitor.service.folder import DataFolder
from monitor.stores.contract import SAMPLES, stored_days
from monitor.windows.results import METHOD, window_length

_READ_AT_THE_END = {"__all__": {"design_fatigue_factor", "design_damage_per_year"}}
_FOR_WINDOWS = {
    "youngs_modulus",
    "hull",
    "site",
    "monitor",
    "sections",
    "sn_curves",
    "sensors",
    "hot_spots",
    "tanks",
}


def basis_of(folder: DataFolder, project: Project) -> dict[str, Any]:
    vessel = project.vessel
    for_windows = vessel.model_dump(
        include=_FOR_WINDOWS, exclude={"hot_spots": _READ_AT_THE_END}, exclude_defaults=True
    )
    if vessel.tanks:  # their levels follow from the draft
        for_windows["drafts"] = {name: (c.draft, c.trim) for name, c in vessel.loading_conditions.items()}
    for_days = vessel.model_dump(
        include={"mooring", "waves", "loading_conditions", "flow_coefficients"}, exclude_defaults=True
    )
    return {
        "length": window_length(vessel),
        "windows": fingerprint(METHOD, for_windows, vessel.design.in_service, folder.influx),
        "days": fingerprint(for_days, vessel.design.relative_headings, project.rao_digest),
        "design": folder.journal.note("design"),
    }


def is_current(folder: DataFolder, project: Project) -> bool:
    """Whether the ledger is kept for this vessel file."""
    return basis_of(folder, project).items() <= (folder.journal.note("basis") or {}).items()


def renew(folder: DataFolder, project: Project, virtual: VirtualSensors, design: str | None) -> None:
    """Mark whatever was worked out on another basis. For the holder of the work lock."""
    old = folder.journal.note("basis") or {}
    new = basis_of(folder, project) | {"virtual": virtual.identity, "design": design}
    if old.get("windows") != new["windows"]:
        length = window_length(project.vessel)
        windows = {
            start
            for day in stored_days(folder.store, SAMPLES)
            for start in range(day - length, day + DAY + LONGEST_BLOCK + length, length)
        }
        days = {day + shift for day in stored_days(folder.store, SEA_STATE) for shift in (-DAY, 0, DAY)}
        folder.journal.start_again(new, windows, days, clear=True)
    elif old != new:
        folder.journal.start_again(new, (), (), clear=False)
