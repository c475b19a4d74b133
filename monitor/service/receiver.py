"""From messages to the store. A message is acknowledged once it is stored or set aside, never before."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import pandas as pd

from analysis.errors import InputError
from models.vessel.vessel import Vessel
from monitor.ledger.entry import Span
from monitor.messaging.limits import check_size
from monitor.messaging.messages import parse_samples, samples_payload, topic
from monitor.messaging.sea_messages import parse_sea_states
from monitor.messaging.subscriber import Message
from monitor.samples.block import Block
from monitor.service.clocks import WrongClock, check_not_behind, latest_time
from monitor.service.folder import DataFolder
from monitor.service.intake import check_block, check_sea_states, take_blocks, take_sea_states
from monitor.stores.contract import StoreRefusal

_MOST_NAMES = 8


@dataclass
class Batch:
    """Messages, and what they hold."""

    messages: Sequence[Message]
    blocks: dict[Message, Block] = field(default_factory=dict)  # of the vessel's channels
    sea_states: dict[Message, pd.DataFrame] = field(default_factory=dict)
    refused: dict[Message, str] = field(default_factory=dict)  # the reason for each
    remainders: dict[Message, bytes] = field(default_factory=dict)  # of those that are refused in part
    wrong_clocks: set[Message] = field(default_factory=set)


class Reader:
    """It knows which times the samples so far cover, to tell a wrong clock from a backlog."""

    def __init__(self, vessel: Vessel) -> None:
        self._vessel = vessel
        self._span: Span | None = None

    def cover(self, span: Span | None) -> None:
        if span is not None:
            first, last = self._span or span
            self._span = min(first, span[0]), max(last, span[1])

    def read(self, messages: Sequence[Message], shift: int = 0, *, trusting: bool = False) -> Batch:
        """`shift` is added to the samples' times, in ns. `trusting` accepts any time in the past."""
        batch = Batch(messages)
        for message in messages:
            try:
                check_size(message.size)
                if message.topic == topic(self._vessel.id, "metocean"):
                    check_sea_states(states := parse_sea_states(message.payload))
                    batch.sea_states[message] = states
                else:
                    block = parse_samples(message.payload)
                    self._add(batch, message, replace(block, start=block.start + shift), trusting)
            except InputError as error:
                batch.refused[message] = _printable(str(error))
                batch.wrong_clocks |= {message} if isinstance(error, WrongClock) else set()
            except Exception as error:  # whatever one message does, it must not hold up the others
                batch.refused[message] = _printable(f"the message cannot be read: {error!r:.200}")
        return batch

    def _add(self, batch: Batch, message: Message, block: Block, trusting: bool) -> None:
        check_block(block, latest_time(self._span and self._span[1]))
        if not trusting:
            check_not_behind(block, self._span)
        if unknown := [name for name in block.channels if name not in self._vessel.sensors]:
            names = ", ".join(name[:24] for name in unknown[:_MOST_NAMES])
            names += f" and {len(unknown) - _MOST_NAMES:,} more" * (len(unknown) > _MOST_NAMES)
            if len(unknown) == len(block.channels):
                raise InputError(f"channels: the vessel file has none of {names}")
            batch.refused[message] = _printable(
                f"channels: the vessel file lacks {names}; the rest is stored"
            )
            batch.remainders[message] = samples_payload(block.only(set(unknown)))
            block = block.only(self._vessel.sensors)
        if len(block):
            batch.blocks[message] = block
            self.cover(None if block.simulated else (block.start, block.last))


def store(folder: DataFolder, vessel: Vessel, batch: Batch) -> None:
    """Adds to the refused what the store will never take.

    Raises StoreUnavailable if it must be tried again, which does no harm.
    """
    for message, states in batch.sea_states.items():
        try:
            take_sea_states(folder, vessel, states)
        except StoreRefusal as error:
            batch.refused[message] = _printable(str(error))
    for message, reason in _store_blocks(folder, vessel, list(batch.blocks.items())):
        batch.refused[message] = _printable(reason)
        batch.remainders.pop(message, None)


def set_aside(folder: DataFolder, batch: Batch) -> None:
    folder.set_aside.add(
        [(m.topic, reason, batch.remainders.get(m, m.payload)) for m, reason in batch.refused.items()]
    )


def _store_blocks(
    folder: DataFolder, vessel: Vessel, blocks: Sequence[tuple[Message, Block]]
) -> list[tuple[Message, str]]:
    try:
        take_blocks(folder, vessel, [block for _, block in blocks])
    except StoreRefusal as error:
        if len(blocks) == 1:
            return [(blocks[0][0], str(error))]
        return [refusal for pair in blocks for refusal in _store_blocks(folder, vessel, [pair])]
    return []


def _printable(reason: str) -> str:
    """A reason quotes its message, and goes to logs and terminals."""
    return "".join(letter if letter.isprintable() else "?" for letter in reason[:300])
