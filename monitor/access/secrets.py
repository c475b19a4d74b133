"""Secrets from the environment or from files. No message here quotes one."""

import os
from pathlib import Path

from analysis.errors import InputError


def read_secret(name: str) -> str | None:
    """The variable `name`, or the one line in the file that `name`_FILE names. An empty variable is unset."""
    value, file = os.environ.get(name), os.environ.get(f"{name}_FILE")
    if value and file:
        raise InputError(f"both {name} and {name}_FILE are set; keep one of them")
    if file:
        name = f"{name}_FILE"
        try:
            value = Path(file).read_text("utf-8-sig", "surrogateescape").rstrip("\r\n")
        except OSError as error:  # without the path, which may be the secret in the wrong variable
            raise InputError(f"{name}: cannot read the file that it names: {error.strerror}") from None
        if not value:
            raise InputError(f"{name}: the file that it names is empty")
    if value and not value.isprintable():  # libraries would quote it in their own errors
        raise InputError(f"{name}: the secret must be one line of UTF-8 text")
    return value or None


def read_token(name: str) -> str | None:
    """A secret that goes into an HTTP header as it is."""
    token = read_secret(name)
    if token and not token.isascii():
        raise InputError(f"{name}: a token holds only ASCII characters; copy it again")
    return token
