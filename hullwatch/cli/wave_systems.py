"""hullwatch wave-systems: the climate of wave systems, and a vessel's fatigue over it."""

from pathlib import Path
from typing import Annotated, Any

import typer

from analysis.errors import InputError
from analysis.fatigue.choices import MERGE, Estimate, Split, Variant
from hullwatch.cli.common import (
    FirstDay,
    Hindcast,
    Json,
    LastDay,
    Read,
    Timezone,
    Waves,
    out,
    print_facts,
    print_json,
    print_table,
    progress,
)
from hullwatch.cli.design import Curve, KeepIn
from models.wave_systems.words import (
    EFFECT_NAMES,
    EFFECTS_EXPLAINED,
    HEADINGS_EXPLAINED,
    HIGHEST_EXPLAINED,
    HIGHEST_NAMES,
    KIND_NAMES,
    STEP_NAMES,
)


def _in(panel: str, metavar: str, text: str) -> Any:
    return typer.Option(metavar=metavar, help=text, rich_help_panel=panel)


def wave_systems(
    vessel_path: Annotated[
        Path | None,
        typer.Argument(metavar="[VESSEL]", help="The vessel file; without it, the climate alone."),
    ] = None,
    hindcast: Hindcast = None,
    start: FirstDay = None,
    end: LastDay = None,
    waves: Waves = None,
    timezone: Timezone = None,
    read: Read = None,
    longest_wind_sea: Annotated[float, _in("Climate", "S", "The Tp that parts wind sea from swell.")] = 7.5,
    hs_bin: Annotated[float, _in("Climate", "M", "The width of the bins of Hs.")] = 0.5,
    tp_bin: Annotated[
        float | None, _in("Climate", "RATIO", "Of one bin's Tp to the next; by default the root of 1.2.")
    ] = None,
    direction_bin: Annotated[float, _in("Climate", "DEGREES", "The width of the sectors.")] = 22.5,
    combinations: Annotated[
        str, _in("Climate", "N|all", "Of a kind of sea with more, this many are drawn.")
    ] = "100000",
    seed: Annotated[int, _in("Climate", "N", "Of that sample.")] = 0,
    hot_spots: Annotated[str | None, _in("Fatigue", "A,B", "Only these, which is faster.")] = None,
    sn: Curve = None,
    variant: Annotated[Variant | None, _in("Fatigue", "NAME", "ica1, the default, or ica2.")] = None,
    estimate: Annotated[Estimate | None, _in("Fatigue", "a|b|c|d", "For two slopes; by default a.")] = None,
    components: Annotated[
        Split | None,
        _in("Fatigue", "NAME", "What is added up: wave-systems, the default, or response-systems."),
    ] = None,
    merge: Annotated[
        float | None, _in("Fatigue", "SHARE", "Peaks this near in frequency are one; by default 0.1.")
    ] = None,
    table: Annotated[
        Path | None, typer.Option("--out", metavar="FILE", help="Write the bins of each system as CSV.")
    ] = None,
    data: KeepIn = None,
    as_json: Json = False,
) -> None:
    """The climate of two swells and a wind sea, and fatigue over it beside that over the records."""
    from models.wave_systems.bins import WaveBins
    from monitor.formats.atomic import replacing
    from monitor.formats.vessel_file import read_vessel
    from monitor.service.folder import DataFolder
    from monitor.wave_systems import WaveSystemClimate, write_result

    if vessel_path is None and (
        hot_spots or sn or variant or estimate or components or merge is not None or data
    ):
        raise InputError(
            "--hot-spots, --sn, --variant, --estimate, --components, --merge and --data need a vessel; "
            "give its file too"
        )
    if combinations != "all" and not combinations.isdecimal():
        raise InputError(f"--combinations: give a whole number or 'all', not '{combinations}'")
    if table is not None and hindcast is not None and table.resolve() == hindcast.resolve():
        raise InputError(f"--out: {table} is the hindcast itself; name another file")
    most = None if combinations == "all" else int(combinations)
    bins = WaveBins(hs_bin, WaveBins.period_ratio if tp_bin is None else tp_bin, direction_bin)
    if vessel_path is not None and data is not None:
        with DataFolder(data, read_vessel(vessel_path).id):  # so that a wrong folder is found before the work
            pass
    climate = WaveSystemClimate(
        hindcast, vessel_path, bins=bins, longest_wind_sea=longest_wind_sea, start=start, end=end,
        waves=waves.value if waves else None, timezone=timezone, read=read or (),
    )  # fmt: skip
    if table is not None:
        with replacing(table) as scratch:
            climate.components().to_csv(scratch, index_label="component", float_format="%.6g")
    if vessel_path is None:
        result = climate.summary(combinations=most, seed=seed)
    else:
        with progress("Adding wave systems") as show:
            result = climate.fatigue(
                hot_spots.split(",") if hot_spots else None, sn=sn, variant=variant or Variant.ICA1,
                estimate=estimate or Estimate.A, components=components or Split.WAVE_SYSTEMS,
                merge=MERGE if merge is None else merge, combinations=most, seed=seed, progress=show,
            )  # fmt: skip
    if data is not None:
        write_result(data, result, climate.components())
    if as_json:
        print_json(result)
        return
    _print_climate(result)
    if vessel_path is not None:
        _print_fatigue(result)
    for warning in result["warnings"]:
        out.print(f"Warning: {warning}")


