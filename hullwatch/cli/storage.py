"""hullwatch export, reprocess, backup and restore."""

from collections.abc import Callable

COMMANDS: list[Callable[..., None]] = []
