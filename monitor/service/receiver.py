"""From messages to the store. A message is acknowledged once it is stored or set aside, never before."""

import time
from collections.abc import Sequence

import pandas as pd

from analysis.errors import InputError
from models.vessel.vessel import Vessel
from monitor.messaging.messages import parse_samples, parse_sea_states, topic
from monitor.messaging.subscriber import Message
from monitor.samples.block import Block
from monitor.service.folder import DataFolder
from monitor.service.intake import check_block, check_sea_states, take_blocks, take_sea_states
from monitor.stores.contract import StoreRefusal

_MOST_NAMES = 20


class Receiver:
    def __init__(self, folder: DataFolder, vessel: Vessel) -> None:
        self._folder, self._vessel = folder, vessel
        self.messages = 0
        self.last_message: float | None = None
        self.unknown_channels: list[str] = []

    def store(self, messages: Sequence[Message]) -> None:
        """Raises StoreUnavailable if it must be tried again, which does no harm."""
        blocks: list[tuple[Message, Block]] = []
        refused: list[tuple[Message, str]] = []
        for message in messages:
            try:
                content = self._content(message)
            except InputError as error:
                refused.append((message, str(error)))
                continue
            if isinstance(content, Block):
                blocks.append((message, content))
                continue
            try:
                take_sea_states(self._folder, self._vessel, content)
            except StoreRefusal as error:
                refused.append((message, str(error)))
        refused += self._store_blocks(blocks)
        self._folder.set_aside.add([(message.topic, reason, message.payload) for message, reason in refused])
        self.messages += len(messages)
        self.last_message = time.time()

    def _content(self, message: Message) -> Block | pd.DataFrame:
        try:
            if message.topic != topic(self._vessel.id, "metocean"):
                return self._checked(parse_samples(message.payload))
            states = parse_sea_states(message.payload)
            check_sea_states(states)
            return states
        except InputError:
            raise
        except Exception as error:  # whatever one message does, it must not hold up the others
            raise InputError(f"the message cannot be read: {error!r:.200}") from error

    def _checked(self, block: Block) -> Block:
        check_block(block)
        unknown = [name[:64] for name in block.channels if name not in self._vessel.sensors]
        if len(unknown) == len(block.channels):
            raise InputError(f"channels: the vessel file has none of {', '.join(unknown[:_MOST_NAMES])}")
        self.unknown_channels = sorted({*self.unknown_channels, *unknown})[:_MOST_NAMES]
        return block

    def _store_blocks(self, blocks: Sequence[tuple[Message, Block]]) -> list[tuple[Message, str]]:
        """Returns those that the store will never take."""
        try:
            take_blocks(self._folder, self._vessel, [block for _, block in blocks])
        except StoreRefusal as error:
            if len(blocks) == 1:
                return [(blocks[0][0], str(error))]
            return [refusal for pair in blocks for refusal in self._store_blocks([pair])]
        return []