def _print_climate(result: dict[str, Any]) -> None:
    name = result["climate"] + (" (simulated)" if result["simulated"] else "")
    print_facts({"Climate": name, "Records": result["records"], "Bins in use": result["components"]})
    kinds = {
        KIND_NAMES[key]: own for key, own in result["kinds"].items() if own["classified"] or own["assembled"]
    }
    print_table(
        ("Kind of sea", "Classified", "Assembled", "Observed", "Under H1", "Under H2"),
        (
            (name, f"{own['classified']:.1%}", f"{own['assembled']:.1%}", *own["combinations"].values())
            for name, own in kinds.items()
        ),
    )
    out.print("Shares of the time, and numbers of combinations of bins.")
    rows: list[list[str]] = []
    for name, own in kinds.items():
        for step, found in own["statistics"].items():
            height, period, direction = found.values()
            rows.append([
                name if step == "records" else "", STEP_NAMES[step],
                *(f"{height[key]:.2f}" for key in ("mean", "std", "highest_tenth")),
                f"{period['mean']:.1f}", f"{direction['mean']:.0f}",
            ])  # fmt: skip
    print_table(("Kind of sea", "", "Mean Hs", "Std", "Top tenth", "Mean Tp", "From"), rows)


def _print_fatigue(result: dict[str, Any]) -> None:
    spots, settings, steps = result["hotspots"], result["settings"], ("records", "h1", "h2")
    error = max(error or 0.0 for spot in spots.values() for error in spot["sampling_error"].values())
    print_facts({
        "Method": f"{settings['variant'].upper()} over {settings['components'].replace('-', ' ')}; "
                  f"two slopes by ({settings['estimate']})",
        "Heading": HEADINGS_EXPLAINED[result["heading"]],
        "Combinations": f"sampled, with a standard error of up to {error:.2%}" if error else "all",
    })  # fmt: skip
    print_table(
        ("Hot spot", "Damage: records", "H1", "H2", "Life: records", "H1", "H2"),
        (
            (
                name,
                *(f"{spot['wave_damage_per_year'][step]:.2e}" for step in steps),
                *spot["life_years"].values(),
            )
            for name, spot in spots.items()
        ),
    )
    out.print("Damage is a year's, from waves. Life is in years, and includes offloading.")
    print_table(
        ("Hot spot", *EFFECT_NAMES.values()),
        (
            (name, *(spot["effects"][key] and f"{spot['effects'][key]:.3f}" for key in EFFECT_NAMES))
            for name, spot in spots.items()
        ),
    )
    out.print(EFFECTS_EXPLAINED)
    print_damage_shares("Hot spot", {name: spot["damage_shares"]["all"] for name, spot in spots.items()})


def print_damage_shares(title: str, rows: dict[str, dict[str, float | None]]) -> None:
    print_table(
        (title, *HIGHEST_NAMES.values()),
        ((name, *(None if s is None else f"{s:.1%}" for s in own.values())) for name, own in rows.items()),
    )
    out.print(HIGHEST_EXPLAINED)
