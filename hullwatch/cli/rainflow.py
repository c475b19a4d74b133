"""hullwatch rainflow: count the cycles of any record."""

import shutil
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from math import isfinite
from pathlib import Path
from tempfile import TemporaryFile
from typing import TYPE_CHECKING, Annotated

import typer

from analysis.errors import InputError
from analysis.version import VERSION
from hullwatch.cli.common import Json, Read, err, print_facts, print_json, progress, table_options

if TYPE_CHECKING:
    from analysis.arrays import Floats
    from analysis.fatigue.rainflow import Cycles
    from analysis.fatigue.sn import SNCurve
    from monitor.formats.record_file import RecordReader


@dataclass
class _Sums:
    cycles: float = 0.0
    sum_range3: float = 0.0
    max_range: float = 0.0
    damage: float = 0.0


def rainflow(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A table, or a logger's file.")],
    column: Annotated[
        str | None, typer.Option(metavar="C", help="The column's name, or its number from 1.")
    ] = None,
    sn: Annotated[
        str | None, typer.Option(metavar="CURVE", help="An S-N curve, such as dnv-c203-2016-air-d.")
    ] = None,
    thickness: Annotated[
        float | None, typer.Option(metavar="MM", help="The plate thickness, for --sn.")
    ] = None,
    scale: Annotated[
        float | None,
        typer.Option(metavar="F", help="MPa per unit of the column. All results are then in MPa."),
    ] = None,
    cycles: Annotated[
        Path | None, typer.Option(metavar="OUT.csv", help="Write each cycle's range, mean and count.")
    ] = None,
    read: Read = None,
    as_json: Json = False,
) -> None:
    """Count the cycles of a record, unfiltered, with the residue as half cycles."""
    if scale is not None and not (isfinite(scale) and scale != 0):
        raise InputError(f"--scale must be a number other than 0, in MPa per unit, not {scale:g}")
    if thickness is not None and sn is None:
        raise InputError("--thickness corrects an S-N curve; name one with --sn")
    if cycles is not None and cycles.resolve() == file.resolve():
        raise InputError(f"{file}: --cycles would overwrite the record; give it another name")

    from analysis.fatigue.curves import sn_curve
    from monitor.formats.record_file import RecordReader
    from monitor.formats.streams import open_samples

    curve = None if sn is None else sn_curve(sn)
    if curve and thickness is not None:
        curve = curve.for_thickness(thickness)
    with open_samples(file, table_options(read)) as samples, progress("Counting") as show:
        record = RecordReader(samples, column)
        factor = scale or (_to_megapascals(file, record) if curve else 1.0)
        counted = _count((chunk * factor for chunk in record.chunks(show)), curve, cycles)
    for warning in record.warnings:
        err.print(f"Warning: {file}: {warning}")
    unit = "MPa" if curve or scale else record.unit or None
    result = {
        "file": file,
        "column": record.column,
        "unit": unit,
        "simulated": record.simulated,
        "samples": record.samples,
        "missing": record.missing,
        "cycles": counted.cycles,
        "sum_range3": counted.sum_range3,
        "max_range": counted.max_range,
        "scale": scale,
        "sn": curve.name if curve else None,
        "thickness": thickness,
        "damage": counted.damage if curve else None,
        "version": VERSION,
    }
    if as_json:
        print_json(result)
        return
    if curve and not scale and not record.unit:
        unit = "MPa (the file states none)"
    facts = {
        "Column": record.column + (" (simulated)" if record.simulated else ""),
        "Unit": unit or "not stated",
        "Samples": result["samples"],
        "Missing": record.missing,
        "Cycles": f"{result['cycles']:,.1f}",
        "Largest range": result["max_range"],
        "Sum of range^3": result["sum_range3"],
    }
    if curve:
        plate = "" if thickness is None else f", for {thickness:g} mm"
        facts |= {"S-N curve": curve.name + plate, "Damage": result["damage"]}
    print_facts(facts)


def _to_megapascals(file: Path, record: "RecordReader") -> float:
    import numpy as np

    from monitor.formats.units import converted

    factor = converted(np.ones(1), record.unit, "MPa")
    if factor is None:
        raise InputError(
            f"{file}: column {record.column} is in '{record.unit}', but an S-N curve needs MPa; give the MPa "
            "per unit with --scale (0.206 for microstrain in steel)"
        )
    return float(factor[0])


def _count(chunks: Iterable["Floats"], curve: "SNCurve | None", listing: Path | None) -> _Sums:
    sums = _Sums()
    with TemporaryFile("w+", encoding="utf-8") as rows:  # a refused record leaves no half list behind
        rows.write("range,mean,count\n")
        for found in _cycles(chunks):
            sums.cycles += float(found.counts.sum())
            sums.sum_range3 += found.sum_range(3)
            sums.max_range = float(found.ranges.max(initial=sums.max_range))
            sums.damage += curve.damage(found.ranges, found.counts) if curve else 0.0
            if listing is not None:
                cells = zip(found.ranges.tolist(), found.means.tolist(), found.counts.tolist(), strict=True)
                rows.writelines(f"{size},{mean},{count}\n" for size, mean, count in cells)
        if listing is not None:
            rows.seek(0)
            with listing.open("w", encoding="utf-8") as file:
                shutil.copyfileobj(rows, file)
    return sums


def _cycles(chunks: Iterable["Floats"]) -> Iterator["Cycles"]:
    """The cycles that each chunk closes, and at last the residue's halves. Only the residue is kept."""
    from analysis.fatigue.rainflow import Cycles, RainflowCounter

    counter = RainflowCounter()
    for chunk in chunks:
        counter.add(chunk)
        found, residue = counter.cycles(), counter.residue()
        closed = found.counts == 1
        yield Cycles(found.ranges[closed], found.means[closed], found.counts[closed])
        counter = RainflowCounter()
        counter.add(residue)
    yield counter.cycles()
