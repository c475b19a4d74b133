"""Results and samples as plain tables, a piece at a time. docs/export.md lists their columns."""

from collections.abc import Iterator, Mapping
from functools import cached_property

import numpy as np
import pandas as pd

from analysis.signals.bands import BANDS
from models.climate.sea_states import COLUMNS
from monitor.formats.project import Project
from monitor.keeping.period import Period
from monitor.ledger.entry import SOURCES
from monitor.ledger.history import damage_by_window, window_table
from monitor.ledger.totals import Totals
from monitor.quality.findings import Verdict, read_findings
from monitor.quality.review import QUALITY
from monitor.samples.block import DAY, LONGEST_BLOCK, SECOND
from monitor.samples.sea_records import SEA_STATE, read_sea_states
from monitor.service.folder import DataFolder
from monitor.stores.contract import SAMPLES, days_of, read_day
from monitor.stores.packing import unpack
from monitor.windows.kept import KeptResults
from monitor.windows.results import CHANNEL, WINDOW, window_length
from monitor.windows.series import as_logged, cut

_MOMENTS = ("std", "min", "max", "tz", "skewness", "kurtosis", "cycles", "sum_range3")
_CHANNEL = (
    "samples",
    "seconds",
    "rate",
    "conflicts",
    "mean",
    *_MOMENTS,
    *(f"{b}_{m}" for b in BANDS for m in _MOMENTS),
)
_CONDITIONS = (
    "draft", "trim", "heading", "heading_estimated", "hs", "tp", "wave_from",
    "wind_speed", "wind_from", "current_speed", "current_to",
)  # fmt: skip
_SHARES = tuple(f"{source}_{what}" for source in SOURCES for what in ("seconds", "damage"))
_HOT_SPOT = ("damage", *_SHARES, "std", "tz", "sum_range3")
_HOUR = 3600 * SECOND
Pieces = Iterator[tuple[pd.DataFrame, float]]  # rows, with `time` in ns, and the fraction done after them
Table = tuple[Mapping[str, type], Pieces]  # the columns between `time` and `simulated`, and the rows


