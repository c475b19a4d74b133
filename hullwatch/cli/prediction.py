"""hullwatch correlate, hullwatch train and hullwatch virtual-sensors."""

from collections.abc import Callable
from dataclasses import asdict, replace
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from analysis.errors import InputError
from analysis.version import VERSION
from hullwatch.cli.common import (
    DataPath,
    Json,
    Read,
    VesselPath,
    err,
    out,
    print_facts,
    print_json,
    print_table,
    progress,
    table_options,
)

if TYPE_CHECKING:
    from models.correlation.virtual_sensor import VirtualSensor
    from monitor.ledger.virtual_sensors import VirtualSensors

_LISTED = 24  # predictions, unless all are asked for with --json
_IN_DETAIL = 3  # targets, up to which all sensors and the ranking are printed
_PATIENCE = 20.0  # s to wait for a running service to fill the gaps


class TableMethod(StrEnum):
    LINEAR = "linear"
    NETWORK = "network"
    BEST = "best"


class Method(StrEnum):
    LINEAR = "linear"
    NETWORK = "network"
    PER_CONDITION = "per-condition"
    BEST = "best"


class Source(StrEnum):
    MEASURED = "measured"
    DESIGN = "design"
    CORRECTED = "corrected"


def correlate(
    table: Annotated[
        Path, typer.Argument(metavar="TABLE", help="A row for each window, in the order of time.")
    ],
    inputs: Annotated[str, typer.Option(metavar="A,B", help="The columns to predict from.")],
    target: Annotated[str, typer.Option(metavar="C", help="The column to predict.")],
    method: Annotated[TableMethod, typer.Option(help="'best' leaves it to validation.")] = TableMethod.LINEAR,
    predict: Annotated[
        Path | None, typer.Option(metavar="TABLE", help="The rows to predict; by default those of TABLE.")
    ] = None,
    read: Read = None,
    as_json: Json = False,
) -> None:
    """Learn one statistic from others."""
    import numpy as np

    from models.correlation.learning import Examples, learn_best, rank_inputs
    from models.correlation.predictors import Linear
    from monitor.formats.table import read_number_columns

    names = _names(inputs)
    if not names or target in names:
        raise InputError("--inputs: name one or more columns, other than the target, with commas between")
    options = table_options(read)
    known = read_number_columns(table, [*names, target], options)
    cases = known.dropna()
    if cases.empty:
        raise InputError(f"{table}: no row has numbers for all of {', '.join(known.columns)}")
    examples = Examples(cases[names].to_numpy(float), cases[target].to_numpy(float), np.ones(len(cases)))
    try:
        model = learn_best(("linear", "network") if method is TableMethod.BEST else [method.value], examples)
    except InputError as error:
        raise InputError(f"{table}: {error}") from None
    rows = (known if predict is None else read_number_columns(predict, names, options))[names].to_numpy(float)
    found, skill, ranking = model.estimate(rows), model.skill, rank_inputs(names, examples)
    if as_json:
        result = {"predicted": found.value, "low": found.low, "high": found.high, "outside": found.outside}
        origin = {"method": model.method, "inputs": names, "target": target, "version": VERSION}
        learnt = {"cases": len(cases), "held_out": skill and asdict(skill), "ranking": ranking}
        print_json({**result, **learnt, "model": asdict(model.predictor), **origin})
        return
    columns = (own[:_LISTED].tolist() for own in (found.value, found.low, found.high, found.outside))
    print_table(
        ("Row", f"Predicted {target}", "90 % from", "to", "Training range"),
        ((row, *own[:3], "OUTSIDE" * own[3]) for row, own in enumerate(zip(*columns, strict=True), 1)),
    )
    if len(rows) > _LISTED:
        out.print(f"The first {_LISTED} of {len(rows):,} are listed; --json gives all.")
    facts: dict[str, object] = {
        "Method": model.method,
        "Rows learnt from": len(cases),
        "Rows with a gap, left out": len(known) - len(cases),
        "Rows outside the training range": int(found.outside.sum()),
    }
    if isinstance(model.predictor, Linear):
        facts |= {f"Coefficient of {n}": c for n, c in zip(names, model.predictor.coefficients, strict=True)}
    if skill is not None:
        facts["Later rows, unseen: sum over measured"] = skill.sum_ratio
        facts["Later rows, unseen: error"] = f"{skill.relative_error:.1%}"
    if ranking:
        facts["Error from each input alone"] = _ranked(ranking)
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
    statistics: Annotated[
        str, typer.Option(metavar="S,T", help="What a network reads: load, deviation, tz, draft, trim.")
    ] = "load,tz,draft",
    method: Annotated[Method, typer.Option(help="'best' leaves it to validation.")] = Method.BEST,
    on: Annotated[
        Source | None,
        typer.Option(
            help="Learn from measured windows, the design model, or that model corrected by measurements. "
            "By default 'measured' where the target has been, and else 'corrected'."
        ),
    ] = None,
    as_json: Json = False,
) -> None:
    """Train virtual sensors. They stand in for failed gauges, and for gauges that were never fitted."""
    from models.correlation.selection import Choices
    from monitor.formats.project import read_project
    from monitor.service.catch_up import catch_up
    from monitor.service.folder import DataFolder
    from monitor.service.retraining import train_on_request

    project, targets = read_project(vessel_path), _names(target)
    chosen = None if method is Method.BEST else method.value
    choices = Choices(_names(inputs), _names(statistics), chosen, on and on.value)
    with DataFolder(data, project.vessel.id) as folder:
        with progress("Working out windows") as show:
            catch_up(folder, project, show)
        with progress("Training") as show:
            trained, number = train_on_request(folder, project, targets, choices, show)
        with progress("Filling gaps") as show:
            catch_up(folder, project, show)
    done = {name for _, name in trained.by_target}
    if left := [name for name in targets or project.vessel.hot_spots if name not in done]:
        err.print(f"Warning: too few windows, measured or calculated, to train {', '.join(left)}")
    if as_json:
        print_json({**_as_json(trained), "not_trained": left, "number": number, "version": VERSION})
        return
    _print_sensors(trained)
    out.print(f"This is version {number}, and it is in use.")


