"""Blocks that wait on disk until all of their file has been found sound."""

import json
from collections.abc import Callable, Iterator
from pathlib import Path
from tempfile import TemporaryFile
from typing import Self

import numpy as np

from monitor.samples.block import Block

_BATCH = 2_000_000  # values in memory at once
_BLOCK_COST = 200  # a block's own weight, in values


class Spool:
    """Its file has no name, so not even a crash leaves it behind."""

    def __init__(self, folder: Path) -> None:
        self._file = TemporaryFile(dir=folder)  # noqa: SIM115
        self.rows = 0
        self.channels: set[str] = set()
        self.span: tuple[int, int] | None = None  # the first and the last sample's time

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._file.close()

    def add(self, block: Block) -> None:
        facts = [block.start, block.rate, block.channels, block.simulated, len(block)]
        self._file.write(json.dumps(facts).encode() + b"\n")
        self._file.write(np.asarray(block.values, np.float64).tobytes())
        self.rows += len(block)
        self.channels.update(block.channels)
        first, last = self.span or (block.start, block.last)
        self.span = min(first, block.start), max(last, block.last)

    def batches(self, progress: Callable[[float], None]) -> Iterator[list[Block]]:
        total, batch, size = self._file.tell(), [], 0
        self._file.seek(0)
        while line := self._file.readline():
            start, rate, channels, simulated, length = json.loads(line)
            values = np.empty((len(channels), length))
            self._file.readinto(values.data.cast("B"))
            batch.append(Block(start, rate, tuple(channels), values, simulated))
            size += values.size + _BLOCK_COST
            if size >= _BATCH or self._file.tell() == total:
                yield batch
                batch, size = [], 0
                progress(self._file.tell() / total)
