"""What every store does. Times are integer nanoseconds since 1970, UTC; ranges exclude their end."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from analysis.errors import InputError
from monitor.samples.block import DAY, Block

SAMPLES = "samples"  # the kind of the raw blocks


class StoreUnavailable(InputError):
    """The store cannot be used now. The same request may work later."""


class StoreRefusal(InputError):
    """The store will never take this data."""


@dataclass(frozen=True, eq=False)
class Record:
    """Results of one window, or one sea state. A record without values withdraws earlier revisions."""

    kind: str
    name: str
    start: int  # a whole second
    values: dict[str, float]  # all finite
    arrays: dict[str, NDArray] = field(default_factory=dict)
    revision: int = 0

    @property
    def key(self) -> tuple[str, str, int]:
        return self.kind, self.name, self.start

    def says_the_same(self, other: "Record") -> bool:
        return (
            self.values == other.values
            and self.arrays.keys() == other.arrays.keys()
            and all(np.array_equal(array, other.arrays[name]) for name, array in self.arrays.items())
        )


class Store(Protocol):
    """One vessel's data. A write that has returned is on disk."""

    def write_blocks(self, blocks: Sequence[Block]) -> None:
        """Writing a block again changes nothing, and no block replaces another."""

    def read_blocks(self, start: int, end: int) -> list[Block]:
        """The stored blocks that reach into the range, whole."""

    def write_records(self, records: Sequence[Record]) -> None: ...

    def read_records(self, kind: str, start: int, end: int) -> list[Record]:
        """The highest revision of each, by start and name."""

    def first_time(self, kind: str, start: int) -> int | None:
        """When the first block or record of this kind begins, from `start` on; to within a second."""

    def tidy(self, before: int) -> None:
        """A hint that few samples earlier than this are still to come."""

    def close(self) -> None: ...


def stored_days(store: Store, kind: str) -> Iterator[int]:
    """The days on which something of this kind begins."""
    day = -100_000 * DAY
    while (time := store.first_time(kind, day)) is not None:
        day = time - time % DAY
        yield day
        day += DAY
