"""All the work that a data folder's totals wait for, so that every command gives the same ones."""

from hullwatch.cli.common import progress
from models.design.result import Design
from monitor.formats.project import Project
from monitor.ledger.design_file import ensure_design
from monitor.service.catch_up import catch_up
from monitor.service.folder import DataFolder
from monitor.service.retraining import train_if_due


def settle(folder: DataFolder, project: Project, patience: float = float("inf")) -> Design | None:
    """`patience` is how many seconds to wait for a running service."""
    with progress("Computing the design") as show:
        design = ensure_design(folder.path, folder.journal, project, show)
    with progress("Working out windows") as show:
        catch_up(folder, project, show, patience)
    with progress("Training virtual sensors") as show:
        is_new = train_if_due(folder, project, show)
    if is_new:
        with progress("Filling gaps") as show:
            catch_up(folder, project, show, patience)
    return design
