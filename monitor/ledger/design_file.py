"""The design that a data folder is compared with, kept under the fingerprint of its inputs."""

from collections.abc import Callable
from dataclasses import asdict
from pathlib import Path

import analysis
import models
from analysis.version import VERSION
from models.design.long_term import METHOD, Design, ResponseDesign, long_term
from monitor.formats.json_file import file_digest, fingerprint, read_json, write_json
from monitor.formats.project import Project

FORMAT = 1
_FILE = "design.json"


def has_design(project: Project) -> bool:
    return bool(project.raos) and project.climate is not None


def design_identity(project: Project) -> str | None:
    if not has_design(project) or project.climate is None:
        return None
    tables = project.vessel.model_dump(exclude={"name": True, "design": {"life_years", "in_service"}})
    return fingerprint(_model_code(), tables, project.rao_digest, project.climate.identity())


def read_design(folder: Path, identity: str | None) -> Design | None:
    """None unless it was computed for just these inputs."""
    saved = None if identity is None else read_json(folder / _FILE, FORMAT)
    if saved is None or saved["inputs"] != identity:
        return None
    responses = {
        key: {name: ResponseDesign(**response) for name, response in saved["design"][key].items()}
        for key in ("channels", "hot_spots")
    }
    return Design(**saved["design"] | responses)


def ensure_design(folder: Path, project: Project, progress: Callable[[float], None]) -> Design | None:
    """None for a vessel without RAOs or a design climate."""
    identity = design_identity(project)
    design = read_design(folder, identity)
    if design is None and identity is not None and project.climate is not None:
        climate = project.climate.sea_states(project.vessel.monitor.wave_reach_hours)
        design = long_term(project.require_model(), climate, progress=progress)
        origin = {
            "inputs": identity,
            "climate": project.climate.identity(),
            "method": METHOD,
            "version": VERSION,
        }
        write_json(folder / _FILE, FORMAT, origin | {"design": asdict(design)})
    return design


def _model_code() -> list[str]:
    """So that a corrected formula is never hidden by a saved result."""
    folders = (Path(package.__path__[0]) for package in (analysis, models))
    return [file_digest(file) for folder in folders for file in sorted(folder.rglob("*.py"))]
