"""Which channels predict a target best, and by which method."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from models.correlation.learning import best_first
from models.correlation.predictors import LINEAR, METHODS, NETWORK, PER_CONDITION
from models.correlation.teaching import USUAL_STATISTICS, Teacher
from models.correlation.virtual_sensor import VirtualSensor

Ranking = dict[str, float]  # each channel's held-out error, the best first


@dataclass(frozen=True)
class Choices:
    """What the user has decided. The rest is left to validation."""

    inputs: list[str] = field(default_factory=list)
    statistics: list[str] = field(default_factory=lambda: list(USUAL_STATISTICS))
    method: str | None = None
    source: str | None = None


def select(
    teacher: Teacher, kinds: Mapping[str, str], depends_on: Collection[str], choices: Choices, source: str
) -> tuple[list[VirtualSensor], Ranking]:
    """The best first. `kinds` holds the channels that may be read.

    Several are kept, so that one is still there when the best one's input fails with the target: as a
    channel of `depends_on` does, and as the draft does with the pressure gauges.
    """
    statistics, methods = choices.statistics, [choices.method] if choices.method else METHODS

    def best(channels: list[str], read: list[str], allowed: Sequence[str]) -> list[VirtualSensor]:
        return ranked(teacher.sensor(channels, read, method, source) for method in allowed)

    def paired(first: str, others: list[str]) -> list[str]:
        errors = {other: teacher.error_from([first, other], statistics, source) for other in others}
        return [first, *list(best_first(errors))[:1]]

    if choices.inputs:
        return best(list(kinds), statistics, methods), {}
    ranking = best_first({channel: teacher.error_from([channel], statistics, source) for channel in kinds})
    order = list(ranking)
    sets = [paired(first, order[index + 1 :]) for index, first in enumerate(order[:2])]
    sets += [[channel] for channel in (*order[:1], *[c for c in order if c not in depends_on][:1])]
    usual = methods if choices.method else (LINEAR, NETWORK)
    sensors = ranked(
        sensor for own in dict.fromkeys(map(tuple, sets)) for sensor in best(list(own), statistics, usual)[:1]
    )
    if sensors and not choices.method:
        sensors += best(sensors[0].channels, statistics, [PER_CONDITION])
    dry = [channel for channel in order if kinds[channel] != "pressure"][:2]
    if dry and all(
        {"draft", "trim"} & set(s.features) or "pressure" in map(kinds.get, s.channels) for s in sensors
    ):
        plain = [key for key in statistics if key not in ("draft", "trim")]
        sensors += best(dry, plain, [method for method in usual if method != PER_CONDITION])[:1]
    return ranked(sensors), ranking


def ranked(sensors: Iterable[VirtualSensor | None]) -> list[VirtualSensor]:
    return sorted(filter(None, sensors), key=lambda sensor: (not sensor.fills_gaps, sensor.skill.score))
