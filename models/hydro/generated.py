"""The floating bodies of a vessel of which only the main dimensions are known."""

import numpy as np

from analysis.errors import InputError
from models.hydro.body import Body, Cut
from models.hydro.hull_form import HullForm, port_side, tanker_form
from models.hydro.hydrostatics import buoyancy_x, metacentre_z, volume
from models.hydro.mass import Mass, spread
from models.vessel.base import Table
from models.vessel.hull import local_draft
from models.vessel.vessel import Vessel

_SLICES = 1000


def hull_form(vessel: Vessel) -> HullForm:
    """The one form that all loading conditions share."""
    hull = vessel.require_hull()
    if not vessel.loading_conditions:
        raise InputError("loading_conditions: computing RAOs needs a table such as [loading_conditions.full]")
    deepest = max(condition.draft for condition in vessel.loading_conditions.values())
    return tanker_form(hull.length, hull.breadth, deepest, _required(hull, "hull", "block_coefficient"))


def floating_body(vessel: Vessel, name: str, panel_size: float) -> Body:
    """The generated hull in one loading condition, with a mass that floats it there."""
    form, hull, condition = hull_form(vessel), vessel.require_hull(), vessel.loading_conditions[name]
    key = f"loading_conditions.{name}"
    gm, kxx, kyy, kzz = (_required(condition, key, field) for field in ("gm", "kxx", "kyy", "kzz"))
    if abs(condition.trim) / 2 >= condition.draft:
        raise InputError(
            f"{key}.trim: one end of the keel would be dry; trim must stay below twice the draft"
        )

    side = port_side(form, condition.draft, condition.trim, panel_size)
    wetted = side.with_mirror_image()
    gravity_z = metacentre_z(wetted) - gm
    if gravity_z + condition.draft <= 0:
        raise InputError(
            f"{key}.gm: puts the centre of gravity below the keel; "
            f"it must be less than this hull's KM of {gravity_z + gm + condition.draft:.2f} m"
        )
    x = ((np.arange(_SLICES) + 0.5) / _SLICES - 0.5) * hull.length
    room = form.section_areas(x + hull.length / 2, hull.depth)
    try:
        shares = spread(x, room, buoyancy_x(wetted), kyy)
    except ValueError as error:
        raise InputError(f"{key}.kyy: {error}; it is in m, and usually a quarter of the length") from None

    density = vessel.site.water_density
    return Body(
        port_side=side,
        mass=Mass(x, density * volume(wetted) * shares, gravity_z, (kxx**2, 0.0, kzz**2 - kyy**2)),
        roll_damping=_required(hull, "hull", "roll_damping"),
        water_density=density,
        draft=condition.draft,
        trim=condition.trim,
        reference=(hull.length / 2, condition.draft),
    )


def section_cuts(vessel: Vessel, body: Body) -> list[Cut]:
    """The vessel's sections in the solver's axes."""
    length, cuts = vessel.require_hull().length, []
    for name, section in vessel.sections.items():
        if not 0 <= section.x <= length:
            raise InputError(f"sections.{name}.x: must lie between the perpendiculars, 0 to {length:g} m")
        draft = local_draft(body.draft, body.trim, section.x, length)
        cuts.append(Cut(section.x - body.reference[0], section.neutral_axis - draft))
    return cuts


def centre_of_gravity(body: Body, length: float) -> tuple[float, float]:
    """LCG from the aft perpendicular and KG, m."""
    x = body.reference[0] + float(np.average(body.mass.x, weights=body.mass.masses))
    return x, body.mass.z + local_draft(body.draft, body.trim, x, length)


def _required(table: Table, key: str, field: str) -> float:
    value: float | None = getattr(table, field)
    if value is None:
        raise InputError(f"{key}.{field}: computing RAOs needs this key; add it")
    return value
