"""The comparison of fatigue methods: from the cache or the model, and as kept for the dashboard."""

from dataclasses import asdict
from pathlib import Path

from models.design.comparison import Comparison, compare_methods
from models.design.study import Progress
from monitor.formats.json_file import read_json, write_json
from monitor.formats.project import Project
from monitor.ledger.design_file import design_identity
from monitor.ledger.design_request import DesignRequest

FORMAT = 1
COMPARISON_FILE = "methods.json"


def comparison(
    request: DesignRequest, progress: Progress, *, use_cache: bool = True
) -> tuple[Comparison, bool]:
    """And whether it came from the cache."""
    saved, was_there = request.result("comparison", compare_methods, progress, use_cache)
    return Comparison.from_json(saved), was_there


def write_comparison(folder: Path, request: DesignRequest, result: Comparison) -> None:
    content = {"design": design_identity(request.project), **request.origin(), "result": asdict(result)}
    write_json(folder / COMPARISON_FILE, FORMAT, content)


def read_comparison(folder: Path, project: Project) -> Comparison | None:
    """None unless it belongs to this vessel file's design."""
    saved = read_json(folder / COMPARISON_FILE, FORMAT)
    return (
        Comparison.from_json(saved["result"])
        if saved and saved["design"] == design_identity(project)
        else None
    )
