"""Who is signed in. A session is a random token in a cookie, and an empty file in the data folder.

The file's name is a digest of the token and the user's password hash. So the folder gives no token away, a
new password or a removed user ends the session, and a restart does not.
"""

import os
import secrets
import time
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from hashlib import sha256
from pathlib import Path

from analysis.errors import InputError
from monitor.access.users import User, dashboard_users

LONGEST_IDLE = 30 * 86_400  # s
MOST_PER_USER = 50
_RENEWED_AFTER = 3600  # s


@dataclass(frozen=True)
class Visitor:
    """Someone who may see the pages. There is no user where there is no login."""

    user: User | None

    def may(self, role: str) -> bool:
        return self.user is None or self.user.has_role(role)


class Sessions:
    """Every answer comes from the files as they are at that moment."""

    def __init__(self, data: Path, *, login_required: bool) -> None:
        self._data, self._folder = data, data / "sessions"
        self._login_required = login_required or bool(dashboard_users(data))
        # Browsers send a cookie to every port of a host, where another vessel's dashboard may be.
        self.cookie = f"hullwatch-{_digest(str(data.resolve()))[:8]}"
        with suppress(OSError):  # now, because a full disk takes an empty file but no new folder
            self._folder.mkdir(0o700, exist_ok=True)

    def users(self) -> list[User]:
        """Once there has been a login it stays until a restart, so that losing the file opens no door."""
        try:
            users = dashboard_users(self._data)
        except (InputError, OSError):
            self._login_required = True
            return []
        if users:
            self._login_required = True
        return users

    def visitor(self, cookies: Mapping[str, str]) -> Visitor | None:
        """None for someone who has to sign in."""
        users = self.users()
        if not self._login_required:
            return Visitor(None)
        token = cookies.get(self.cookie, "")
        return next((Visitor(user) for user in users if _renew(self._file(user, token))), None)

    def begin(self, user: User) -> str:
        """The new session's token."""
        token = secrets.token_urlsafe(32)
        self._folder.mkdir(0o700, exist_ok=True)
        self._make_room(user)
        self._file(user, token).touch(0o600)
        return token

    def end(self, cookies: Mapping[str, str]) -> None:
        for user in self.users():
            self._file(user, cookies.get(self.cookie, "")).unlink(missing_ok=True)

    def _file(self, user: User, token: str) -> Path:
        return self._folder / f"{_prefix(user)}{_digest(user.password_hash + token)}"

    def _make_room(self, user: User) -> None:
        used = {}
        for file in self._folder.iterdir():
            with suppress(FileNotFoundError):
                used[file] = file.stat().st_mtime
        own = sorted((f for f in used if f.name.startswith(_prefix(user))), key=lambda f: -used[f])
        expired = [file for file in used if time.time() - used[file] > LONGEST_IDLE]
        for file in own[MOST_PER_USER - 1 :] + expired:
            file.unlink(missing_ok=True)


def _renew(file: Path) -> bool:
    """Whether the session is open. Using it keeps it so."""
    try:
        idle = time.time() - file.stat().st_mtime
    except OSError:
        return False
    if abs(idle) > _RENEWED_AFTER and idle <= LONGEST_IDLE:
        with suppress(OSError):
            os.utime(file)  # unlike touch, it cannot bring back a session that has just ended
    return idle <= LONGEST_IDLE


def _prefix(user: User) -> str:
    return f"{_digest(user.name)[:16]}-"


def _digest(text: str) -> str:
    return sha256(text.encode(errors="replace")).hexdigest()
