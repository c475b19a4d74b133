"""hullwatch correlate and hullwatch train."""

from dataclasses import asdict
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from analysis.errors import InputError
from analysis.version import VERSION
from hullwatch.cli.common import (
    DataPath,
    Json,
    Read,
    VesselPath,
    out,
    print_facts,
    print_json,
    print_table,
    progress,
    table_options,
)

_LISTED = 24  # predictions, unless all are asked for with --json


class Method(StrEnum):
    LINEAR = "linear"
    NETWORK = "network"


def correlate(
    table: Annotated[
        Path, typer.Argument(metavar="TABLE", help="A row for each window, in the order of time.")
    ],
    inputs: Annotated[str, typer.Option(metavar="A,B", help="The columns to predict from.")],
    target: Annotated[str, typer.Option(metavar="C", help="The column to predict.")],
    method: Method = Method.LINEAR,
    predict: Annotated[
        Path | None, typer.Option(metavar="TABLE", help="The rows to predict; by default those of TABLE.")
    ] = None,
    read: Read = None,
    as_json: Json = False,
) -> None:
    """Learn one statistic from others."""
    import numpy as np

    from models.correlation.predictors import METHODS, held_out_skill
    from monitor.formats.table import read_number_columns

    names = _names(inputs)
    if not names or target in names:
        raise InputError("--inputs: name one or more columns, other than the target, with commas between")
    options = table_options(read)
    known = read_number_columns(table, [*names, target], options)
    cases = known.dropna()
    if cases.empty:
        raise InputError(f"{table}: no row has numbers for all of {', '.join(known.columns)}")
    values = cases[names].to_numpy(), cases[target].to_numpy()
    try:
        predictor = METHODS[method.value].fit(*values)
    except InputError as error:
        raise InputError(f"{table}: {error}") from None
    skill = held_out_skill(method.value, *values)
    rows = (known if predict is None else read_number_columns(predict, names, options))[names].to_numpy()
    predicted, whole = np.full(len(rows), np.nan), np.isfinite(rows).all(axis=1)
    predicted[whole] = predictor.predict(rows[whole])
    if as_json:
        origin = {"method": method.value, "inputs": names, "target": target, "version": VERSION}
        learnt = {"cases": len(cases), "held_out": skill and asdict(skill), "model": asdict(predictor)}
        print_json({"predicted": predicted, **learnt, **origin})
        return
    print_table(("Row", f"Predicted {target}"), enumerate(predicted[:_LISTED].tolist(), 1))
    if len(predicted) > _LISTED:
        out.print(f"The first {_LISTED} of {len(predicted):,} are listed; --json gives all.")
    facts: dict[str, object] = {
        "Rows learnt from": len(cases),
        "Rows with a gap, left out": len(known) - len(cases),
    }
    if method is Method.LINEAR:
        facts |= {f"Coefficient of {name}": c for name, c in zip(names, predictor.coefficients, strict=True)}
    if skill is not None:
        facts["Last quarter, unseen: sum over measured"] = skill.sum_ratio
        facts["Last quarter, unseen: error"] = f"{skill.relative_error:.1%}"
    print_facts(facts)


def train(
    vessel_path: VesselPath,
    data: DataPath,
    target: Annotated[
        str, typer.Option(metavar="C,D", help="The channels and hot spots to predict; by default all.")
    ] = "",
    inputs: Annotated[
        str, typer.Option(metavar="A,B", help="The channels to use together; by default the best are sought.")
    ] = "",
    as_json: Json = False,
) -> None:
    """Train virtual sensors on the stored windows. They then fill the gaps in what is measured."""
    from models.correlation.virtual_sensor import LARGEST_ERROR
    from monitor.formats.project import read_project
    from monitor.ledger.training import train_vessel
    from monitor.ledger.virtual_sensors import VirtualSensors, read_virtual_sensors, write_virtual_sensors
    from monitor.service.catch_up import catch_up
    from monitor.service.folder import DataFolder
    from monitor.windows.results import CHANNEL, HOT_SPOT

    project = read_project(vessel_path)
    vessel = project.vessel
    with DataFolder(data, vessel.id) as folder:
        with progress("Working out windows") as show:
            catch_up(folder, project, show)
        with progress("Training") as show:
            trained = train_vessel(folder.journal, vessel, _names(target), _names(inputs), show).by_target
        write_virtual_sensors(
            data, vessel, VirtualSensors(read_virtual_sensors(data, vessel).by_target | trained)
        )
        with progress("Filling gaps") as show:
            catch_up(folder, project, show)
    if as_json:
        result: dict[str, dict] = {CHANNEL: {}, HOT_SPOT: {}}
        for (kind, name), sensors in trained.items():
            result[kind][name] = [
                {"inputs": s.channels, "method": s.method, **asdict(s.skill)} for s in sensors
            ]
        print_json({"channels": result[CHANNEL], "hotspots": result[HOT_SPOT], "version": VERSION})
        return
    rows = []
    for (_, name), (best, *_) in trained.items():
        error, used = best.skill.relative_error, "yes" if best.skill.relative_error <= LARGEST_ERROR else "no"
        rows.append(
            (name, " ".join(best.channels), best.method, f"{best.skill.sum_ratio:.2f}", f"{error:.1%}", used)
        )
    print_table(("Target", "Best from", "Method", "Sum over measured", "Error", "Fills gaps"), rows)
    out.print("Figures are for the last quarter of the windows, which training did not see.")


def _names(text: str) -> list[str]:
    return list(dict.fromkeys(filter(None, map(str.strip, text.split(",")))))


COMMANDS = [train]
