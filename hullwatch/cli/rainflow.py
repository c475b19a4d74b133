"""hullwatch rainflow: count the cycles of any record."""

from math import isfinite
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from analysis.errors import InputError
from analysis.version import VERSION
from hullwatch.cli.common import Json, Read, err, print_facts, print_json, table_options

if TYPE_CHECKING:
    from analysis.fatigue.rainflow import Cycles


def rainflow(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A table: CSV, text or Parquet.")],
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
    from monitor.formats.record_file import read_record
    from monitor.formats.units import contradicts

    curve = None if sn is None else sn_curve(sn)
    if curve and thickness is not None:
        curve = curve.for_thickness(thickness)
    record = read_record(file, column, table_options(read))
    if curve and scale is None and contradicts(record.unit, "MPa"):
        raise InputError(
            f"{file}: column {record.column} is in '{record.unit}', but an S-N curve needs MPa; give the MPa "
            "per unit with --scale (0.206 for microstrain in steel)"
        )
    for warning in record.warnings:
        err.print(f"Warning: {file}: {warning}")

    from analysis.fatigue.rainflow import count_cycles  # last, so that no refusal waits for Numba

    counted = count_cycles(record.samples * (scale or 1.0))
    if cycles is not None:
        _write_cycles(cycles, counted)
    unit = "MPa" if curve or scale else record.unit or None
    result = {
        "file": file,
        "column": record.column,
        "unit": unit,
        "simulated": record.simulated,
        "samples": len(record.samples),
        "missing": record.missing,
        "cycles": float(counted.counts.sum()),
        "sum_range3": counted.sum_range(3),
        "max_range": float(counted.ranges.max(initial=0.0)),
        "scale": scale,
        "sn": curve.name if curve else None,
        "thickness": thickness,
        "damage": curve.damage(counted.ranges, counted.counts) if curve else None,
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


def _write_cycles(path: Path, cycles: "Cycles") -> None:
    rows = zip(cycles.ranges.tolist(), cycles.means.tolist(), cycles.counts.tolist(), strict=True)
    with path.open("w", encoding="utf-8") as file:
        file.write("range,mean,count\n")
        file.writelines(f"{size},{mean},{count}\n" for size, mean, count in rows)
