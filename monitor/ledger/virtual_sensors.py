"""The virtual sensors in use in a data folder, and the features that they read."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from analysis.arrays import Floats
from models.correlation.selection import Choices, Ranking
from models.correlation.virtual_sensor import MEASURED, VirtualSensor
from models.vessel.vessel import Vessel
from monitor.formats.json_file import fingerprint
from monitor.ledger.versions import Origin, add_version, read_in_use
from monitor.samples.block import SECOND
from monitor.windows.results import CHANNEL, HOT_SPOT

LEAST_COVERAGE = 1 / 3  # of a window, for its statistics to stand for all of it
Place = tuple[str, str]  # the kind and the name of a channel or hot spot
_IN_THE_MODEL = {"youngs_modulus", "hull", "site", "loading_conditions", "sections", "tanks"}
_CALIBRATION = {"gain", "offset", "calibrations", "replaced", "temperature"}


@dataclass(frozen=True)
class Trained:
    sensors: list[VirtualSensor]  # the best first
    ranking: Ranking = field(default_factory=dict)
    choices: Choices = field(default_factory=Choices)


@dataclass(frozen=True)
class VirtualSensors:
    targets: dict[Place, Trained] = field(default_factory=dict)
    raos: str | None = None  # the digest of those that the design model had
    retired: int = 0  # how many were left out, as the vessel file has changed since they were trained

    @property
    def by_target(self) -> dict[Place, list[VirtualSensor]]:
        return {place: own.sensors for place, own in self.targets.items() if own.sensors}

    def of(self, kind: str, name: str) -> list[VirtualSensor]:
        return self.targets.get((kind, name), Trained([])).sensors

    @property
    def identity(self) -> str:
        return fingerprint([(key, [s.as_json() for s in sensors]) for key, sensors in self.by_target.items()])


def features_of(
    channels: Mapping[str, Mapping[str, Floats]], conditions: Mapping[str, Floats], length: float
) -> dict[str, Floats]:
    """From the ledger's columns of each channel, and of the vessel."""
    features = {"draft": conditions["draft"], "trim": conditions["trim"]}
    for name, columns in channels.items():
        seconds = np.where(columns["seconds"] >= LEAST_COVERAGE * length, columns["seconds"], np.nan)
        features[f"load:{name}"] = columns["wave_sum_range3"] / seconds
        features[f"deviation:{name}"] = columns["wave_std"] + 0 * seconds
        features[f"tz:{name}"] = columns["wave_tz"]
    return features


def write_virtual_sensors(
    folder: Path, vessel: Vessel, sensors: VirtualSensors, origin: Origin | None = None
) -> int:
    """As a new version, which comes into use. Returns its number."""
    targets = [
        {
            "kind": kind,
            "name": name,
            "choices": asdict(own.choices),
            "ranking": own.ranking,
            "sensors": [
                {"basis": _basis(vessel, sensors.raos, (kind, name), sensor), "sensor": sensor.as_json()}
                for sensor in own.sensors
            ],
        }
        for (kind, name), own in sensors.targets.items()
    ]
    return add_version(folder, {"origin": asdict(origin or Origin()), "targets": targets})


def read_virtual_sensors(folder: Path, vessel: Vessel, raos: str | None = None) -> VirtualSensors:
    """Without those whose basis has changed. `raos` is the project's digest of them."""
    return sensors_in(read_in_use(folder) or {}, vessel, raos)


def sensors_in(content: Mapping[str, Any], vessel: Vessel, raos: str | None) -> VirtualSensors:
    targets: dict[Place, Trained] = {}
    listed = []
    for saved in content.get("sensors", []):  # format 1
        place, sensor = (saved["kind"], saved["name"]), VirtualSensor.from_first_format(saved["sensor"])
        targets.setdefault(place, Trained([]))
        listed.append((place, sensor, saved["basis"]))
    for saved in content.get("targets", []):
        place = saved["kind"], saved["name"]
        targets[place] = Trained([], saved["ranking"], Choices(**saved["choices"]))
        listed += [(place, VirtualSensor.from_json(own["sensor"]), own["basis"]) for own in saved["sensors"]]
    for place, sensor, basis in listed:
        if basis == _basis(vessel, raos, place, sensor):
            targets[place].sensors.append(sensor)
    return VirtualSensors(targets, raos, len(listed) - sum(len(own.sensors) for own in targets.values()))


def _basis(vessel: Vessel, raos: str | None, place: Place, sensor: VirtualSensor) -> str | None:
    """What the vessel file says of all that the sensor has learnt from."""
    kind, name = place
    channels = [*sensor.channels, *sensor.corrected_by, *([name] if kind == CHANNEL else [])]
    tables: list[object] = [vessel.monitor.wave_band]
    if kind == HOT_SPOT:
        if (spot := vessel.hot_spots.get(name)) is None:
            return None
        channels += spot.stress_from.channels if spot.stress_from else []
        section = vessel.sections.get(str(spot.section))
        tables += [
            spot.model_dump(
                exclude={"design_fatigue_factor", "design_damage_per_year"}, exclude_defaults=True
            ),
            section and section.model_dump(exclude_defaults=True),
            vessel.curve_of(name).segments,
            vessel.youngs_modulus,
        ]
    if sensor.source != MEASURED:
        model = vessel.model_dump(include=_IN_THE_MODEL, exclude_defaults=True)
        tables += [raos, model, vessel.design.offloadings_per_year]
    if not set(channels) <= vessel.sensors.keys():
        return None
    return fingerprint(tables, [_as_trained(vessel, channel, sensor) for channel in channels])


def _as_trained(vessel: Vessel, channel: str, sensor: VirtualSensor) -> dict[str, Any]:
    """A calibration that starts after the training windows leaves them as they were."""
    gauge = vessel.sensors[channel]
    if sensor.trained_on is None:
        return gauge.model_dump(exclude=_CALIBRATION, exclude_defaults=True)
    end = sensor.trained_on[1] + vessel.monitor.window_minutes * 60 * SECOND
    then = {"calibrations": [c for c in gauge.calibrations if c.time < end], "replaced": []}
    return gauge.model_copy(update=then).model_dump(exclude_defaults=True)
