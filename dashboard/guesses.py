"""Slowing down wrong passwords, for one name from one address, so that no one else is kept out."""

from dataclasses import dataclass
from ipaddress import IPv6Address, IPv6Network

FREE = 5
LONGEST_WAIT = 60.0  # s
REMEMBERED = 10_000
_FORGOTTEN_AFTER = 3600.0  # s


@dataclass(frozen=True)
class _Tries:
    count: int
    last: float


class Guesses:
    """Times are seconds on a clock that never steps."""

    def __init__(self) -> None:
        self._tries: dict[tuple[str, str], _Tries] = {}

    def wait(self, address: str, name: str, now: float) -> float:
        """How long until a try is allowed. If that is 0, this one counts as wrong until it is forgiven."""
        key = _key(address, name)
        tries = self._tries.get(key)
        if tries is None or now - tries.last > _FORGOTTEN_AFTER:
            tries = _Tries(0, now)
        if tries.count >= FREE:
            pause = min(2.0 ** min(tries.count - FREE + 1, 16), LONGEST_WAIT)
            if now < tries.last + pause:
                return tries.last + pause - now
        self._tries.pop(key, None)
        self._tries[key] = _Tries(tries.count + 1, now)
        if len(self._tries) > REMEMBERED:
            del self._tries[next(iter(self._tries))]
        return 0.0

    def forgive(self, address: str, name: str) -> None:
        self._tries.pop(_key(address, name), None)


def source(address: str) -> str:
    """One machine can have a whole IPv6 network to itself."""
    try:
        parsed = IPv6Address(address)
    except ValueError:
        return address[:64]
    return str(parsed.ipv4_mapped or IPv6Network((int(parsed), 64), strict=False))


def _key(address: str, name: str) -> tuple[str, str]:
    return source(address), name.lower()[:65]
