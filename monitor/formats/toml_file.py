"""Reading a TOML file that a person wrote."""

import codecs
import re
import tomllib
from pathlib import Path
from typing import Any

from analysis.errors import InputError


def read_toml(path: Path, kind: str, cure: str) -> dict[str, Any]:
    """`kind` and `cure` are for the message when there is no such file."""
    try:
        raw = path.read_bytes()
    except OSError as error:
        raise InputError(f"{path}: cannot read the {kind} ({error.strerror}). {cure}") from None
    wide = raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        text = re.sub(r"\r\n?", "\n", raw.decode("utf-16" if wide else "utf-8-sig"))
        return tomllib.loads(text)
    except UnicodeDecodeError as error:
        line = raw.count(b"\n", 0, error.start) + 1
        raise InputError(f"{path}: line {line} is not UTF-8; save the file as UTF-8") from None
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{path}: not valid TOML: {error}{_syntax_cure(text, str(error))}") from None


def _syntax_cure(text: str, error: str) -> str:
    """The line at fault, with what cannot be seen in it spelled out, and how TOML wants it."""
    if not (place := re.search(r"at line (\d+)", error)):
        return "; close the last quote or bracket"
    line = text.split("\n")[int(place[1]) - 1].strip(" \t")
    if "twice" in error or "overwrite" in error:
        cure = "Give each key and each table once"
    elif "\\" in line:
        cure = "Write paths with / in place of \\"
    else:
        cure = 'Write [table] or key = value, with plain spaces, text in "quotes" and numbers like 1234.5'
    return f"\n  {line!r:.120}\n  {cure}"
