"""The users of a data folder: their names, roles and password hashes, in users.json."""

import json
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field, replace
from ipaddress import ip_address
from pathlib import Path

import bcrypt
from filelock import FileLock

from analysis.errors import InputError
from monitor.formats.atomic import replacing
from monitor.formats.json_file import read_json

FORMAT = 1
FILE = "users.json"
VIEWER, OPERATOR, ENGINEER, LOGGER = "viewer", "operator", "engineer", "logger"
DASHBOARD_ROLES = (VIEWER, OPERATOR, ENGINEER)  # each may do all that those before it may
ROLES = (*DASHBOARD_ROLES, LOGGER)
SHORTEST_PASSWORD = 10  # characters
LONGEST_PASSWORD = 72  # bytes; bcrypt reads no more

_COST = 11
_NAME = re.compile(r"[A-Za-z0-9][A-Za-z0-9._@-]{0,63}")
_HASH = re.compile(r"\$2a\$(0[4-9]|1\d)\$[./A-Za-z0-9]{21}[.Oeu][./A-Za-z0-9]{31}")


@dataclass(frozen=True)
class User:
    name: str
    role: str
    password_hash: str = field(repr=False)

    def has_role(self, role: str) -> bool:
        """That role of the dashboard, or a higher one."""
        return self.role in DASHBOARD_ROLES[DASHBOARD_ROLES.index(role) :]


def read_users(folder: Path) -> list[User]:
    """There are none without the file. A damaged one is an error, so that it opens no door."""
    content = read_json(folder / FILE, FORMAT)
    try:
        users = [] if content is None else [User(**entry) for entry in content["users"]]
        if all(
            _NAME.fullmatch(u.name) and u.role in ROLES and _HASH.fullmatch(u.password_hash) for u in users
        ):
            return users
    except (KeyError, TypeError):
        pass
    raise InputError(
        f"{folder / FILE}: the file is damaged; restore it from a backup, or delete it and add users anew"
    )


def dashboard_users(folder: Path) -> list[User]:
    return [user for user in read_users(folder) if user.has_role(VIEWER)]


def add_user(folder: Path, name: str, role: str, password: str) -> None:
    require_new_name(read_users(folder), name)
    if role not in ROLES:
        raise InputError(f"there is no role {role!r}; choose one of {', '.join(ROLES)}")
    user = User(name, role, _hashed(password))
    with _editing(folder) as users:
        require_new_name(users, name)  # again, now that no one else is writing
        users.append(user)


def remove_user(folder: Path, name: str) -> None:
    find_user(read_users(folder), name)  # so that a mistyped folder is not made
    with _editing(folder) as users:
        users.remove(find_user(users, name))


def change_password(folder: Path, name: str, password: str) -> None:
    find_user(read_users(folder), name)
    password_hash = _hashed(password)
    with _editing(folder) as users:
        user = find_user(users, name)
        users[users.index(user)] = replace(user, password_hash=password_hash)


def find_user(users: list[User], name: str) -> User:
    for user in users:
        if user.name == name:
            return user
    raise InputError(f"there is no user {name!r}; 'hullwatch user list' shows who there is")


def require_new_name(users: list[User], name: str) -> None:
    if not _NAME.fullmatch(name):
        raise InputError(
            f"{name!r} cannot be a user's name; use up to 64 of A-Z, a-z, 0-9 and . _ @ -, "
            "starting with a letter or digit"
        )
    for user in users:
        if user.name.lower() == name.lower():
            raise InputError(f"the user {user.name!r} exists; choose another name, or remove that user first")


def authenticate(users: list[User], name: str, password: str) -> User | None:
    """An unknown name takes as long as a wrong password, so that time tells no names."""
    secret = password.encode(errors="replace")
    if not users:
        return None
    user = next((user for user in users if user.name.lower() == name.lower()), None)
    matches = bcrypt.checkpw(secret[:LONGEST_PASSWORD], (user or users[0]).password_hash.encode())
    return user if matches and len(secret) <= LONGEST_PASSWORD else None


def is_loopback(host: str) -> bool:
    """By the text alone: no name is looked up."""
    try:
        return ip_address(host).is_loopback
    except ValueError:
        return host.lower() == "localhost"


def require_login(folder: Path, listen: str) -> None:
    if not is_loopback(listen) and not dashboard_users(folder):
        raise InputError(
            f"listening on {listen or 'every address'} needs a login, and the dashboard has no user; "
            f"add one with 'hullwatch user add NAME --role engineer --data {folder}'"
        )


def _hashed(password: str) -> str:
    if not password.isprintable():
        raise InputError("the password holds a line break or another character that cannot be typed; drop it")
    if len(password) < SHORTEST_PASSWORD:
        raise InputError(f"the password is too short; use at least {SHORTEST_PASSWORD} characters")
    if len(password.encode()) > LONGEST_PASSWORD:
        raise InputError(f"the password is too long; use at most {LONGEST_PASSWORD} bytes in UTF-8")
    # The embedded broker takes hashes with this prefix.
    return bcrypt.hashpw(password.encode(), bcrypt.gensalt(_COST, prefix=b"2a")).decode()


@contextmanager
def _editing(folder: Path) -> Iterator[list[User]]:
    folder.mkdir(parents=True, exist_ok=True)
    with FileLock(folder / "users.lock") as lock:
        _give_to_owner(Path(lock.lock_file))
        users = read_users(folder)
        yield users
        with replacing(folder / FILE) as scratch:
            scratch.touch(0o600)  # before it holds anything
            _give_to_owner(scratch)
            content = {"format": FORMAT, "users": [asdict(user) for user in users]}
            scratch.write_text(json.dumps(content, indent=2), encoding="utf-8")


def _give_to_owner(file: Path) -> None:
    """What root writes with sudo must stay readable for the service, which owns the folder."""
    if os.name == "posix" and os.geteuid() == 0:
        owner = file.parent.stat()
        os.chown(file, owner.st_uid, owner.st_gid, follow_symlinks=False)
