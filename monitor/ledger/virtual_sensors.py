"""The trained virtual sensors of a data folder, and the features that they read."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from analysis.arrays import Floats
from analysis.version import VERSION
from models.correlation.virtual_sensor import VirtualSensor
from models.vessel.vessel import Vessel
from monitor.formats.json_file import fingerprint, read_json, write_json
from monitor.windows.results import CHANNEL, HOT_SPOT

FORMAT = 1
FILE = "virtual_sensors.json"
LEAST_COVERAGE = 1 / 3  # of a window, for its statistics to stand for all of it


@dataclass(frozen=True)
class VirtualSensors:
    by_target: dict[tuple[str, str], list[VirtualSensor]] = field(default_factory=dict)  # the best first

    def of(self, kind: str, name: str) -> list[VirtualSensor]:
        return self.by_target.get((kind, name), [])

    @property
    def identity(self) -> str:
        return fingerprint([(key, [s.as_json() for s in sensors]) for key, sensors in self.by_target.items()])


def features_of(
    channels: Mapping[str, Mapping[str, Floats]], draft: Floats, length: float
) -> dict[str, Floats]:
    """From the ledger's columns of each channel."""
    features = {"draft": draft}
    for name, columns in channels.items():
        seconds = np.where(columns["seconds"] >= LEAST_COVERAGE * length, columns["seconds"], np.nan)
        features[f"load:{name}"] = columns["wave_sum_range3"] / seconds
        features[f"tz:{name}"] = columns["wave_tz"]
    return features


def write_virtual_sensors(folder: Path, vessel: Vessel, sensors: VirtualSensors) -> None:
    saved = [
        {"kind": kind, "name": name, "basis": _basis(vessel, kind, name, sensor), "sensor": sensor.as_json()}
        for (kind, name), ranking in sensors.by_target.items()
        for sensor in ranking
    ]
    write_json(folder / FILE, FORMAT, {"version": VERSION, "sensors": saved})


def read_virtual_sensors(folder: Path, vessel: Vessel) -> VirtualSensors:
    """Without those whose target or inputs the vessel file has changed since they were trained."""
    by_target: dict[tuple[str, str], list[VirtualSensor]] = {}
    for saved in (read_json(folder / FILE, FORMAT) or {}).get("sensors", []):
        sensor = VirtualSensor.from_json(saved["sensor"])
        if saved["basis"] == _basis(vessel, saved["kind"], saved["name"], sensor):
            by_target.setdefault((saved["kind"], saved["name"]), []).append(sensor)
    return VirtualSensors(by_target)


def last_trained(folder: Path) -> int | None:
    """A number that changes when the sensors are trained again."""
    return (folder / FILE).stat().st_mtime_ns if (folder / FILE).exists() else None


def _basis(vessel: Vessel, kind: str, name: str, sensor: VirtualSensor) -> str | None:
    channels = [*sensor.channels, *([name] if kind == CHANNEL else [])]
    tables: list[object] = [vessel.monitor.wave_band]
    if kind == HOT_SPOT:
        spot = vessel.hot_spots.get(name)
        if spot is None or spot.stress_from is None:
            return None
        channels += spot.stress_from.channels
        section = vessel.sections.get(str(spot.section))
        tables += [
            spot.model_dump(
                exclude={"design_fatigue_factor", "design_damage_per_year"}, exclude_defaults=True
            ),
            section and section.model_dump(exclude_defaults=True),
            vessel.curve_of(name).segments,
            vessel.youngs_modulus,
        ]
    if not set(channels) <= vessel.sensors.keys():
        return None
    return fingerprint(tables, [vessel.sensors[c].model_dump(exclude_defaults=True) for c in channels])
