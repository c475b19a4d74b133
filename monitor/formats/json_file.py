"""Hullwatch's own JSON files, each with a format version."""

import json
from hashlib import sha256
from pathlib import Path
from typing import Any

from analysis.errors import InputError
from monitor.formats.atomic import replacing


def write_json(path: Path, version: int, content: dict[str, Any]) -> None:
    with replacing(path) as scratch:
        scratch.write_text(json.dumps({"format": version, **content}, allow_nan=False), encoding="utf-8")


def read_json(path: Path, version: int) -> dict[str, Any] | None:
    """None if there is no such file."""
    try:
        content = json.loads(path.read_bytes())
        newer = content["format"] > version
    except FileNotFoundError:
        return None
    except (ValueError, KeyError, TypeError):
        raise InputError(
            f"{path}: the file is damaged or not Hullwatch's; restore it from a backup"
        ) from None
    if newer:
        raise InputError(f"{path}: format {content['format']} needs a newer Hullwatch")
    return content


def fingerprint(*inputs: Any) -> str:
    """A short name for anything that JSON can hold."""
    return sha256(json.dumps(inputs, sort_keys=True, default=str).encode()).hexdigest()[:16]


def file_digest(path: Path) -> str:
    return sha256(path.read_bytes()).hexdigest()
