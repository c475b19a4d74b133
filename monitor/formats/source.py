"""From a file to its text: compression, encodings, and formats that are no plain table."""

import codecs
import gzip
import re
import zlib
from pathlib import Path

from analysis.errors import InputError

PARQUET = b"PAR1"

_BINARY = {
    "an NI TDMS file": (b"TDSm", b"TDSh"),
    "a netCDF or HDF5 file": (b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF"),
    "a GRIB file": (b"GRIB",),
    "a spreadsheet workbook or a zip archive": (b"PK\x03\x04", b"\xd0\xcf\x11\xe0"),
}
# These look enough like a table to be misread as one.
_TEXT = {
    "a Campbell TOA5 file": r'\A"?TOA5\b',
    "an NMEA 0183 log": r"^(\S+[ \t,]){0,2}[$!][A-Z]{4,6},",
    "a JSON document": r'\A\s*(\{\s*"|\[\s*[{\[])',
    "an XML or HTML document": r"\A\s*<[?!a-zA-Z]",
}
_MARKS = {  # UTF-32 first: its little-endian mark begins with that of UTF-16
    "utf-32": (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE),
    "utf-16": (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE),
}


def read_bytes(path: Path) -> bytes:
    """The content, unpacked if it is gzip, whatever the file's name says."""
    try:
        raw = path.read_bytes()
    except OSError as error:
        raise InputError(f"{path}: cannot read the file ({error.strerror}); check the path") from None
    if not raw.startswith(b"\x1f\x8b"):
        return raw
    try:
        return gzip.decompress(raw)
    except (OSError, EOFError, zlib.error):
        raise InputError(f"{path}: the gzip file is damaged or cut short; copy it again") from None


def first_bytes(path: Path, size: int = 8192) -> bytes:
    """To tell a format by. Unpacked if it is gzip."""
    return read_bytes(path)[:size]


def first_text(path: Path, size: int = 8192) -> str:
    return _decoded(first_bytes(path, size))


def table_text(path: Path, raw: bytes) -> str:
    """The text of what may be a table, with plain line ends."""
    for kind, signatures in _BINARY.items():
        if raw.startswith(signatures):
            raise _not_read(path, kind)
    text = _decoded(raw).rstrip("\x1a")
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise InputError(f"{path}: line {line} holds binary data, not text; export the table as CSV")
    for kind, pattern in _TEXT.items():
        if re.search(pattern, text[:4096], re.MULTILINE):
            raise _not_read(path, kind)
    return text


def _not_read(path: Path, kind: str) -> InputError:
    return InputError(
        f"{path}: this is {kind}, which Hullwatch does not read; export it as a plain CSV table"
    )


def _decoded(raw: bytes) -> str:
    for encoding, marks in _MARKS.items():
        if raw.startswith(marks):
            return raw.decode(encoding, "replace")
    for encoding, high_bytes in (("utf-16-le", raw[1:16:2]), ("utf-16-be", raw[0:16:2])):
        if high_bytes and not any(high_bytes):
            return raw.decode(encoding, "replace")
    try:
        return raw.decode("utf-8-sig")
    except UnicodeDecodeError:
        # Code pages agree on digits. The wrong one garbles a name or a unit, which then matches nothing.
        return raw.decode("cp1252", "replace")
