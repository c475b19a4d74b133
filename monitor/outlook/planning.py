"""From a forecast and the vessel's present state to an outlook with its alternatives."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from math import isfinite

import numpy as np

from analysis.constants import YEAR
from analysis.errors import InputError
from models.design.result import Design
from models.outlook.levels import Watched
from models.outlook.outlook import STEP, Outlook, OutlookModel, Plan, Present
from models.vessel.vessel import Vessel
from monitor.buoy.observations import require_whole_model
from monitor.formats.project import Project
from monitor.ledger.journal import Journal
from monitor.outlook.forecast import Forecast
from monitor.samples.block import DAY
from monitor.windows.results import CHANNEL, HOT_SPOT, WHOLE_VESSEL, WINDOW
from monitor.windows.stress import linear_weights

_SETTLED = 300.0  # s of samples that give a mean
_BEYOND = 0.5  # m outside the loading conditions' drafts, where the nearest still serves


@dataclass(frozen=True, eq=False)
class Prospects:
    forecast: Forecast
    outlook: Outlook
    alternatives: list[Outlook]
    draft_from: str
    design_damage: dict[str, float]  # from waves, in as many hours; where it is known
    notes: list[str]
    is_simulated: bool


def read_present(journal: Journal, vessel: Vessel) -> Present:
    """The last draft and means that passed the quality checks, within two days of the last sample."""
    if (span := journal.span()) is None:
        return Present()
    since = span[1] - 2 * DAY
    days = journal.entries(WINDOW, WHOLE_VESSEL, windows=True, since=since)
    drafts = [day.windows["draft"][day.windows["end"] - day.windows["begin"] >= _SETTLED] for day in days]
    means = {}
    for name in vessel.sensors:
        entries = journal.entries(CHANNEL, name, windows=True, since=since)
        if (
            mean := _last([e.windows["mean"][e.windows["seconds"] >= _SETTLED] for e in entries])
        ) is not None:
            means[name] = mean
    return Present(_last(drafts), means, any(day.sums["simulated_seconds"] for day in days))


def prospects(
    project: Project,
    forecast: Forecast,
    present: Present,
    design: Design | None = None,
    *,
    draft: float | None = None,
    heading: float | None = None,
    other_drafts: Sequence[float] = (),
    other_headings: Sequence[float] = (),
    progress: Callable[[float], None] = lambda done: None,
) -> Prospects:
    """Without other drafts or headings, the usual alternatives are tried."""
    vessel, model, notes = project.vessel, _model(project), list(forecast.notes)
    _check(vessel, [d for d in (draft, *other_drafts) if d is not None], [heading or 0.0, *other_headings])
    usual = max(vessel.loading_conditions.values(), key=lambda condition: condition.occurrence).draft
    plan = Plan(draft or present.draft or usual, heading)
    origin = "given" if draft else "measured" if present.draft else "usual"
    present = replace(present, draft=present.draft or plan.draft)
    corrections = None if design is None else design.corrections
    outlook = model.outlook(forecast.hours, plan, present, corrections)
    plans = [replace(plan, draft=d) for d in other_drafts] + [
        replace(plan, heading=h) for h in other_headings
    ]
    plans, alternatives = plans or model.usual_alternatives(outlook), []
    for done, other in enumerate(plans, 1):
        progress(done / (len(plans) + 1))
        alternatives.append(model.outlook(forecast.hours, other, present, corrections))
    if not draft_range(vessel)[0] <= plan.draft <= draft_range(vessel)[1]:
        notes.append("her measured draft lies outside the loading conditions, so the nearest one stands in")
    waves = outlook.conditions[outlook.conditions["hs"] > 0]
    if undirected := int(waves["relative_heading"].isna().sum()):
        notes.append(
            f"in {undirected} hours the waves have no direction, so the design's headings are assumed"
        )
    if (
        heading is None
        and vessel.mooring
        and vessel.mooring.kind == "turret"
        and forecast.hours["wind_speed"].isna().all()
    ):
        notes.append("the forecast has no wind, which often turns her off the waves; roll may be much larger")
    sides = {np.sign(vessel.hot_spots[name].place[1]) for name in outlook.damage} - {0}
    if len(sides) == 1 and any(other.plan.draft == plan.draft for other in alternatives):
        notes.append("all hot spots are on one side, so a turn that spares them may load the other side")
    if model.unwatched:
        notes.append(
            f"the levels of {', '.join(model.unwatched)} are not checked, as RAOs do not describe them"
        )
    if any(one.kind == HOT_SPOT and not one.weights.keys() <= present.means.keys() for one in model.watched):
        notes.append("still-water stress is that of the loading conditions, as none was measured")
    years = STEP * int(outlook.conditions["hs"].notna().sum()) / YEAR
    rates = {} if design is None else design.damage_per_year
    designed = {
        n: years * (r - design.offloading_damage_per_year.get(n, 0.0)) for n, r in rates.items() if design
    }
    return Prospects(
        forecast,
        outlook,
        alternatives,
        origin,
        designed,
        notes,
        forecast.is_simulated or present.is_simulated,
    )


def draft_range(vessel: Vessel) -> tuple[float, float]:
    drafts = [condition.draft for condition in vessel.loading_conditions.values()]
    return min(drafts) - _BEYOND, max(drafts) + _BEYOND


def plan_name(plan: Plan, base: Plan) -> str:
    """How it differs from the base."""
    if plan.turn:
        return f"{abs(plan.turn):g}° to {'stbd' if plan.turn > 0 else 'port'}"
    if plan.heading != base.heading:
        return f"Heading {plan.heading:g}°"
    return "As planned" if plan is base else f"Draft {plan.draft:g} m"


@lru_cache(maxsize=1)
def _model(project: Project) -> OutlookModel:
    vessel = project.vessel
    watched = [
        Watched(HOT_SPOT, name, "MPa", linear_weights(vessel, name), levels)
        for name, levels in vessel.alarms.hot_spots.items()
    ] + [
        Watched(CHANNEL, name, vessel.sensors[name].unit, {name: 1.0}, levels)
        for name, levels in vessel.alarms.channels.items()
    ]
    return OutlookModel(require_whole_model(project), watched)


def _check(vessel: Vessel, drafts: Sequence[float], headings: Sequence[float]) -> None:
    least, most = draft_range(vessel)
    for draft in drafts:
        if not least <= draft <= most:
            raise InputError(
                f"there are no RAOs for a draft of {draft:g} m; give one from {least:g} to {most:g} m, "
                "or add a loading condition"
            )
    for heading in headings:
        if not 0 <= heading <= 360:
            raise InputError(f"{heading:g} is no heading; give compass degrees from 0 to 360")


def _last(days: list[np.ndarray]) -> float | None:
    return next((float(value) for day in reversed(days) for value in day[::-1] if isfinite(value)), None)