class Tables:
    def __init__(self, folder: DataFolder, project: Project, totals: Totals, period: Period) -> None:
        self._store, self._journal, self._vessel = folder.store, folder.journal, project.vessel
        self._totals, self._period, self._length = totals, period, window_length(project.vessel)

    def windows(self) -> Table:
        return dict.fromkeys(_CONDITIONS, float), iter([(self._labelled(self._conditions), 1.0)])

    def channels(self) -> Table:
        columns = dict.fromkeys(("channel", "unit", "verdict"), str) | dict.fromkeys(_CHANNEL, float)
        return columns, self._channels()

    def hot_spots(self) -> Table:
        return {"hot_spot": str, "source": str} | dict.fromkeys(_HOT_SPOT, float), self._hot_spots()

    def verdicts(self) -> Table:
        return dict.fromkeys(("channel", "verdict", "check", "finding", "reason"), str), self._verdicts()

    def sea_states(self) -> Table:
        return dict.fromkeys(COLUMNS, float), self._sea_states()

    def samples(self) -> Table:
        """Channels that the vessel file lacks are among them."""
        days = set(days_of(self._store, SAMPLES))
        hours = [hour for day in sorted(days) for hour in range(day, day + DAY, _HOUR)]
        hours += [day + DAY for day in days if day + DAY not in days]
        hours = self._period.reached(sorted(hours), _HOUR)
        found: set[str] = set()
        for hour in hours:
            for packed in self._store.read_packed(hour - LONGEST_BLOCK - SECOND, hour + _HOUR + SECOND):
                found.update(unpack(packed)[0]["channels"])
        names = [name for name in self._vessel.sensors if name in found]
        titles = {name: name for name in names + sorted(found - set(names))}
        for name in found & {"time", "simulated"}:
            titles[name] = name + "_" * max(map(len, found))
        return dict.fromkeys(titles.values(), float), self._samples(hours, titles)

    @cached_property
    def _conditions(self) -> pd.DataFrame:
        """Indexed by the start in ns."""
        table = window_table(self._journal, self._vessel)
        first, end = self._journal.span() or (0, 0)
        table = table.set_axis(pd.DatetimeIndex(table.index).as_unit("ns").asi8)
        table = table.reindex(columns=[*_CONDITIONS, "simulated", "simulated_waves"])
        table["simulated"] = (table["simulated"] > 0) | (table["simulated_waves"] > 0)
        return table.loc[Period(first, end).reached(table.index, self._length)]

    def _labelled(self, table: pd.DataFrame) -> pd.DataFrame:
        """From a table that is indexed by its windows: the rows of the period, with time and label."""
        starts = table.index.to_numpy(np.int64)
        simulated = self._conditions["simulated"].reindex(starts, fill_value=False).to_numpy(bool)
        wanted = (starts + self._length > self._period.start) & (starts < self._period.end)
        return table.assign(time=starts, simulated=simulated)[wanted]

    def _days(self, kind: str) -> Iterator[tuple[int, float]]:
        days = self._period.reached(days_of(self._store, kind))
        return ((day, done / len(days)) for done, day in enumerate(days, 1))

    def _channels(self) -> Pieces:
        kept, sensors = KeptResults(self._vessel), self._vessel.sensors
        for day, done in self._days(WINDOW):
            records = kept.channels(r for r in read_day(self._store, [CHANNEL], day) if r.values)
            verdicts = {
                (r.name, r.start): r.values.get("verdict", 0) for r in read_day(self._store, [QUALITY], day)
            }
            rows = [
                r.values
                | {"channel": r.name, "unit": sensors[r.name].unit}
                | {"verdict": Verdict(int(verdicts.get((r.name, r.start), 0))).word}
                for r in records
            ]
            yield self._labelled(pd.DataFrame(rows, [record.start for record in records])), done

    def _hot_spots(self) -> Pieces:
        for done, (name, total) in enumerate(self._totals.hotspots.items(), 1):
            table = damage_by_window(self._journal, self._vessel, name, total.gap_rate)
            if len(table):
                seconds = table[[f"{source}_seconds" for source in SOURCES]].to_numpy()
                table = table.assign(hot_spot=name, source=np.array(SOURCES)[seconds.argmax(axis=1)])
                yield self._labelled(table), done / len(self._totals.hotspots)

    def _verdicts(self) -> Pieces:
        for day, done in self._days(QUALITY):
            rows = [
                (r.start, r.name, Verdict(int(r.values["verdict"])).word, f.check, f.verdict.word, f.reason)
                for r in read_day(self._store, [QUALITY], day)
                for f in read_findings(r.arrays)
            ]
            table = pd.DataFrame(rows, columns=["start", "channel", "verdict", "check", "finding", "reason"])
            yield self._labelled(table.set_index("start")), done

    def _sea_states(self) -> Pieces:
        for day, done in self._days(SEA_STATE):
            first, end = max(day, self._period.start), min(day + DAY, self._period.end)
            states = read_sea_states(self._store, first, end)
            times = pd.DatetimeIndex(states["time"]).as_unit("ns").asi8
            merged = (
                states[[*COLUMNS, "simulated"]].groupby(times).max()
            )  # waves, wind and current in one row
            yield merged.assign(time=merged.index), done

    def _samples(self, hours: list[int], titles: dict[str, str]) -> Pieces:
        for done, hour in enumerate(hours, 1):
            blocks = self._store.read_blocks(hour - SECOND, hour + _HOUR)
            for start in range(hour, hour + _HOUR, LONGEST_BLOCK):
                first, end = max(start, self._period.start), min(start + LONGEST_BLOCK, self._period.end)
                parts = cut(blocks, first, end)
                columns = {
                    titles[name]: pd.Series(s.values, start + np.rint(s.times * 1e6).astype(np.int64) * 1000)
                    for name, s in as_logged(parts, start).items()
                    if name in titles
                }
                if columns:
                    table = pd.DataFrame(columns).sort_index()
                    times, simulated = table.index.to_numpy(), np.zeros(len(table), bool)
                    for part in (part for part in parts if part.simulated):
                        simulated[slice(*np.searchsorted(times, [part.start - 1000, part.last + 1000]))] = (
                            True
                        )
                    yield table.assign(time=times, simulated=simulated), done / len(hours)
