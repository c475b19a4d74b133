"""Many records as one packed value, like with like, so that they compress. docs/storage.md has the format."""

from collections import defaultdict
from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from monitor.stores.contract import Record
from monitor.stores.packing import pack, unpack


def bundle(records: Iterable[Record], effort: int = 1) -> bytes:
    alike = defaultdict(list)
    for r in sorted(records, key=lambda record: record.key):
        types = tuple(sorted((name, array.dtype.str) for name, array in r.arrays.items()))
        alike[r.kind, tuple(sorted(r.values)), types].append(r)
    groups, arrays = [], {}
    for index, ((kind, keys, types), members) in enumerate(alike.items()):
        rows = [[r.name, r.start, r.revision, *(r.arrays[name].size for name, _ in types)] for r in members]
        groups.append({"kind": kind, "values": keys, "arrays": types, "rows": rows})
        for key in keys:
            arrays[f"{index} value {key}"] = _planes(np.array([r.values[key] for r in members], "<f8"))
        for name, _ in types:
            arrays[f"{index} array {name}"] = _planes(np.concatenate([r.arrays[name] for r in members]))
    return pack({"groups": groups}, arrays, effort)


def unbundle(packed: bytes) -> list[Record]:
    facts, planes = unpack(packed)
    records = []
    for index, group in enumerate(facts["groups"]):
        rows = group["rows"]
        values = {key: _numbers(planes[f"{index} value {key}"], "<f8").tolist() for key in group["values"]}
        arrays = {
            name: np.split(_numbers(planes[f"{index} array {name}"], dtype), np.cumsum([r[at] for r in rows]))
            for at, (name, dtype) in enumerate(group["arrays"], 3)
        }
        for row, (name, start, revision, *_) in enumerate(rows):
            own = {key: column[row] for key, column in values.items()}
            records.append(
                Record(group["kind"], name, start, own, {k: a[row] for k, a in arrays.items()}, revision)
            )
    return records


def _planes(numbers: NDArray) -> NDArray:
    """The first byte of every number, then the second."""
    return numbers.view(np.uint8).reshape(-1, numbers.itemsize).T


def _numbers(planes: NDArray, dtype: str) -> NDArray:
    return planes.reshape(np.dtype(dtype).itemsize, -1).T.flatten().view(dtype)
