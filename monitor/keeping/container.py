"""The ZIP file that holds a backup or results for the shore: a header first, and checksums last."""

import hashlib
import json
import os
import time
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

from analysis.errors import InputError
from analysis.version import VERSION
from monitor.formats.atomic import replacing
from monitor.stores.contract import require_format

FORMAT = 1
BACKUP, RESULTS = "backup", "results"
_HEADER, _CHECKSUMS = "hullwatch.json", "checksums.json"
_FIRST_NAME = 30  # where a ZIP file has the name of its first member
_CURES = {BACKUP: "restore it with 'hullwatch restore'", RESULTS: "take it in with 'hullwatch import'"}
Progress = Callable[[float], None]


def is_container(path: Path) -> bool:
    """Even if the rest of it is missing."""
    if not path.is_file():
        return False
    with path.open("rb") as file:
        head = file.read(_FIRST_NAME + len(_HEADER))
    return head.startswith(b"PK") and head[_FIRST_NAME:] == _HEADER.encode()


def _chunks(stream: IO[bytes]) -> Iterator[bytes]:
    return iter(lambda: stream.read(1 << 20), b"")


class Writer:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive, self.made = archive, time.time()
        self.checksums: dict[str, str] = {}

    def add(self, name: str, chunks: Iterable[bytes], *, is_packed: bool = False) -> None:
        member, digest = zipfile.ZipInfo(name), hashlib.sha256()
        member.compress_type = zipfile.ZIP_STORED if is_packed else zipfile.ZIP_DEFLATED
        with self._archive.open(member, "w", force_zip64=True) as stream:
            for chunk in chunks:
                stream.write(chunk)
                digest.update(chunk)
        self.checksums[name] = digest.hexdigest()

    def add_json(self, name: str, content: Any) -> None:
        self.add(name, [json.dumps(content, default=str).encode()])

    def add_file(self, name: str, path: Path) -> None:
        with path.open("rb") as file:
            self.add(name, _chunks(file))


@contextmanager
def writing(path: Path, kind: str, vessel_id: str, facts: dict[str, Any]) -> Iterator[Writer]:
    """The file appears only when it is whole. A backup holds logins, so it is for its owner's eyes."""
    if path.exists() and path.stat().st_size and not is_container(path):
        raise InputError(f"{path}: this is something else, and would be overwritten; give another --out")
    header = {"format": FORMAT, "kind": kind, "vessel": vessel_id, "version": VERSION}
    mode = 0o600 if kind == BACKUP else 0o666
    with (
        replacing(path) as scratch,
        open(scratch, "xb", opener=lambda name, flags: os.open(name, flags, mode)) as file,
        zipfile.ZipFile(file, "w") as archive,
    ):
        writer = Writer(archive)
        writer.add_json(_HEADER, header | {"made": writer.made} | facts)
        yield writer
        writer.add_json(_CHECKSUMS, writer.checksums)


class Reader:
    """Of a file whose every byte has been checked."""

    def __init__(self, path: Path, archive: zipfile.ZipFile, kind: str, progress: Progress) -> None:
        self.path, self._archive = path, archive
        self.header: dict[str, Any] = self.json(_HEADER)
        require_format(self.header["format"], FORMAT, path)
        if (found := self.header["kind"]) != kind:
            raise InputError(f"{path}: this is a {found} file; {_CURES[found]}")
        self.vessel: str = self.header["vessel"]
        self._checksums: dict[str, str] = self.json(_CHECKSUMS)
        if sorted(archive.namelist()) != sorted([*self._checksums, _CHECKSUMS]):
            raise zipfile.BadZipFile("its members are not those that it lists")
        for done, (name, checksum) in enumerate(self._checksums.items(), 1):
            digest = hashlib.sha256()
            with archive.open(name) as stream:
                for chunk in _chunks(stream):
                    digest.update(chunk)
            if digest.hexdigest() != checksum:
                raise zipfile.BadZipFile(f"the checksum of {name!r} is wrong")
            progress(done / len(self._checksums))

    def names(self, folder: str) -> list[str]:
        """Of the members in it, without the folder."""
        return [name.removeprefix(f"{folder}/") for name in self._checksums if name.startswith(f"{folder}/")]

    def open(self, name: str) -> IO[bytes]:
        return self._archive.open(name)

    def read(self, name: str) -> bytes:
        return self._archive.read(name)

    def json(self, name: str) -> Any:
        return json.loads(self.read(name))

    def require_vessel(self, vessel_id: str) -> None:
        if self.vessel != vessel_id:
            raise InputError(
                f"{self.path}: holds the data of '{self.vessel}', not '{vessel_id}'; give that vessel's file"
            )


@contextmanager
def reading(path: Path, kind: str, progress: Progress = lambda done: None) -> Iterator[Reader]:
    with path.open("rb") as file:
        if not is_container(path):
            raise InputError(f"{path}: this is no {kind} file of Hullwatch's, or its beginning is damaged")
        try:
            reader = Reader(path, zipfile.ZipFile(file), kind, progress)
        except InputError:
            raise
        except (
            zipfile.BadZipFile,
            zlib.error,
            EOFError,
            OSError,
            KeyError,
            TypeError,
            ValueError,
            RuntimeError,
        ) as error:
            reason = "its end is missing" if "not a zip" in str(error) else error
            raise InputError(
                f"{path}: the file is damaged ({reason}); copy it again, or use another"
            ) from None
        yield reader
