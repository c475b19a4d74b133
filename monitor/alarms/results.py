"""Alarms that follow from the windows: damage against the design, and sensors that fail their checks."""

from collections.abc import Collection

import numpy as np

from analysis.constants import YEAR
from models.design.result import Design
from models.vessel.vessel import Vessel
from monitor.alarms.board import Condition, Conditions, level_of, listed
from monitor.alarms.record import WARNING, Alarm
from monitor.ledger.entry import total
from monitor.ledger.joining import joined
from monitor.ledger.journal import Journal
from monitor.ledger.totals import design_rate
from monitor.quality.findings import Verdict
from monitor.samples.block import DAY, SECOND
from monitor.windows.results import CHANNEL, HOT_SPOT, WHOLE_VESSEL, WINDOW, window_length

DAMAGE, FAULTY = "damage", "faulty"
_SOUND_AGAIN = 3  # windows in a row that are not rejected


def damage_conditions(
    journal: Journal, vessel: Vessel, design: Design | None, earlier: Alarm | None
) -> Conditions:
    """The damage of the last days, the present one included, over the design's for as many whole days."""
    settings, span = vessel.alarms, journal.span()
    if span is None:
        return {}
    since = (span[1] - 1) // DAY * DAY - (settings.damage_days - 1) * DAY
    present = None if earlier is None else earlier.present
    held = earlier.subjects if earlier and present else ()
    ratios, levels = {}, {}
    for name in vessel.hot_spots:
        if not (rate := design_rate(vessel, design, name)[0]):
            continue
        entries, curve = journal.entries(HOT_SPOT, name, since=since), vessel.curve_of(name)
        damage = joined(entries, curve).damage(curve)
        damage += total(entries, "predicted_damage") + total(entries, "calculated_damage")
        ratio = damage / (rate * settings.damage_days * DAY / SECOND / YEAR)
        limits = settings.damage_warning, settings.damage_alarm
        if level := level_of(ratio, *limits, present if name in held else None, settings.hysteresis):
            ratios[name], levels[name] = ratio, level
    if not ratios:
        return {DAMAGE: None}
    worst, *others = names = sorted(ratios, key=lambda name: -ratios[name])
    text = f"In {settings.damage_days} days {worst} has taken {ratios[worst]:.1f} times the design's damage"
    text += f"; also above the level: {listed(others)}" * bool(others)
    text += " (simulated data)" * bool(
        total(journal.entries(WINDOW, WHOLE_VESSEL, since=since), "simulated_seconds")
    )
    return {DAMAGE: Condition(levels[worst], text, names, each_is_news=False)}


def fault_conditions(journal: Journal, vessel: Vessel, muted: Collection[str]) -> Conditions:
    """Windows that are still filling are left out, since their gaps may yet close."""
    if (span := journal.span()) is None:
        return {}
    length, faulty = window_length(vessel), []
    since = (span[1] - length) // DAY * DAY - DAY
    filling = [mark.start for mark in journal.marks() if mark.scope == "window"]
    for name in (name for name in vessel.sensors if name not in muted):
        entries = journal.entries(CHANNEL, name, windows=True, since=since)
        days = [
            e.windows["verdict"][~np.isin(np.arange(e.day, e.day + DAY, length), filling)] for e in entries
        ]
        verdicts = np.concatenate([np.empty(0), *days])
        if (verdicts[np.isfinite(verdicts)][-_SOUND_AGAIN:] == Verdict.REJECTED).any():
            faulty.append(name)
    text = f"The checks reject {listed(faulty)}; the page Sensor health says why"
    return {FAULTY: Condition(WARNING, text, faulty) if faulty else None}
