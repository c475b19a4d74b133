"""hullwatch model-error: correct an RAO by measurements, and see what that does to the extreme."""

from dataclasses import asdict
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from analysis.errors import InputError
from analysis.version import VERSION
from hullwatch.cli.common import (
    FirstDay,
    Hindcast,
    Json,
    LastDay,
    Read,
    Timezone,
    VesselPath,
    Waves,
    cell,
    err,
    out,
    print_facts,
    print_json,
    print_table,
    progress,
)
from hullwatch.cli.design import Climate, Scatter, design_request
from hullwatch.cli.maxima_options import require_within

if TYPE_CHECKING:
    from models.model_error.correction import Correction
    from monitor.formats.project import Project

_COVERED = 0.8  # of the variance; with less, the result leans on the constant beyond the measurements


class Form(StrEnum):
    DIFFERENCE = "difference"
    RATIO = "ratio"
    CONSTANT = "constant"


def model_error(
    vessel_path: VesselPath,
    response: Annotated[
        str | None, typer.Option(metavar="R", help="By default that of --channel, or else vertical-bending.")
    ] = None,
    measured: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Points of its RAO: frequency, heading and amplitude.")
    ] = None,
    measured_in: Annotated[
        str | None, typer.Option(metavar="NAME", help="The loading condition that the points are of.")
    ] = None,
    form: Annotated[
        Form | None, typer.Option(help="What is drawn through the points; by default the difference.")
    ] = None,
    straight: Annotated[
        bool, typer.Option("--straight", help="Lines between the points, in place of a cubic spline.")
    ] = False,
    data: Annotated[
        Path | None, typer.Option(metavar="DIR", help="In place of points: the spectra in this data folder.")
    ] = None,
    channel: Annotated[str | None, typer.Option(metavar="C", help="Whose spectra; for --data.")] = None,
    least_hs: Annotated[float, typer.Option(metavar="M", help="Calmer windows are left out.")] = 2.0,
    years: Annotated[float, typer.Option(metavar="N", help="The return period.")] = 100.0,
    climate: Climate = None,
    hindcast: Hindcast = None,
    scatter: Scatter = None,
    start: FirstDay = None,
    end: LastDay = None,
    waves: Waves = None,
    timezone: Timezone = None,
    read: Read = None,
    headings: Annotated[
        str, typer.Option(metavar="RULE", help="In the climate: moored, equal, tl, or degrees.")
    ] = "moored",
    as_json: Json = False,
) -> None:
    """Correct an RAO from a model test or the monitor's spectra, and give its effect on the extreme."""
    if (measured is None) == (data is None) or (data is None) != (channel is None):
        raise InputError("give either --measured FILE, or --data DIR with --channel C")
    if measured is None and (measured_in or form or straight):
        raise InputError("--measured-in, --form and --straight describe points; give --measured FILE")
    require_within("--least-hs", least_hs, 0.1, 30)
    require_within("--years", years, 0.01, 1e6)

    from analysis.waves.sea_table import FREQUENCIES
    from models.extremes.long_term import Operation, long_term_response
    from models.extremes.responses import require_wet, response_rao
    from models.model_error.effect import corrected
    from models.model_error.published import published_factors
    from monitor.extremes.monitored_correction import monitored_correction
    from monitor.formats.load_case_files import vessel_identity

    request = design_request(vessel_path, hindcast, climate, scatter, start, end, waves, timezone, read)
    project, response = request.project, response or (f"channel:{channel}" if channel else "vertical-bending")
    vessel, model = project.vessel, project.require_model()
    with progress("Comparing") as show:
        if measured is not None:
            shape = (form or Form.DIFFERENCE).value
            correction, source = _of_points(project, response, measured, measured_in, shape, not straight)
        else:
            assert data is not None and channel is not None
            correction, source = monitored_correction(project, data, channel, least_hs, show)
    states = request.climate.sea_states(vessel.monitor.wave_reach_hours)
    for name in vessel.loading_conditions:
        require_wet(response_rao(vessel, project.raos[name], response), name)
    found = long_term_response(model, states, response, Operation(headings))
    if not (value := found.distribution.value(years)) > 0:
        raise InputError(f"this climate gives no {found.name} at these headings; choose others")
    after, covered = corrected(model, found, correction, value)
    published = published_factors(vessel.require_hull().block_coefficient)
    result = {
        "vessel": vessel.id,
        "response": found.name,
        "unit": found.unit,
        "years": years,
        "value": value,
        "corrected_value": after.value(years),
        "ratio": after.value(years) / value,
        "constant": correction.constant,
        "covered": covered,
        "factors": {
            "frequency": FREQUENCIES[correction.measured],
            "lowest": correction.factors[correction.measured].min(axis=1),
            "highest": correction.factors[correction.measured].max(axis=1),
        },
        "source": source,
        "published": {name: asdict(factor) for name, factor in published.items()},
        "inputs": {"vessel": vessel_identity(project), "climate": request.climate.identity()},
        "settings": {"headings": headings},
        "version": VERSION,
    }
    if covered < _COVERED:
        err.print(
            f"Warning: the measured frequencies hold only {covered:.0%} of the response in the extreme seas; "
            "the rest is corrected by one constant"
        )
    print_json(result) if as_json else _print(result, str(request.climate))


