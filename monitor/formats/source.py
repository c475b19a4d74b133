"""From a file to its text, a piece at a time: compression, encodings, and which format it is."""

import codecs
import gzip
import io
import re
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from enum import StrEnum
from pathlib import Path
from typing import Any, BinaryIO

from analysis.errors import InputError

PIECE = 1 << 22  # characters that are worked on at once


class Kind(StrEnum):
    TEXT = "a text table"
    PARQUET = "a Parquet file"
    WORKBOOK = "a workbook"
    TDMS = "an NI TDMS file"
    NMEA = "an NMEA 0183 log"


_SIGNATURES = {b"PAR1": Kind.PARQUET, b"PK\x03\x04": Kind.WORKBOOK, b"TDSm": Kind.TDMS}
_EXPORT = "export it as a plain CSV table"
_BINARY = {
    ("a netCDF or HDF5 file", _EXPORT): (b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF"),
    ("a GRIB file", _EXPORT): (b"GRIB",),
    ("the index of a TDMS file", "give the .tdms file"): (b"TDSh",),
    ("an old or encrypted workbook", "save it as xlsx or CSV"): (b"\xd0\xcf\x11\xe0",),
    ("a binary Campbell file", "convert it to TOA5"): (b'"TOB1"', b'"TOB2"', b'"TOB3"'),
    ("an archive", "unpack it"): (b"BZh9", b"\xfd7zXZ", b"7z\xbc\xaf", b"\x28\xb5\x2f\xfd"),
}
# These look enough like a table to be misread as one.
_TEXT = {"a JSON document": r'\s*(\{\s*"|\[\s*[{\[])', "an XML or HTML document": r"\s*<[?!a-zA-Z]"}
_SENTENCE = re.compile(r"^.{0,80}[$!][A-Z]{4,6},.*,", re.MULTILINE)
_MARKS = {  # UTF-32 first: its little-endian mark begins with that of UTF-16
    "utf-32": (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE),
    "utf-16": (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE),
    "utf-8": (codecs.BOM_UTF8,),
}


def _as_windows_1252(error: Any) -> tuple[str, int]:
    """Code pages agree on digits. The wrong one garbles a name or a unit, which then matches nothing."""
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error("hullwatch-1252", _as_windows_1252)


@dataclass(frozen=True)
class Piece:
    text: str  # whole lines, with plain line ends and none after the last
    line: int  # the number of the first, from 1
    done: float  # the fraction of the file that has been read
    is_last: bool


@contextmanager
def opened(path: Path) -> Iterator[BinaryIO]:
    """The content, unpacked if it is gzip, whatever the file's name says."""
    if path.is_fifo():  # it would be read more than once
        raise InputError(f"{path}: this is a pipe; save its content to a file first")
    with ExitStack() as stack:
        try:
            file: Any = stack.enter_context(path.open("rb"))
        except OSError as error:
            raise InputError(f"{path}: cannot read the file ({error.strerror}); check the path") from None
        if file.peek(2).startswith(b"\x1f\x8b"):
            file = stack.enter_context(gzip.GzipFile(fileobj=file))
        try:
            yield file
        except (gzip.BadGzipFile, EOFError, zlib.error):
            raise InputError(f"{path}: the gzip file is damaged or cut short; copy it again") from None


def read_bytes(path: Path) -> bytes:
    with opened(path) as file:
        return file.read()


def first_bytes(path: Path, size: int = 8192) -> bytes:
    """To tell a format by."""
    with opened(path) as file:
        return file.read(size)


def first_text(path: Path, size: int = 8192) -> str:
    raw = first_bytes(path, size)
    return raw.decode(*_codec(raw, None)).lstrip("\ufeff")


def kind_of(path: Path) -> Kind:
    """By its content. TEXT is all that is none of the others."""
    if kind := _SIGNATURES.get(first_bytes(path, 4)):
        return kind
    return Kind.NMEA if _SENTENCE.search(first_text(path)) else Kind.TEXT


def text_pieces(path: Path, encoding: str | None = None, *, growing: bool = False) -> Iterator[Piece]:
    """Of a file that is `growing`, a last line that may be half written is left out."""
    raw = first_bytes(path)
    _refuse_other_formats(path, raw)
    size, line = max(path.stat().st_size, 1), 1
    with opened(path) as file, io.TextIOWrapper(file, *_codec(raw, encoding)) as reader:
        text = reader.read(PIECE)
        while True:
            text += "" if text.endswith("\n") else reader.readline(PIECE)
            ahead = reader.read(PIECE)
            if len(ahead) < PIECE // 16:  # a row of sums must share its piece with data
                text, ahead = (text + ahead).rstrip("\x1a"), ""
                text = _whole_lines(text) if growing else text
            if "\0" in text or (ahead and not text.endswith("\n")):
                line += text.count("\n", 0, text.find("\0"))
                raise InputError(f"{path}: line {line} holds binary data, not text; export the table as CSV")
            done = getattr(file, "fileobj", file).tell() / size
            yield Piece(text.replace("\ufeff", "").removesuffix("\n"), line, min(done, 1.0), not ahead)
            if not ahead:
                return
            line, text = line + text.count("\n"), ahead


def _whole_lines(text: str) -> str:
    """A last line without its end counts only if it ends in as many decimals as all those before it."""
    lines = text[-65_536:].split("\n")[1:][-20:]
    shapes = {
        (
            len(re.findall(r"[,;|]|\s+", line.strip())),
            re.sub(r"\d", "0", re.sub(r"^.*[.,;|\s](?=.)", "", line)),
        )
        for line in lines
    }
    fixed = all(re.search(r"\.\d+([eE][-+]?\d+)?$", line) for line in lines)
    whole = (len(lines) > 5 and len(shapes) == 1 and fixed) or re.search(r"\*[0-9A-F]{2}\Z", text[-3:])
    return text if whole else text[: text.rfind("\n") + 1]


def _refuse_other_formats(path: Path, raw: bytes) -> None:
    text = raw.decode(*_codec(raw, None)).lstrip("\ufeff")
    found = [names for names, signatures in _BINARY.items() if raw.startswith(signatures)]
    found += [(kind, _EXPORT) for kind, pattern in _TEXT.items() if re.match(pattern, text)]
    for kind, cure in found:
        raise InputError(f"{path}: this is {kind}, which Hullwatch does not read as a table; {cure}")


def _codec(raw: bytes, given: str | None) -> tuple[str, str]:
    """The encoding, and what to do with bytes that do not fit it."""
    for encoding, marks in _MARKS.items():
        if raw.startswith(marks):
            return encoding, "replace"
    for encoding, high_bytes in (("utf-16-le", raw[1:16:2]), ("utf-16-be", raw[0:16:2])):
        if high_bytes and not any(high_bytes):
            return encoding, "replace"
    return (given, "replace") if given else ("utf-8", "hullwatch-1252")
