"""What `hullwatch contour` gives."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtr

from analysis.errors import InputError
from analysis.long_term.form import reliability_index
from analysis.version import VERSION
from models.climate.companions import KNOT, FlowGivenHeight, SpeedProfile
from models.climate.timeline import nanoseconds
from models.extremes.contours import (
    POINTS,
    Contour,
    density_contour,
    fractile_contour,
    iform_contour,
    iform_surface,
)
from monitor.extremes.site import HOUR, Site, as_json

METHODS = {"iform": iform_contour, "density": density_contour}
FLOWS = ("wind_speed", "current_speed")
_BETWEEN_STORMS = 48 * HOUR


def contour_study(
    site: Site,
    years: float,
    *,
    method: str = "iform",
    points: int = POINTS,
    fractiles: Sequence[float] = (),
    third: str | None = None,
    speed: str | None = None,
) -> dict[str, Any]:
    if method not in METHODS:
        raise InputError(f"unknown method '{method}'; choose from {', '.join(METHODS)}")
    if not 8 <= points <= 100_000:
        raise InputError(f"a contour has from 8 to 100,000 points, not {points}")
    if method != "iform" and (fractiles or third or speed or site.restriction):
        raise InputError("fractiles, a third variable and a limit belong to IFORM; leave out the method")
    index, model = reliability_index(years, site.duration), site.joint
    contour = METHODS[method](model, index, points)
    result: dict[str, Any] = {
        "years": years,
        "hs": contour.height,
        "period": contour.period,
        "period_kind": model.periods.kind,
        "highest": {"hs": contour.height[0], "period": contour.period[0]},
        "reliability_index": index,
        "model": model.parameters(),
        "fit": site.diagnostics(),
        "exceedances": _exceedances(site, contour) if site.step and not site.restriction else None,
    }
    if fractiles:
        lines = [(fractile, fractile_contour(model, index, fractile, points)) for fractile in fractiles]
        result["fractiles"] = [{"fractile": q, "hs": c.height, "period": c.period} for q, c in lines]
    if third or speed:
        result["surface"] = _surface(site, index, third, speed)
    origin = {
        "warnings": site.data_warnings() + site.fit_warnings(years) + _count_warnings(result["exceedances"]),
        "method": method,
        "inputs": {"climate": site.source.identity()},
        "settings": site.settings(),
        "version": VERSION,
    }
    return as_json(result | origin)


def points_table(result: dict[str, Any]) -> pd.DataFrame:
    """The surface if there is one; else the contour, and below it those of the fractiles."""
    kind = result["period_kind"]
    if own := result.get("surface"):
        names = {"hs": "hs", kind: "period", f"{own['variable']} ({own['unit']})": "value"}
        return pd.DataFrame({name: np.ravel(own[key]) for name, key in names.items()})
    lines = [result, *result.get("fractiles", [])]
    tables = [
        pd.DataFrame({"hs": c["hs"], kind: c["period"], "fractile": c.get("fractile", 0.5)}) for c in lines
    ]
    return pd.concat(tables) if len(lines) > 1 else tables[0].drop(columns="fractile")


def _exceedances(site: Site, contour: Contour) -> dict[str, Any]:
    """The records beyond the contour, beside the count that the model itself expects."""
    (sample, rows), model = site.sample, site.joint
    outside, above = contour.excludes(sample.height, sample.period), sample.height > contour.height[0]
    times = nanoseconds(rows) / 1e9
    # Shares of the model, by summing over a grid in the normal variables
    u1, u2 = np.meshgrid(*2 * [np.linspace(-7, 7, 701)])
    height, density = model.height(u1), np.exp(-0.5 * (u1**2 + u2**2))
    expected = density[contour.excludes(height, model.period(height, u2))].sum() / density.sum()

    def storms(chosen: np.ndarray) -> int:
        return int((np.diff(times[chosen], prepend=-np.inf) > _BETWEEN_STORMS).sum())

    return {
        "records": len(times),
        "outside": outside.sum(),
        "outside_events": storms(outside),
        "expected_outside": expected * len(times),
        "above_highest": above.sum(),
        "above_highest_events": storms(above),
        "expected_above_highest": ndtr(-model.heights.normal(contour.height[0])) * len(times),
        "hs": sample.height[outside],
        "period": sample.period[outside],
    }


def _count_warnings(count: dict[str, Any] | None) -> list[str]:
    # The margin is wide because the records of one storm go outside together.
    if count is None or count["outside"] <= 3 * count["expected_outside"] + 10:
        return []
    return [
        f"{count['outside']:,} records lie outside the contour, where the model expects "
        f"{count['expected_outside']:,.0f}; look at the fit's plots to see where it fails."
    ]


def _surface(site: Site, index: float, third: str | None, speed: str | None) -> dict[str, Any]:
    if third and speed:
        raise InputError("a surface has one third variable; give the ship's speed or another, not both")
    variable: SpeedProfile | FlowGivenHeight
    if speed:
        name, unit, scale, variable = "speed", "kn", KNOT, SpeedProfile.parse(speed)
    elif third not in FLOWS:
        raise InputError(f"unknown third variable '{third}'; choose from {', '.join(FLOWS)}")
    else:
        name, unit, scale = str(third), "m/s", 1.0
        with site.blamed():
            sample, rows = site.sample
            variable = FlowGivenHeight.fitted(sample, rows[name].to_numpy(), name)
    height, period, values = iform_surface(site.joint, index, variable)
    return {
        "variable": name,
        "unit": unit,
        "hs": height,
        "period": period,
        "value": values / scale,
        "model": asdict(variable),
    }
