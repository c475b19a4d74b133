"""hullwatch explain and hullwatch calculate."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from analysis.errors import InputError
from analysis.version import VERSION
from hullwatch.cli.common import (
    DataPath,
    Json,
    VesselPath,
    cell,
    out,
    print_facts,
    print_json,
    print_table,
    progress,
)

if TYPE_CHECKING:
    from models.explanation.scores import Score
    from monitor.explanation.comparison import Comparison, Pairs
    from monitor.explanation.report import Explanation, HotSpotExplanation
    from monitor.service.view import View

_PATIENCE = 20.0  # s to wait for a running service to take in what has arrived
_BAR = 28  # characters
_COLUMNS = {
    "design_figure": "Figure",
    "climate": "Climate",
    "loading": "Loading",
    "heading": "Heading",
    "model_error": "Model",
    "vibration": "Vibr.",
    "low_frequency": "Slow",
    "not_calculated": "No calc.",
    "unmeasured": "Unmeas.",
}


def explain(
    vessel_path: VesselPath,
    data: DataPath,
    hot_spot: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="Only this one. By default all, with the most urgent in full."),
    ] = None,
    as_json: Json = False,
) -> None:
    """Why the damage differs from the design: climate, loading, headings, model error and the rest."""
    from monitor.explanation import report

    with up_to_date(vessel_path, data) as view:
        if not (spots := view.vessel.hot_spots):
            raise InputError(
                f"{vessel_path}: there are no hot spots to explain; add a table [hot_spots.NAME]"
            )
        if hot_spot is not None and hot_spot not in spots:
            raise InputError(f"--hot-spot: {vessel_path} has no '{hot_spot}', only {', '.join(spots)}")
        if not view.has_samples:
            raise InputError(f"{data}: there are no samples yet; load some with 'hullwatch import'")
        with progress("Calculating windows") as show:
            found = report.explain(view, None if hot_spot is None else [hot_spot], show)
        if as_json:
            print_json(asdict(found) | _origin(view, "shapley"))
        else:
            _print_explanation(found)


def calculate(
    vessel_path: VesselPath,
    data: DataPath,
    start: Annotated[str | None, typer.Option(metavar="TIME", help="The first day or time, in UTC.")] = None,
    end: Annotated[str | None, typer.Option(metavar="TIME", help="The last day, or the end.")] = None,
    table: Annotated[
        Path | None, typer.Option("--out", metavar="FILE", help="Write every window to this CSV file.")
    ] = None,
    as_json: Json = False,
) -> None:
    """Damage from the wave data in every window, also before the sensors; and how it agrees with them."""
    from monitor.explanation.comparison import compare, pairs_of
    from monitor.keeping.period import Period

    period = Period.of(start, end)
    if table is not None and not table.name.lower().endswith((".csv", ".csv.gz")):
        raise InputError(f"--out: {table} would be a CSV file; let its name end in .csv or .csv.gz")
    with up_to_date(vessel_path, data) as view:
        view.project.require_model()
        if view.project.lacking:
            raise InputError(
                f"{vessel_path}: the RAOs lack {', '.join(view.project.lacking)}; run 'hullwatch hydro'"
            )
        with progress("Calculating windows") as show:
            pairs = pairs_of(view, period, show)
        if not len(pairs.times):
            when = "in that period" if start or end else "up to the last sample"
            raise InputError(f"{data}: there is no wave data {when}; load some with 'hullwatch import'")
        found = compare(view, pairs)
        if table is not None:
            _write_windows(table, pairs)
        if as_json:
            print_json(asdict(found) | {"file": table} | _origin(view, "spectral"))
        else:
            _print_comparison(found, table)


@contextmanager
def up_to_date(vessel_path: Path, data: Path) -> Iterator["View"]:
    """A data folder with its design made and its windows worked out, as for `status`."""
    from hullwatch.cli.settling import settle
    from monitor.service.view import View

    with View(vessel_path, data) as view:
        settle(view.folder, view.project, _PATIENCE)
        yield view


def _origin(view: "View", method: str) -> dict[str, Any]:
    climate = view.project.climate.identity() if view.design and view.project.climate else None
    return {"method": method, "design_climate": climate, "raos": view.project.rao_digest, "version": VERSION}


def _heading_facts(found: "Explanation | Comparison") -> dict[str, Any]:
    return {
        "Vessel": found.vessel + (" (holds SIMULATED data)" if found.simulated else ""),
        "Period": f"{cell(found.start)} to {cell(found.end)}",
    }


def _print_explanation(found: "Explanation") -> None:
    from models.explanation.waterfall import PARTS

    print_facts(_heading_facts(found))
    spots = {name: spot for name, spot in found.hotspots.items() if spot.design_damage}
    if len(spots) > 1:
        keys = [key for key in PARTS if any(spot.parts[key] for spot in spots.values())]
        out.print("\nThe damage, and the steps to it from 100, in % of the design damage:")
        print_table(
            ("Spot", "Damage", *(_COLUMNS[key] for key in keys)),
            (
                (
                    name,
                    _percent(spot.damage, spot, ",.0f"),
                    *(_percent(spot.parts[key], spot, "+z,.0f") for key in keys),
                )
                for name, spot in spots.items()
            ),
        )
    else:
        out.print()
    first = next(iter(spots.values()), None)
    for spot in found.hotspots.values():
        if spot is first or not spot.design_damage:
            out.print(spot.sentence, soft_wrap=False)
    if first is not None:
        _print_waterfall(first)
    for note in (*(first.notes if first else ()), *found.notes):
        out.print(note, soft_wrap=False)
    if len(spots) > 1:
        out.print("--hot-spot NAME shows another in full.")


def _percent(value: float | None, spot: "HotSpotExplanation", form: str) -> str | None:
    return None if value is None or not spot.design_damage else f"{100 * value / spot.design_damage:{form}}"


def _print_waterfall(spot: "HotSpotExplanation") -> None:
    steps = spot.steps()
    levels = [level for _, *ends in steps for level in ends]
    low, scale, rows = min(levels), _BAR / (max(levels) - min(levels)), []
    for index, (label, before, after) in enumerate(steps):
        left, right = (round(scale * (level - low)) for level in sorted((before, after)))
        is_total = index in (0, len(steps) - 1)
        mark = "#" if is_total else "+" if after > before else "-"
        bar = ("." * left + mark * (right - left)).ljust(_BAR, ".")
        sign = "" if is_total else "+z"
        rows.append(
            (label, f"{after - before:{sign}.2e}", _percent(after - before, spot, f"{sign},.1f"), bar)
        )
    print_table(("Step", "Damage", "%", ""), rows)


def _print_comparison(found: "Comparison", file: Path | None) -> None:
    def figures(score: "Score | None") -> tuple[str | None, str | None]:
        if score is None:
            return None, None
        return f"{score.bias:.2f}", None if score.scatter is None else f"{score.scatter:.0%}"

    years = ", ".join(f"{year}: {hours:,.0f}" for year, hours in found.hours_by_year.items())
    print_facts(_heading_facts(found) | {"Hours with wave data": years} | ({"File": file} if file else {}))
    if channels := {name: own for name, own in found.channels.items() if own["std"]}:
        out.print("\nCalculated over measured, in the wave band, and the scatter about that:")
        print_table(
            ("Channel", "Windows", "Deviation", "Scatter", "Tz", "Scatter", "Range^3", "Scatter"),
            (
                (
                    name,
                    own["std"] and own["std"].windows,
                    *(text for s in own.values() for text in figures(s)),
                )
                for name, own in channels.items()
            ),
        )
    print_table(
        ("Hot spot", "Wave damage", "A year", "Over measured", "Scatter"),
        (
            (name, f"{spot.damage:.2e}", f"{spot.damage_per_year:.2e}", *figures(spot.against_measured))
            for name, spot in found.hotspots.items()
        ),
    )
    if found.hours_before_accounts:
        out.print(
            f"{found.hours_before_accounts:,.0f} of these hours are not in the totals of 'hullwatch status', "
            "which run from the first sample to the last. To begin them earlier, give design.in_service.",
            soft_wrap=False,
        )


def _write_windows(path: Path, pairs: "Pairs") -> None:
    from monitor.formats.table_writer import write_table

    named = {f"{name}.{key}": pair for name, own in pairs.channels.items() for key, pair in own.items()}
    named |= {f"{name}.damage": pair for name, pair in pairs.hot_spots.items()}
    columns = dict(pairs.conditions)
    for name, (calculated, measured) in named.items():
        columns |= {f"calculated.{name}": calculated, f"measured.{name}": measured}
    write_table(path, pairs.times.asi8, columns, pairs.simulated > 0)
