"""The sizes by which a channel is judged, and the channels that it is held against."""

from math import dist, radians

from models.loads.gauges import head_per_unit
from models.loads.girder import stress_per_unit
from models.vessel.vessel import Vessel

GAUGES = ("strain", "stress")
_MOTIONS = {"surge": 0.3, "sway": 0.3, "heave": 0.3, "roll": radians(1), "pitch": radians(1)}  # m or rad
RESPONSES = (*GAUGES, "pressure", *_MOTIONS, "acceleration")  # the kinds that move with the waves
_STRESS = 10.0  # MPa; a cycle of this range takes 1e-10 of the life on curve D
_HEAD = 0.5  # m of water
_PARTNERS = 4


def least_jump(vessel: Vessel, channel: str) -> float | None:
    """In the channel's unit. Smaller jumps may be real loads, and do no harm if they are not."""
    sensor = vessel.sensors[channel]
    if sensor.kind in GAUGES:
        return _STRESS / stress_per_unit(vessel, channel)
    if sensor.kind == "pressure":
        return _HEAD / head_per_unit(vessel, channel)
    return _MOTIONS[sensor.kind] / sensor.to_si if sensor.kind in _MOTIONS else None


def partners(vessel: Vessel) -> dict[str, list[str]]:
    """For each response, the nearest sensors of its kind; by name where they have no place.

    A pair is listed once, under the name that sorts first. The order in the vessel file does not matter.
    """
    sensors = vessel.sensors
    names = sorted(name for name, sensor in sensors.items() if sensor.kind in RESPONSES)
    pairs = set()
    for index, name in enumerate(names):
        own, ranked = sensors[name], []
        for other_index, other in enumerate(names):
            sensor = sensors[other]
            if other == name or (own.kind != sensor.kind and not {own.kind, sensor.kind} <= set(GAUGES)):
                continue
            placed = own.has_place and sensor.has_place
            if placed and own.kind == "pressure" and own.place[1] * sensor.place[1] < 0:
                continue  # weather side and lee side change places
            apart = dist(own.place, sensor.place) if placed else abs(index - other_index)
            ranked.append((not placed, apart, other))
        pairs |= {(min(name, other), max(name, other)) for *_, other in sorted(ranked)[:_PARTNERS]}
    return {name: sorted(second for first, second in pairs if first == name) for name in names}
