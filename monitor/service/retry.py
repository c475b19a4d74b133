"""A second chance for messages that were set aside: with an edited vessel file, or a corrected clock."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

from models.vessel.vessel import Vessel
from monitor.messaging.subscriber import Message
from monitor.service.folder import DataFolder
from monitor.service.receiver import Reader, store
from monitor.stores.set_aside import Kept

_BATCH, _BATCH_BYTES = 256, 8_000_000


@dataclass
class Retried:
    stored: int = 0
    last_reason: str | None = None  # of those that stay aside, whole or in part


def retry(
    folder: DataFolder,
    vessel: Vessel,
    chosen: Iterable[Kept],
    shift: int = 0,
    trusting: bool = False,
    progress: Callable[[int], None] = lambda count: None,
) -> Retried:
    """`shift` in ns is added to the samples' times. `trusting` accepts any time in the past."""
    reader, result, count = Reader(vessel), Retried(), 0
    reader.cover(folder.journal.span())
    for kept in _batches(k for k in chosen if k.payload):  # a watched file is listed without its content
        messages = {Message.of(k.topic, k.payload): k for k in kept}
        batch = reader.read(list(messages), shift, trusting=trusting)
        store(folder, vessel, batch)
        rests = [(m.topic, batch.refused[m], rest) for m, rest in batch.remainders.items()]
        done = [k for m, k in messages.items() if m not in batch.refused or m in batch.remainders]
        folder.set_aside.add(rests)
        folder.set_aside.remove(done)
        result.stored += len(done)
        result.last_reason = next(reversed(batch.refused.values()), result.last_reason)
        progress(count := count + len(kept))
    return result


def _batches(messages: Iterable[Kept]) -> Iterator[list[Kept]]:
    batch: list[Kept] = []
    for message in messages:
        batch.append(message)
        if len(batch) >= _BATCH or sum(len(kept.payload) for kept in batch) >= _BATCH_BYTES:
            yield batch
            batch = []
    if batch:
        yield batch