def _of_points(
    project: "Project", response: str, file: Path, condition: str | None, form: str, cubic: bool
) -> tuple["Correction", dict[str, Any]]:
    import numpy as np

    from analysis.waves.sea_table import FREQUENCIES, HEADINGS
    from models.extremes.responses import response_rao
    from models.model_error.correction import from_points
    from monitor.formats.json_file import file_digest
    from monitor.formats.measured_rao import read_measured_rao

    names = list(project.vessel.loading_conditions)
    condition = condition or (names[0] if len(names) == 1 else "")
    if condition not in names:
        raise InputError(f"{file}: name its loading condition with --measured-in, from {', '.join(names)}")
    raos = project.raos[condition].on_grid(FREQUENCIES, HEADINGS)
    rao = response_rao(project.vessel, raos, response, condition)
    points = read_measured_rao(file, rao.unit)
    try:
        correction = from_points(np.abs(rao.values), *points, form, cubic=cubic)
    except InputError as error:
        raise InputError(f"{file}: {error}") from None
    source = {"file": file, "sha256": file_digest(file), "points": len(points[0]), "condition": condition}
    return correction, source | {"form": form, "cubic": cubic}


def _print(result: dict[str, Any], climate: str) -> None:
    source, unit, factors = result["source"], result["unit"], result["factors"]
    if "file" in source:
        basis = f"{source['points']} points in {source['condition']}, as a {source['form']}"
    else:
        basis = (
            f"{source['windows']:,} windows of {source['channel']}, with a scatter of {source['scatter']:.0%}"
        )
        basis += " (simulated)" if source["simulated"] else ""
    print_facts(
        {
            "Response": f"{result['response']} in {climate}",
            "Measured": basis,
            f"{result['years']:g}-year value": f"{cell(result['value'])} {unit}",
            "Corrected": f"{cell(result['corrected_value'])} {unit}",
            "Ratio": f"{result['ratio']:.3f}",
            "Best constant": f"{result['constant']:.3f}",
            "Covered": f"{result['covered']:.0%} of the response in the extreme seas",
        }
    )
    rows = list(zip(*factors.values(), strict=True))[:: max(len(factors["frequency"]) // 10, 1)]
    print_table(
        ["Frequency (rad/s)", "Factor"],
        [[f"{w:.2f}", " to ".join(dict.fromkeys([f"{low:.2f}", f"{high:.2f}"]))] for w, low, high in rows],
    )
    if result["response"].startswith("vertical-bending"):
        linear = result["published"]["linear"]
        out.print(f"Sagli's head-sea tests have ratios of {linear['mean']:.2f} ± {linear['deviation']:.2f}.")
