"""hullwatch maxima: the extremes of a record. It also lists the commands for single sea states."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from analysis.errors import InputError
from analysis.version import VERSION
from hullwatch.cli.common import (
    Json,
    Read,
    cell,
    err,
    out,
    print_facts,
    print_json,
    print_table,
    progress,
    table_options,
)
from hullwatch.cli.maxima_options import Hours, Risk, require_within

if TYPE_CHECKING:
    from analysis.arrays import Floats
    from monitor.formats.options import ReadOptions
    from monitor.formats.sampled_record import SampledRecord

_FEW_SAMPLES = 10  # a cycle; the highest of them is then 1.6 % below the peak, on average
_SAME_SEA = 1.5  # the largest ratio of deviations, between halves or files, that chance may explain


def maxima(
    files: Annotated[
        list[Path], typer.Argument(metavar="FILE...", help="Tables or loggers' files, all of one sea state.")
    ],
    column: Annotated[
        str | None, typer.Option(metavar="C", help="The column's name, or its number from 1.")
    ] = None,
    rate: Annotated[
        float | None, typer.Option(metavar="HZ", help="The sampling rate, if the file has no times.")
    ] = None,
    hours: Hours = 3.0,
    risk: Risk = 0.1,
    minima: Annotated[bool, typer.Option("--minima", help="The lowest values, such as sagging.")] = False,
    fit: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME",
            help="rayleigh, weibull, weibull-tail, generalised-gamma, hermite, gumbel, gev, paired or "
            "empirical. May be repeated; by default all that suit.",
        ),
    ] = None,
    peaks: Annotated[
        str | None, typer.Option(metavar="FILTER", help="global (the default), all, up-crossing or window.")
    ] = None,
    window: Annotated[
        float | None,
        typer.Option(metavar="F", help="For --peaks window: its length over Tz; 0.5 by default."),
    ] = None,
    linear: Annotated[
        str | None,
        typer.Option(metavar="C", help="The column of the linear response, whose cycles pick the peaks."),
    ] = None,
    block: Annotated[
        float | None,
        typer.Option(metavar="SECONDS", help="For the fits to blocks; a tenth of the record by default."),
    ] = None,
    height_factor: Annotated[
        float, typer.Option(metavar="F", help="The record is of a sea with F times the Hs that is asked for.")
    ] = 1.0,
    skip: Annotated[float, typer.Option(metavar="SECONDS", help="Leave out the start of each file.")] = 0.0,
    high_pass: Annotated[
        float | None, typer.Option(metavar="RAD/S", help="Filter out what is slower, such as drift.")
    ] = None,
    low_pass: Annotated[
        float | None, typer.Option(metavar="RAD/S", help="Filter out what is faster, such as noise.")
    ] = None,
    confidence: Annotated[float, typer.Option(metavar="P", help="Of the intervals.")] = 0.9,
    resamples: Annotated[
        int, typer.Option(min=0, max=100_000, metavar="N", help="Of the bootstrap; 0 for no intervals.")
    ] = 200,
    seed: Annotated[int, typer.Option(min=0, metavar="N", help="Of the bootstrap.")] = 0,
    read: Read = None,
    as_json: Json = False,
) -> None:
    """The largest value to expect in a sea state, from a measured or simulated record of it."""
    require_within("--hours", hours, 0.01, 1e6)
    require_within("--risk", risk, 1e-12, 0.999)
    require_within("--rate", rate, 1e-3, 1e6)
    require_within("--skip", skip, 0, 1e9)
    require_within("--height-factor", height_factor, 1, 3)
    require_within("--high-pass", high_pass, 1e-6, 1e6)
    require_within("--low-pass", low_pass, 1.25 * (high_pass or 1e-6), 1e7)
    if window is not None and peaks != "window":
        raise InputError("--window is the length of a peak filter; give --peaks window too")

    import numpy as np

    from analysis.maxima.records import FITS
    from analysis.maxima.sample import block_maxima, sample_of
    from analysis.maxima.summary import compared_fits, of_runs

    if unknown := set(fit or ()) - set(FITS):
        raise InputError(f"--fit: there is no fit '{min(unknown)}'; choose from {', '.join(FITS)}")
    options = table_options(read)
    options = replace(options, rate=rate or options.rate)
    records = _read(files, column, options)
    first, duration = records[0], 3600 * hours
    parts = _prepared(files, records, skip, high_pass, low_pass)
    values, companion = np.concatenate(parts), None
    if linear is not None:
        companions = _read(files, linear, options)
        if any(record.missing for record in records + companions):
            raise InputError(f"{files[0]}: --linear pairs the samples of two columns; fill in those missing")
        companion = np.concatenate(_prepared(files, companions, skip, high_pass, low_pass))
    window = 0.5 if window is None else window
    try:
        sample = sample_of(
            values, first.rate, peaks=peaks, minima=minima, linear=companion, window=window, block=block
        )
    except InputError as error:
        raise InputError(f"{files[0]}: column {first.column}: {error}") from None
    with progress("Fitting") as show:
        fits, refused = compared_fits(
            sample,
            list(dict.fromkeys(fit or [name for name in FITS if linear or name != "paired"])),
            duration,
            risk,
            height_factor=height_factor,
            confidence=confidence,
            resamples=resamples,
            seed=seed,
            progress=show,
        )
    if refused and (fit or not fits):
        raise InputError("{}: {}: {}".format(files[0], *next(iter(refused.items()))))
    deviation, skewness, kurtosis = sample.moments()
    runs = block_maxima(sample.sign * (values - sample.mean), duration * first.rate)
    warnings = [f"{file}: {line}" for file, one in zip(files, records, strict=True) for line in one.warnings]
    warnings += _doubts(parts, first.rate * sample.zero_crossing_period, sample.zero_crossing_period)
    result = {
        "files": files,
        "column": first.column,
        "unit": first.unit or None,
        "simulated": any(record.simulated for record in records),
        "rate": first.rate,
        "samples": len(values),
        "missing": sum(record.missing for record in records),
        "record_hours": sample.duration / 3600,
        "mean": sample.mean,
        "deviation": deviation,
        "skewness": sample.sign * skewness,
        "kurtosis": kurtosis,
        "tz": sample.zero_crossing_period,
        "peaks": len(sample.peaks),
        "observed": float(values.min() if minima else values.max()),
        "hours": hours,
        "risk": risk,
        "minima": minima,
        "fits": fits,
        "refused": refused,
        "runs": of_runs(sample, runs) if height_factor == 1 else None,
        "settings": {
            "peaks": peaks or ("linear" if linear else "global"),
            "window": window if peaks == "window" else None,
            "linear": linear,
            "block": sample.block,
            "height_factor": height_factor,
            "skip": skip,
            "high_pass": high_pass,
            "low_pass": low_pass,
            "confidence": confidence,
            "resamples": resamples,
            "seed": seed,
        },
        "warnings": warnings,
        "version": VERSION,
    }
    for warning in warnings:
        err.print(f"Warning: {warning}")
    (print_json if as_json else _print)(result)


def _read(files: list[Path], column: str | None, options: "ReadOptions") -> list["SampledRecord"]:
    from monitor.formats.sampled_record import read_sampled_record

    records: list[SampledRecord] = []
    for file in files:
        with progress(f"Reading {file.name}") as show:
            records.append(read_sampled_record(file, column, options, show))
        first, last = records[0], records[-1]
        if abs(last.rate / first.rate - 1) > 1e-3 or last.unit != first.unit:
            raise InputError(
                f"{file}: it is at {last.rate:g} Hz in '{last.unit}', but {files[0]} at {first.rate:g} Hz in "
                f"'{first.unit}'; give files of one rate and unit"
            )
    return records


def _prepared(
    files: list[Path],
    records: list["SampledRecord"],
    skip: float,
    slowest: float | None,
    fastest: float | None,
) -> list["Floats"]:
    from analysis.signals.bands import Transform

    parts = []
    for file, record in zip(files, records, strict=True):
        values = record.values[round(skip * record.rate) :]
        if not len(values):
            raise InputError(f"{file}: it lasts {len(record.values) / record.rate:g} s; --skip less")
        if slowest or fastest:
            bands = Transform.of(values, record.rate).bands(slowest or 1e-12, fastest or 1e12)
            values = values.mean() + bands["wave"]
        parts.append(values)
    return parts


def _doubts(parts: list["Floats"], samples_a_cycle: float, period: float) -> list[str]:
    import numpy as np

    doubts = []
    if samples_a_cycle < _FEW_SAMPLES:
        doubts.append(
            f"a cycle of {period:.3g} s has only {samples_a_cycle:.1f} samples, so peaks are missed; "
            "sample faster, or if these cycles are noise, give --low-pass"
        )
    parts = parts if len(parts) > 1 else np.array_split(parts[0], 2)
    deviations, means = [part.std() for part in parts], [part.mean() for part in parts]
    if max(deviations) > _SAME_SEA * min(deviations):
        doubts.append(
            f"the deviation changes from {min(deviations):.3g} to {max(deviations):.3g} within the record, "
            "but the fits take it for one sea state; give a part of it"
        )
    if np.ptp(means) > np.mean(deviations) / 2:
        doubts.append(f"the mean changes by {np.ptp(means):.3g} within the record, which counts as response")
    return doubts


def _print(result: dict[str, Any]) -> None:
    settings, side = result["settings"], "minimum" if result["minima"] else "maximum"
    print_facts(
        {
            "Column": result["column"] + (" (simulated)" if result["simulated"] else ""),
            "Unit": result["unit"] or "not stated",
            "Record": f"{result['record_hours']:.3g} h at {result['rate']:g} Hz",
            "Mean, deviation": f"{cell(result['mean'])}, {cell(result['deviation'])}",
            "Skewness, kurtosis": f"{result['skewness']:.2f}, {result['kurtosis']:.2f}",
            "Tz": f"{result['tz']:.3g} s",
            "Peaks": f"{result['peaks']:,} ({settings['peaks']})",
            f"Observed {side}": result["observed"],
        }
    )
    sea = "" if settings["height_factor"] == 1 else f" of the sea with Hs / {settings['height_factor']:g}"
    note = f", with {settings['confidence']:.0%} intervals" if settings["resamples"] else ""
    out.print(f"\nThe {side} in {result['hours']:g} h{sea}{note}")
    rows = []
    for name, fit in result["fits"].items():
        rows.append([name, fit["most_probable"], fit["expected"], fit["at_risk"]])
        if fit["intervals"]:
            spans = [f"{cell(low)} to {cell(high)}" for low, high in fit["intervals"].values()]
            rows.append(["", *("" if span == "- to -" else span for span in spans)])
    print_table(["Fit", "Most probable", "Expected", f"Risk {100 * result['risk']:g} %"], rows)
    if settings["resamples"]:
        out.print("The intervals leave out the bias of a fit, and are too narrow for a short record.")
    for name, reason in result["refused"].items():
        out.print(f"Not {name}: {reason}.")
    if runs := result["runs"]:
        out.print(
            f"\nThe {side} of {runs['count']} runs of {result['hours']:g} h: mean {cell(runs['mean'])}, "
            f"standard error {cell(runs['standard_error'])}"
        )
        print_table(
            ["Quantile", "Estimate", f"With {runs['confidence']:.0%} confidence (BV)"],
            [[f"{one['quantile']:.0%}", one["estimate"], one["corrected"]] for one in runs["quantiles"]],
        )
