"""Reading the vessel file, with errors that name the key."""

import codecs
import re
import tomllib
from difflib import get_close_matches
from pathlib import Path
from typing import Any, get_args

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from analysis.errors import InputError
from models.vessel.vessel import Vessel


def read_vessel(path: Path) -> Vessel:
    try:
        raw = path.read_bytes()
    except OSError as error:
        raise InputError(
            f"{path}: cannot read the vessel file ({error.strerror}). 'hullwatch init DIR' writes one"
        ) from None
    wide = raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        text = re.sub(r"\r\n?", "\n", raw.decode("utf-16" if wide else "utf-8-sig"))
        tables = tomllib.loads(text)
    except UnicodeDecodeError as error:
        line = raw.count(b"\n", 0, error.start) + 1
        raise InputError(f"{path}: line {line} is not UTF-8; save the file as UTF-8") from None
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{path}: not valid TOML: {error}{_syntax_cure(text, str(error))}") from None
    if isinstance(tables.get("format"), int) and tables["format"] > 1:
        raise InputError(f"{path}: format: version {tables['format']} needs a newer Hullwatch")
    try:
        return Vessel.model_validate(tables)
    except ValidationError as error:
        problems = [_explain(problem) for problem in error.errors()]
        more = [f"and {len(problems) - 10} more"] if len(problems) > 10 else []
        raise InputError(f"{path}: " + "\n  ".join(problems[:10] + more)) from None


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


def _explain(problem: ErrorDetails) -> str:
    key = ".".join(str(part) for part in problem["loc"] if part != "[key]")
    if problem["type"] == "missing":
        return f"{key}: this key is required"
    if problem["type"] == "extra_forbidden":
        known = _keys_beside(problem["loc"])
        nearest = get_close_matches(str(problem["loc"][-1]).lower(), known, n=1)
        cure = f"did you mean '{nearest[0]}'?" if nearest else f"the keys here are {', '.join(known)}"
        return f"{key}: unknown key; {cure}"
    if problem["type"] == "value_error":
        reason = str(problem["ctx"]["error"])
        return f"{key}: {reason}" if key else reason
    if problem["type"] in ("model_type", "dict_type"):
        return f"{key}: must be a table, headed with single brackets"
    if problem["type"] == "date_type":
        return f"{key}: must be a date without quotes, such as 2020-01-31"
    if problem["type"] == "string_pattern_mismatch":
        return f"{key}: use letters, digits, - and _ only"
    return f"{key}: {problem['msg'].replace('Input should', 'must')}, not {problem['input']!r}"


def _keys_beside(location: tuple[int | str, ...]) -> list[str]:
    """The keys of the table that holds `location`."""
    table: Any = Vessel
    parts = iter(location[:-1])
    for part in parts:
        annotation = table.model_fields[str(part)].annotation
        if getattr(annotation, "__origin__", None) in (dict, list):
            next(parts)
        options = (annotation, *get_args(annotation))
        table = next(kind for kind in options if isinstance(getattr(kind, "model_fields", None), dict))
    return list(table.model_fields)
