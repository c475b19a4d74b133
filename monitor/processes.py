"""Child processes that do not outlive their parent, and the loopback ports that they listen on."""

import ctypes
import os
import signal
import socket
import subprocess
import sys
import time
from collections.abc import Sequence
from pathlib import Path
from typing import Self

from analysis.errors import InputError

LOOPBACK = "127.0.0.1"
_SET_PARENT_DEATH_SIGNAL = 1


def free_port(wanted: int = 0) -> int | None:
    """The wanted port if it is free, else None; for 0, any."""
    with socket.socket() as probe:
        if os.name == "posix":  # as servers do, so that closed connections do not count
            probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        try:
            probe.bind((LOOPBACK, wanted))
        except OSError:
            return None
        return probe.getsockname()[1]


def require_port(wanted: int, option: str) -> int:
    if (port := free_port(wanted)) is None:
        raise InputError(f"port {wanted} is in use or not allowed; choose another with {option}")
    return port


class Child:
    """Start it from the main thread: Linux ends it when the thread that started it ends."""

    def __init__(self, name: str, command: Sequence[str], log: Path) -> None:
        self.name, self._log = name, log
        prctl = ctypes.CDLL(None).prctl if sys.platform == "linux" else None
        with log.open("wb") as output:
            self._process = subprocess.Popen(
                command, stdin=subprocess.DEVNULL, stdout=output, stderr=output,
                start_new_session=True,  # Ctrl-C is for the parent, which stops things in order
                preexec_fn=prctl and (lambda: prctl(_SET_PARENT_DEATH_SIGNAL, int(signal.SIGKILL))),
            )  # fmt: skip

    @property
    def exit_code(self) -> int | None:
        return self._process.poll()

    def failure(self) -> InputError:
        last = self._log.read_text(errors="replace").strip().splitlines()[-1:]
        return InputError(
            f"the {self.name} has stopped: {last[0] if last else 'no reason given'} (see {self._log})"
        )

    def wait_for_port(self, port: int, patience: float = 120.0) -> None:
        deadline = time.monotonic() + patience
        while self.exit_code is None and time.monotonic() < deadline:
            with socket.socket() as probe:
                if probe.connect_ex((LOOPBACK, port)) == 0:
                    return
            time.sleep(0.05)
        raise self.failure()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._process.terminate()
        try:
            self._process.wait(5)
        except subprocess.TimeoutExpired:
            self._process.kill()
            self._process.wait()
