"""The sentences of an NMEA 0183 log: their stamps, checksums and fields."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from analysis.arrays import Flags, Floats, Integers
from monitor.formats.cells import matching
from monitor.formats.options import ReadOptions
from monitor.formats.source import text_pieces

_LINE = r"^(?P<before>[^$!]*)[$!](?P<body>[A-Z]{4,6},[^*$]*)(?:\*(?P<sum>[0-9A-Fa-f]{2}))?\s*$"
_ADDRESS = r"^(?P<address>PSXN,\d+|[A-Z]+)"
# A logger writes its stamp first, and may put the instrument's name before or after it.
_STAMP = (
    r"(?:^|[\s,\[])(?P<stamp>\d[-\d/.]{5,}(?:(?:T|[ ,]+)\d\d?:?\d\d[\d:.]*)?(?: ?[AP]M)?"
    r"(?:Z| UTC| ?[-+][\d:]+)?)(?:$|[\s,;:\]])"
)
_CLOCKS = (
    (r"^..ZDA,(\d\d)(\d\d)(\d\d[\d.]*),(\d\d),(\d\d),(\d{4}).*", r"\6-\5-\4T\1:\2:\3Z"),
    (r"^..RMC,(\d\d)(\d\d)(\d\d[\d.]*),A,(?:[^,]*,){6}(\d\d)(\d\d)(\d\d).*", r"20\6-\5-\4T\1:\2:\3Z"),
)


@dataclass(frozen=True)
class Sentences:
    """The sound ones in a piece of the log."""

    bodies: pa.Array  # between $ and *
    addresses: pa.Array  # such as HEHDT, or PSXN,23
    stamps: pa.Array  # the logger's; else the time of the latest ZDA or RMC; else empty
    lines: Integers
    spoilt: Integers  # the lines that are no sentence, or fail their checksum
    done: float

    def of(self, address: str) -> Integers:
        return np.flatnonzero(pc.equal(self.addresses, address).to_numpy(zero_copy_only=False))


def read_sentences(path: Path, options: ReadOptions, growing: bool) -> Iterator[Sentences]:
    clock, summed = "", pa.array([], pa.large_string())
    for piece in text_pieces(path, options.encoding, growing=growing):
        lines = pc.split_pattern(pa.array([piece.text], pa.large_string()), "\n").flatten()
        before, bodies, sums = (one.fill_null("") for one in pc.extract_regex(lines, _LINE).flatten())
        addresses = pc.extract_regex(bodies, _ADDRESS).flatten()[0].fill_null("")
        has_sum = matching(sums, ".")
        # Old instruments send no checksum. Where one that does has none, the line was cut.
        summed = pc.unique(pa.concat_arrays([summed, addresses.filter(has_sum)]))
        needs_sum = pc.is_in(addresses, summed).to_numpy(zero_copy_only=False)
        sound = matching(bodies, ".") & np.where(has_sum, _sums_agree(bodies, sums), ~needs_sum)
        spoilt = np.flatnonzero(~sound & matching(lines, r"^\s*[^#\s]")) + piece.line
        before, bodies = before.filter(sound), bodies.filter(sound)
        stamps = pc.extract_regex(before, _STAMP).flatten()[0].fill_null("")
        if not matching(stamps, ".").any() and len(bodies):
            stamps = _clock_stamps(bodies, clock)
            clock = stamps[-1].as_py()
        yield Sentences(
            bodies, addresses.filter(sound), stamps, np.flatnonzero(sound) + piece.line, spoilt, piece.done
        )


def field(bodies: pa.Array, number: int) -> pa.Array:
    """The address is field 0. One that is absent is empty."""
    return pc.extract_regex(bodies, rf"^(?:[^,]*,){{{number}}}(?P<field>[^,]*)").flatten()[0].fill_null("")


def number_field(bodies: pa.Array, number: int) -> Floats:
    text = pc.utf8_trim_whitespace(field(bodies, number))
    text = pc.if_else(matching(text, r"^[-+]?(\d+\.?\d*|\.\d+)$"), pc.ascii_ltrim(text, "+"), None)
    return text.cast(pa.float64()).to_numpy(zero_copy_only=False, writable=True)


def _sums_agree(bodies: pa.Array, sums: pa.Array) -> Flags:
    """The checksum is the exclusive or of the body's bytes."""
    ends = np.cumsum(pc.binary_length(bodies).to_numpy())
    running = np.bitwise_xor.accumulate(
        np.frombuffer(("\0" + "".join(bodies.to_pylist())).encode(), np.uint8)
    )
    stated = np.frombuffer(bytes.fromhex("".join(text or "00" for text in sums.to_pylist())), np.uint8)
    return running[ends] ^ running[np.concatenate([[0], ends[:-1]])] == stated


def _clock_stamps(bodies: pa.Array, earlier: str) -> pa.Array:
    stamps = pa.nulls(len(bodies), bodies.type)
    for pattern, replacement in _CLOCKS:
        stamps = pc.if_else(
            matching(bodies, pattern), pc.replace_substring_regex(bodies, pattern, replacement), stamps
        )
    return pc.fill_null_forward(stamps).fill_null(earlier)
