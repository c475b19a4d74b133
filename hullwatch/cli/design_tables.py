"""The design, its sensitivity studies and the comparison of methods, as printed."""

from typing import TYPE_CHECKING, Any

from hullwatch.cli.common import out, print_facts, print_table

if TYPE_CHECKING:
    from models.design.comparison import Comparison
    from models.design.result import Design
    from models.design.sensitivity import Sensitivities
    from monitor.ledger.design_request import DesignRequest

_LISTED = 5  # hot spots
_LEAST_SHARE = 0.0005


def print_design(
    request: "DesignRequest", result: "Design", hot_spots: dict[str, dict[str, Any]], explain: str | None
) -> None:
    from models.design.wetted import wetting_warnings

    if result.method != "time":
        method = str(request.spectral_method)
    else:
        duration, rate = request.simulation.duration, request.simulation.rate
        method = f"time domain, {result.simulations:,} traces of {duration:g} s at {rate:g} Hz"
    states = f"{result.sea_states:,}; with loading conditions and headings, {result.cases:,} cases"
    print_facts({"Climate": str(request.climate), "Sea states": states, "Method": method})
    print_table(
        ("Hot spot", "Damage a year", "Std error", "Life (years)", "Factor", "Factored life"),
        (
            (
                name, f"{spot['damage_per_year']:.3e}",
                None if spot["sampling_error"] is None else f"{spot['sampling_error']:.1%}",
                spot["life_years"], spot["design_fatigue_factor"], spot["factored_life_years"],
            )
            for name, spot in hot_spots.items()
        ),
    )  # fmt: skip
    if left_out := [name for name in request.project.vessel.hot_spots if name not in hot_spots]:
        out.print(f"Not modelled, for want of a section: {', '.join(left_out)}")
    for warning in wetting_warnings(result.wetting):
        out.print(f"Warning: {warning}")
    if explain is not None:
        _print_breakdown(result, explain)


def _print_breakdown(result: "Design", name: str) -> None:
    from models.design.result import GROUPS

    offloading = result.offloading_damage_per_year[name]
    waves = result.damage_per_year[name] - offloading
    out.print(f"Damage per year at {name}: {waves:.3e} from waves, {offloading:.3e} from offloading.")
    for group, title in GROUPS.items():
        parts, time = result.breakdown[name].get(group, {}), result.time_shares.get(group, {})
        rows = [
            (label.replace("_", " "), f"{part / waves:.1%}", *([f"{time[label]:.1%}"] if time else []))
            for label, part in parts.items()
            if abs(part) > _LEAST_SHARE * waves
        ]
        if rows:
            print_table((title, "Of wave damage", "Of the time")[: len(rows[0])], rows)


def print_sensitivities(request: "DesignRequest", result: "Sensitivities", listed: list[str]) -> None:
    from models.design.sensitivity import STUDIES

    spots = request.project.vessel.hot_spots
    listed = listed or _top_to_bottom(request, list(result.base))
    print_facts({"Climate": str(request.climate), "Traces of each variant": result.simulations})
    rows: list[list[Any]] = [
        ["Above the keel (m)", *(spots[name].place[2] for name in listed)],
        ["Wave damage per year", *(f"{result.base[name].damage_per_year:.1e}" for name in listed)],
    ]
    for study, variants in result.studies.items():
        rows.append([STUDIES[study], *[""] * len(listed)])
        for label, outcomes in variants.items():
            rows.append([f"  {label}", *(f"{outcomes[name].over_base:.2f}" for name in listed)])
    print_table(("Damage over the design's", *listed), rows)
    out.print("Numbers in brackets are sections of van der Cammen's thesis. --json adds the sampling errors.")


def print_comparison(
    request: "DesignRequest", result: "Comparison", listed: list[str], explain: str | None
) -> None:
    from models.design.comparison import MERGED_SEA, TRUSTED

    listed = listed or _top_to_bottom(request, list(result.hot_spots))
    spots = [result.hot_spots[name] for name in listed]
    counts = f"{result.sea_states:,}; {result.simulations:,} traces for {result.cases:,} cases"
    print_facts({"Climate": str(request.climate), "Sea states": counts})
    rows: list[list[Any]] = [
        ["Rainflow, a year", *(f"{spot.damage_per_year:.1e}" for spot in spots), ""],
        ["Clipped by wetting", *(f"{spot.wetting_share:.1%} " for spot in spots), ""],
    ]
    for key in result.methods:
        cells = [f"{o.over_rainflow:.3f}{'*' if o.trusted else ' '}" for o in (s.methods[key] for s in spots)]
        rows.append([key, *cells, "" if key == MERGED_SEA else len(result.trusted_at(key))])
    print_table(("Over rainflow's", *listed, "*"), rows)
    error = max(spot.methods["dirlik"].sampling_error for spot in spots)
    out.print(
        f"* Trusted: {TRUSTED[0]:.2f} to {TRUSTED[1]:.2f} of rainflow with two standard errors to spare. "
        f"For dirlik one is at most {error:.3f} here. Waves alone.\n"
        f"The last column counts where a method is trusted, of all {len(result.hot_spots)} hot spots."
    )
    if MERGED_SEA in result.methods:
        out.print(f"{MERGED_SEA} is rainflow with the wave systems of each sea state merged into one.")
    if explain is not None:
        spot = result.hot_spots[explain]
        rows = [
            ["Of the time", *(f"{result.time_shares[kind]:.1%}" for kind in spot.by_systems)],
            ["Rainflow, a year", *(f"{damage:.2e}" for damage in spot.by_systems.values())],
            *([key, *(f"{over:.3f}" for over in o.by_systems.values())] for key, o in spot.methods.items()),
        ]
        print_table((f"At {explain}", *spot.by_systems), rows)
    out.print("\n" + "\n".join(result.verdict()))


def _top_to_bottom(request: "DesignRequest", names: list[str]) -> list[str]:
    by_height = sorted(names, key=lambda name: -request.project.vessel.hot_spots[name].place[2])
    evenly = {round(step * (len(by_height) - 1) / (_LISTED - 1)) for step in range(_LISTED)}
    return [by_height[index] for index in sorted(evenly)]
