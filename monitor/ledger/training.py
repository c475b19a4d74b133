"""Training virtual sensors on the ledger's windows, and showing them beside what was measured."""

from collections.abc import Callable, Sequence

import numpy as np
import pandas as pd

from analysis.arrays import Floats
from analysis.errors import InputError
from models.correlation.predictors import METHODS
from models.correlation.virtual_sensor import FEWEST_WINDOWS, Target, VirtualSensor, ranked, train, train_best
from models.vessel.vessel import Vessel
from monitor.ledger.history import window_table
from monitor.ledger.journal import Journal
from monitor.ledger.virtual_sensors import LEAST_COVERAGE, VirtualSensors, features_of
from monitor.windows.results import CHANNEL, HOT_SPOT

_NO_WAVE_RESPONSE = ("heading", "temperature")


class Windows:
    """The features of all windows in the ledger."""

    def __init__(self, journal: Journal, vessel: Vessel) -> None:
        self._journal, self._vessel = journal, vessel
        self._length = vessel.monitor.window_minutes * 60
        conditions = window_table(journal, vessel)
        if conditions.empty:
            raise InputError("there are no windows to learn from yet; import or stream some data first")
        self.index = conditions.index
        self.responses = [name for name, s in vessel.sensors.items() if s.kind not in _NO_WAVE_RESPONSE]
        channels = {name: self._columns(CHANNEL, name) for name in self.responses}
        self.features = features_of(channels, conditions["draft"].to_numpy(), self._length)

    def target(self, kind: str, name: str) -> Target:
        columns, starts = self._columns(kind, name), pd.DatetimeIndex(self.index).asi8.tolist()
        seconds = np.where(columns["seconds"] >= LEAST_COVERAGE * self._length, columns["seconds"], np.nan)
        load = columns["sum_range3"] / seconds
        if kind == CHANNEL:
            return Target(starts, load, columns["wave_tz"])
        return Target(starts, load, columns["tz"], columns["damage"] / seconds, self._vessel.curve_of(name))

    def comparison(self, kind: str, name: str, sensor: VirtualSensor) -> pd.DataFrame:
        """Load per hour, measured and predicted, and whether training was blind to the window."""
        target = self.target(kind, name)
        loads = {"measured": 3600 * target.load, "predicted": 3600 * sensor.load(self.features)}
        starts, (first, last) = np.array(target.starts), sensor.trained_on
        return pd.DataFrame({**loads, "unseen": (starts < first) | (starts > last)}, self.index)

    def _columns(self, kind: str, name: str) -> dict[str, Floats]:
        table = window_table(self._journal, self._vessel, kind, name).reindex(self.index)
        return {str(key): table[key].to_numpy() for key in table}


def train_vessel(
    journal: Journal,
    vessel: Vessel,
    targets: Sequence[str] = (),
    inputs: Sequence[str] = (),
    progress: Callable[[float], None] = lambda done: None,
) -> VirtualSensors:
    """By default for all channels and measured hot spots, each from the channels that predict it best."""
    windows = Windows(journal, vessel)
    measured = [name for name, spot in vessel.hot_spots.items() if spot.stress_from is not None]
    places = [*((CHANNEL, name) for name in windows.responses), *((HOT_SPOT, name) for name in measured)]
    _require("--target", targets, [name for _, name in places])
    _require("--inputs", inputs, windows.responses)
    places = [(kind, name) for kind, name in places if not targets or name in targets]
    trained = {}
    for done, (kind, name) in enumerate(places, 1):
        target = windows.target(kind, name)
        others = [channel for channel in inputs or windows.responses if (CHANNEL, channel) != (kind, name)]
        if inputs:
            sensors = ranked([train(target, windows.features, others, m) for m in METHODS if others])
        else:
            source = vessel.hot_spots[name].stress_from if kind == HOT_SPOT else None
            sensors = train_best(target, windows.features, others, source.channels if source else ())
        if sensors:
            trained[kind, name] = sensors
        progress(done / len(places))
    if not trained:
        raise InputError(
            f"nothing could be trained: a target and an input need {FEWEST_WINDOWS} windows measured together"
        )
    return VirtualSensors(trained)


def _require(option: str, names: Sequence[str], known: Sequence[str]) -> None:
    for name in names:
        if name not in known:
            raise InputError(
                f"{option}: '{name}' is not measured on this vessel; choose from {', '.join(known)}"
            )
