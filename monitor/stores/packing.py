"""Arrays and blocks as bytes, without loss. docs/storage.md describes the format."""

import json
import struct
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from hashlib import blake2b
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from analysis.arrays import Floats, Integers
from analysis.errors import InputError
from monitor.samples.block import LONGEST_BLOCK, SECOND, Block
from monitor.stores.contract import require_format

FORMAT = 1
_PREFIX = struct.Struct("<2sBII")  # mark, format, length of the JSON header, length before compression
_MOST_SAMPLES = 100_000  # in a stored block, so that any server takes it in one request
_MOST_DECIMALS = 9
_MISSING = 2**52  # beyond any scaled sample
_BITS = -1  # in place of the decimals: the channel is kept as the bits of its floats


def pack(facts: Mapping[str, Any], arrays: Mapping[str, NDArray], effort: int = 1) -> bytes:
    """`effort` is zstd's level."""
    return _compressed(*_laid_out(facts, arrays), effort)


def unpack(packed: bytes) -> tuple[dict[str, Any], dict[str, NDArray]]:
    mark, version, offset, size = _PREFIX.unpack_from(packed)
    if mark != b"HW":
        raise InputError("stored data is damaged or not Hullwatch's; restore it from a backup")
    require_format(version, FORMAT, "stored data")
    body = bytearray(pa.decompress(memoryview(packed)[_PREFIX.size :], size, "zstd"))
    facts, layout = json.loads(body[:offset])
    arrays = {}
    for name, (dtype, size) in layout.items():
        arrays[name] = np.frombuffer(body, dtype, size, offset).copy()
        offset += arrays[name].nbytes
    return facts, arrays


@dataclass(frozen=True)
class PackedBlock:
    start: int
    last: int
    digest: bytes  # of the content, whatever the compressor
    data: bytes
    channels: tuple[str, ...]


def packed_blocks(blocks: Iterable[Block]) -> Iterator[PackedBlock]:
    """In pieces that last at most LONGEST_BLOCK."""
    for whole in blocks:
        fits = int(SECOND * _MOST_SAMPLES / (len(whole.channels) * whole.rate))
        for block in whole.pieces(min(fits, LONGEST_BLOCK)):
            decimals, integers = _as_integers(block.values)
            facts = {"start": block.start, "rate": float(block.rate), "channels": block.channels}
            facts |= {"simulated": block.simulated, "decimals": decimals, "samples": len(block)}
            # Byte by byte, so that the high bytes, mostly zero, come together and are left out.
            planes = integers.astype("<i8", copy=False).reshape(-1).view(np.uint8).reshape(-1, 8)
            used = max(1, (int(np.bitwise_or.reduce(integers.view(np.uint64), None)).bit_length() + 7) // 8)
            offset, body = _laid_out(facts, {"planes": planes[:, :used].T})
            digest = blake2b(body, digest_size=16).digest()
            yield PackedBlock(block.start, block.last, digest, _compressed(offset, body), block.channels)


def unpack_block(packed: bytes) -> Block:
    facts, arrays = unpack(packed)
    shape = len(facts["channels"]), facts["samples"]
    planes = arrays["planes"].reshape(-1, shape[0] * shape[1])
    octets = np.zeros((planes.shape[1], 8), np.uint8)
    for index, plane in enumerate(planes):
        octets[:, index] = plane
    integers = octets.view("<i8").reshape(shape)
    decimals = np.array(facts["decimals"])
    scaled = np.cumsum((integers >> 1) ^ -(integers & 1), axis=1)
    values = scaled / 10.0 ** np.maximum(decimals, 0)[:, None]
    values[scaled == _MISSING] = np.nan
    values[decimals == _BITS] = integers[decimals == _BITS].view("<f8")
    return Block(facts["start"], facts["rate"], tuple(facts["channels"]), values, facts["simulated"])


def _as_integers(values: Floats) -> tuple[list[int], Integers]:
    """Loggers write few decimals, so most channels are small steps between whole numbers."""
    scales = 10.0 ** np.arange(_MOST_DECIMALS + 1)
    trial = values[:, :: max(1, values.shape[1] // 32), None]
    decimals = ((np.rint(trial * scales) / scales == trial) | np.isnan(trial)).all(axis=1).argmax(axis=1)
    scale, missing = scales[decimals, None], np.isnan(values)
    scaled = np.rint(values * scale)
    exact = (((scaled / scale == values) & (np.abs(scaled) < _MISSING)) | missing).all(axis=1)
    scaled[missing | ~exact[:, None]] = _MISSING
    steps = scaled.astype(np.int64)
    steps[:, 1:] = steps[:, 1:] - steps[:, :-1]
    integers = np.ascontiguousarray((steps << 1) ^ (steps >> 63))  # the sign goes to the lowest bit
    integers[~exact] = values[~exact].view(np.int64)
    return np.where(exact, decimals, _BITS).tolist(), integers


def _laid_out(facts: Mapping[str, Any], arrays: Mapping[str, NDArray]) -> tuple[int, bytes]:
    layout = {name: (array.dtype.str, array.size) for name, array in arrays.items()}
    header = json.dumps([facts, layout], separators=(",", ":")).encode()
    return len(header), b"".join([header, *(array.tobytes() for array in arrays.values())])


def _compressed(offset: int, body: bytes, effort: int = 1) -> bytes:
    compressed = pa.Codec("zstd", effort).compress(body, asbytes=True)
    return _PREFIX.pack(b"HW", FORMAT, offset, len(body)) + compressed