def virtual_sensors(
    vessel_path: VesselPath,
    data: DataPath,
    target: Annotated[str, typer.Option(metavar="C,D", help="Show only these, in detail.")] = "",
    use: Annotated[
        int | None,
        typer.Option(metavar="N", help="Go back to this version, and hold it against the schedule."),
    ] = None,
    release: Annotated[bool, typer.Option("--release", help="Let the schedule train again.")] = False,
    as_json: Json = False,
) -> None:
    """List the virtual sensors in use and their versions, or go back to an earlier version."""
    from monitor.formats.project import read_project
    from monitor.ledger.versions import use_version, version_in_use, versions
    from monitor.ledger.virtual_sensors import read_virtual_sensors
    from monitor.service.catch_up import catch_up
    from monitor.service.folder import DataFolder

    project, names = read_project(vessel_path), _names(target)
    vessel = project.vessel
    if unknown := [name for name in names if name not in vessel.sensors | vessel.hot_spots]:
        raise InputError(f"--target: {vessel_path} has no channel or hot spot '{unknown[0]}'")
    with DataFolder(data, vessel.id) as folder:
        if use is None and release and (current := version_in_use(data)) and current.held:
            use = current.number
        if use is not None:
            use_version(data, use, held=not release)
            with progress("Filling gaps") as show:
                catch_up(folder, project, show, _PATIENCE)
    sensors, kept = read_virtual_sensors(data, vessel, project.rao_digest), versions(data)
    shown = replace(
        sensors, targets={p: own for p, own in sensors.targets.items() if not names or p[1] in names}
    )
    if as_json:
        listed = [version.as_json() for version in kept]
        print_json({**_as_json(shown), "retired": sensors.retired, "versions": listed, "version": VERSION})
        return
    if not kept:
        out.print("No virtual sensors have been trained yet; run 'hullwatch train'.")
        return
    _print_sensors(shown)
    if sensors.retired:
        out.print(f"Edits to the vessel file have retired {sensors.retired} sensors; run 'hullwatch train'.")
    print_table(list(kept[0].row()), (list(version.row().values()) for version in kept))


def _as_json(sensors: "VirtualSensors") -> dict[str, Any]:
    result: dict[str, Any] = {"channels": {}, "hotspots": {}, "ranking": {"channels": {}, "hotspots": {}}}
    for (kind, name), own in sensors.by_target.items():
        key = "channels" if kind == "channel" else "hotspots"
        result["ranking"][key][name] = sensors.targets[kind, name].ranking
        result[key][name] = [
            {
                "inputs": s.channels, "features": s.features, "method": s.method, "on": s.source,
                "corrected_by": s.corrected_by, "tested_on": _tested_on(s), "fills_gaps": s.fills_gaps,
                **asdict(s.skill),
            }
            for s in own
        ]  # fmt: skip
    return result


def _print_sensors(sensors: "VirtualSensors") -> None:
    in_detail, rows = len(sensors.by_target) <= _IN_DETAIL, []
    for (_, name), own in sensors.by_target.items():
        for s in own if in_detail else own[:1]:
            mark = "" if s.is_tested_on_board else "*"
            figures = f"{s.skill.sum_ratio:.2f}{mark}", f"{s.skill.relative_error:.1%}{mark}"
            rows.append(
                (name, " ".join(s.channels), s.method, s.source, *figures, "yes" if s.fills_gaps else "no")
            )
    if not rows:
        return
    print_table(("Target", "From", "Method", "Learnt on", "Sum", "Error", "Used"), rows)
    for (_, name), trained in sensors.targets.items():
        if in_detail and trained.ranking:
            out.print(f"{name}, the error from each channel alone: {_ranked(trained.ranking)}")
    out.print("Sum is predicted over true. It and the error are for later times than training had seen.")
    if any(row[4].endswith("*") for row in rows):
        out.print("* On calculated windows: no measurement of the target has tested it.")


def _tested_on(sensor: "VirtualSensor") -> str:
    return "measured" if sensor.is_tested_on_board else "calculated"


def _ranked(ranking: dict[str, float]) -> str:
    return ", ".join(f"{name} {error:.0%}" for name, error in ranking.items())


def _names(text: str) -> list[str]:
    return list(dict.fromkeys(filter(None, map(str.strip, text.split(",")))))


COMMANDS: list[Callable[..., None]] = [train, virtual_sensors]
