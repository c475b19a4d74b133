"""The user's cache of results, each under the fingerprint of its inputs. It may be deleted at any time."""

import os
from collections.abc import Callable
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any

from filelock import FileLock

from analysis.errors import InputError
from monitor.formats.json_file import read_json, write_json

FORMAT = 1
_KEPT = 100  # results


def cached(identity: str, compute: Callable[[], dict[str, Any]]) -> tuple[dict[str, Any], bool]:
    """The result, and whether it was there. Of two processes that want it, one waits for the other.

    A cache that is damaged or cannot be written is done without.
    """
    with ExitStack() as stack:
        try:
            file = _folder() / f"{identity}.json"
            file.parent.mkdir(parents=True, exist_ok=True)
            stack.enter_context(FileLock(file.with_suffix(".lock")))
        except (OSError, RuntimeError):
            return compute(), False
        with suppress(InputError, OSError, KeyError):
            if (saved := read_json(file, FORMAT)) is not None:
                return saved["result"], True
        result = compute()
        with suppress(OSError):
            write_json(file, FORMAT, {"result": result})
            for old in sorted(file.parent.glob("*.json"), key=lambda path: path.stat().st_mtime)[:-_KEPT]:
                old.unlink()
                old.with_suffix(".lock").unlink(missing_ok=True)
        return result, False


def _folder() -> Path:
    if own := os.environ.get("HULLWATCH_CACHE"):
        return Path(own) / "hullwatch-results"  # a folder of our own, since old files in it are deleted
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "hullwatch-results"
