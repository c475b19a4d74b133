"""hullwatch user."""

import os
import sys
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from analysis.errors import InputError
from hullwatch.cli.common import DataPath, Json, out, print_json, print_table

app = typer.Typer(no_args_is_help=True, help="Who may sign in to the dashboard and the embedded broker.")

_VARIABLE = "HULLWATCH_NEW_PASSWORD"
_LONGEST_FILE = 1024  # bytes; far more than a password may have


class Role(StrEnum):
    VIEWER = "viewer"
    OPERATOR = "operator"
    ENGINEER = "engineer"
    LOGGER = "logger"


Name = Annotated[str, typer.Argument(metavar="NAME", help="The user's name.")]
PasswordFile = Annotated[
    Path | None,
    typer.Option(
        metavar="FILE",
        help=f"Holds the password; - is standard input. Else it is in {_VARIABLE}, or is asked for.",
    ),
]


@app.command()
def add(
    name: Name,
    data: DataPath,
    role: Annotated[
        Role,
        typer.Option(
            help="A viewer looks, an operator also acknowledges alarms, an engineer may do everything. "
            "A logger publishes over MQTT and cannot use the dashboard."
        ),
    ] = Role.VIEWER,
    password_file: PasswordFile = None,
) -> None:
    """Add a user. From the first who is no logger, the dashboard asks for a login."""
    from monitor.access.users import add_user, read_users, require_new_name

    require_new_name(read_users(data), name)  # before a password is typed in vain
    add_user(data, name, role.value, _new_password(password_file))
    out.print(f"Added {name} as {role.value}.")


@app.command()
def remove(name: Name, data: DataPath) -> None:
    """Remove a user, which ends their sessions on the dashboard."""
    from monitor.access.users import dashboard_users, remove_user

    had_login = bool(dashboard_users(data))
    remove_user(data, name)
    out.print(f"Removed {name}.")
    if had_login and not dashboard_users(data):
        out.print("No one can sign in now. After a restart the dashboard has no login, and only on loopback.")


@app.command("list")
def list_users(data: DataPath, as_json: Json = False) -> None:
    """List the users and their roles."""
    from monitor.access.users import read_users

    users = read_users(data)
    if as_json:
        print_json({"users": {user.name: {"role": user.role} for user in users}})
    elif users:
        print_table(["User", "Role"], [(user.name, user.role) for user in users])
    else:
        out.print(f"{data} has no users. Add one with 'hullwatch user add'.")


@app.command()
def password(name: Name, data: DataPath, password_file: PasswordFile = None) -> None:
    """Give a user a new password, which ends their sessions on the dashboard."""
    from monitor.access.users import change_password, find_user, read_users

    find_user(read_users(data), name)
    change_password(data, name, _new_password(password_file))
    out.print(f"Changed the password of {name}.")


def _new_password(file: Path | None) -> str:
    if file is not None:
        return _read_password(file)
    if _VARIABLE in os.environ:
        return os.environ[_VARIABLE]
    if not sys.stdin.isatty():
        raise InputError(
            f"there is no terminal to ask for the password; give --password-file, or set {_VARIABLE}"
        )
    return typer.prompt("Password", hide_input=True, confirmation_prompt="Once more", err=True)


def _read_password(file: Path) -> str:
    try:
        with sys.stdin.buffer if str(file) == "-" else file.open("rb") as stream:
            return stream.read(_LONGEST_FILE).decode("utf-8-sig").rstrip("\r\n")
    except OSError as error:  # without the name, which may be the password given by mistake
        raise InputError(f"--password-file: {error.strerror}; name a file that holds the password") from None
    except UnicodeDecodeError:
        raise InputError(f"{file}: is not UTF-8 text; save it so, with the password alone") from None
