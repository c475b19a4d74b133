"""A simulated ship's streams: as blocks, as files, and over MQTT."""

import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path

import numpy as np
import pandas as pd

from models.climate.timeline import nanoseconds
from models.simulation.ship import SEGMENT, SimulatedShip
from monitor.formats.logger_file import write_logger_file
from monitor.formats.wave_file import write_wave_file
from monitor.messaging.publisher import Publisher
from monitor.samples.block import DAY, SECOND, Block

LOGGER = "simulator"
_SEGMENT = SEGMENT * SECOND


@dataclass(frozen=True)
class Outage:
    channels: Sequence[str]
    start: int
    end: int


@dataclass(frozen=True)
class Simulator:
    ship: SimulatedShip
    reach_hours: float
    outages: Sequence[Outage] = ()

    def blocks(self, start: int, end: int) -> Iterator[Block]:
        """None where the weather has a gap."""
        for index in range(start // _SEGMENT, -(-end // _SEGMENT)):
            if (values := self.ship.segment(index)) is None:
                continue
            block = Block(index * _SEGMENT, self.ship.rate, self.ship.channels, values, simulated=True)
            times = block.times()
            for outage in self.outages:
                rows = [block.channels.index(channel) for channel in outage.channels]
                values[rows, slice(*np.searchsorted(times, [outage.start, outage.end]))] = np.nan
            if len(part := block.part(*np.searchsorted(times, [start, end]).tolist())):
                yield part

    def sea_states(self, start: int, end: int) -> pd.DataFrame:
        """Those within reach of the period."""
        times, reach = nanoseconds(self.ship.weather), round(self.reach_hours * 3600) * SECOND
        return self.ship.weather[(times >= start - reach) & (times <= end + reach)]

    def write(self, folder: Path, start: int, end: int, progress: Callable[[float], None]) -> list[Path]:
        """A wave table, and a logger table for each day."""
        paths = [folder / "waves.csv"]
        write_wave_file(paths[0], self.sea_states(start, end))
        for day, blocks in groupby(self.blocks(start, end), lambda block: block.start // DAY):
            paths.append(folder / f"samples_{pd.Timestamp(day * DAY):%Y-%m-%d}.csv")
            write_logger_file(paths[-1], blocks)
            progress(min(1.0, ((day + 1) * DAY - start) / (end - start)))
        return paths

    def publish(
        self,
        publisher: Publisher,
        start: int,
        end: int,
        speed: float | None,
        progress: Callable[[float], None],
        *,
        live: bool = False,
    ) -> None:
        """At `speed` times real time, a message a second; without it, as fast as the broker takes them.

        A `live` stream keeps to the wall clock, and first makes up for a start in the past.
        """
        began = time.monotonic() - (time.time() - start / SECOND if live else 0.0)
        unsent = self.sea_states(start, end)
        for whole in self.blocks(start, end):
            if unsent.index.isin(self.sea_states(whole.start, whole.last).index).any():
                # In a rush a week at a time, since brokers limit their queues by the number of messages.
                ahead = self.sea_states(start, whole.last + (0 if speed else 7 * DAY))
                due = unsent.index.isin(ahead.index)
                publisher.send_sea_states(unsent[due])
                unsent = unsent[~due]
            for block in whole.pieces(round(max(speed, 1) * SECOND)) if speed else [whole]:
                after = block.time_of(len(block)) - start
                if speed:
                    time.sleep(max(0.0, began + after / SECOND / speed - time.monotonic()))
                publisher.send_block(block)
                progress(after / (end - start))
