"""One window's channels through all the checks that need no other window."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from models.vessel.vessel import Vessel
from monitor.quality.findings import Finding, Verdict, verdict_of
from monitor.quality.inspection import Inspection
from monitor.quality.rulings import ACCEPT, AS_LOGGED, AUTOMATIC, REJECT
from monitor.quality.water import highest_impact, water_findings
from monitor.windows.series import Series

_THERMAL_SPAN = 60.0  # s; steel follows no faster, and a median over it is rid of the thermometer's spikes
_THERMAL_REACH = 600.0  # s from a strain sample to a temperature that still holds for it


@dataclass(frozen=True, eq=False)
class Screened:
    series: Series  # repaired, and compensated for temperature
    findings: list[Finding]
    decision: str  # the engineer's
    step: float = 0.0  # what the repairs took out of the last samples' zero
    lacks_temperature: bool = False

    @property
    def is_usable(self) -> bool:
        if self.decision in (ACCEPT, AS_LOGGED):
            return True
        return self.decision != REJECT and verdict_of(self.findings) is not Verdict.REJECTED


def screen(
    vessel: Vessel,
    start: int,
    channels: Mapping[str, Series],
    span: tuple[float, float],
    decisions: Mapping[str, str],
) -> dict[str, Screened]:
    """`span` is the part of the window, in seconds, in which the vessel has samples."""
    impact = highest_impact(vessel, {n: s for n, s in channels.items() if decisions.get(n) != REJECT})
    screened = {}
    for name, series in channels.items():
        inspection, decision = Inspection(vessel, name, start, series), decisions.get(name, AUTOMATIC)
        if decision != AS_LOGGED:
            inspection.run(*span, impact)
        screened[name] = Screened(inspection.series, inspection.findings, decision, inspection.step)
    usable = {name: channel.series for name, channel in screened.items() if channel.is_usable}
    for name, finding in water_findings(vessel, usable).items():
        screened[name].findings.append(finding)
    for name, channel in screened.items():
        if (thermal := vessel.sensors[name].temperature) is None:
            continue
        warmth = _temperature(usable.get(thermal.channel), channel.series)
        if warmth is None:
            reason = f"{thermal.channel} does not cover this window, so it is not compensated for temperature"
            channel.findings.append(Finding("temperature", Verdict.NOTED, reason))
            screened[name] = replace(channel, lacks_temperature=True)
        else:
            values = channel.series.values - thermal.coefficient * (warmth - thermal.reference)
            screened[name] = replace(channel, series=replace(channel.series, values=values))
    return screened


def _temperature(thermometer: Series | None, gauge: Series) -> np.ndarray | None:
    """At the gauge's times."""
    if thermometer is None:
        return None
    firsts = np.flatnonzero(np.diff(thermometer.times // _THERMAL_SPAN)) + 1
    times, values = (
        np.array([np.median(part) for part in np.split(column, firsts)])
        for column in (thermometer.times, thermometer.values)
    )
    uncovered = max(times[0] - gauge.times[0], gauge.times[-1] - times[-1], *np.diff(times) / 2)
    return np.interp(gauge.times, times, values) if uncovered <= _THERMAL_REACH else None
