"""Cutting the text of a table into columns of cells."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from analysis.arrays import Integers
from analysis.errors import InputError
from monitor.formats.cells import has_decimal_commas, matching
from monitor.formats.layout import SPACES, HeaderTest, Layout, find_layout, split

TOTAL = re.compile(r"((grand|sub) ?)?(totals?|sum|all|mean|average|cum(\.|ulative)?|Σ):?", re.IGNORECASE)

_COMMENT = r'^\s*("?#|%|//|```)'
_SPREADSHEET_ERROR = r'^\s*"?#(N/A|[A-Z/0]+[!?]|#*"?[,;\t])'  # a cell, though it starts like a comment
_EMPTY = r'^[\s,;|"]*$'
_HEAD = 200  # lines that the layout is found from


@dataclass(frozen=True)
class Grid:
    layout: Layout
    columns: list[pa.Array]  # trimmed text
    lines: Integers  # of each row, counted from 1
    decimal_commas: bool


def read_grid(path: Path, text: str, is_header: HeaderTest | None) -> Grid:
    every = pc.split_pattern(pa.array([text], pa.large_string()), "\n").flatten()
    comments = matching(every, _COMMENT)
    if comments.any():
        comments &= ~matching(every, _SPREADSHEET_ERROR)
    kept = np.flatnonzero(~comments & ~matching(every, _EMPTY))
    if not len(kept):
        raise InputError(f"{path}: the file is empty, or holds only comments; export it again")
    above = np.flatnonzero(comments[: kept[0]])
    comment = every[int(above[-1])].as_py().lstrip("#%/ \t") if len(above) else ""
    layout = find_layout(every.take(kept[:_HEAD]).to_pylist(), comment, is_header)
    if layout is None or layout.first == len(kept):
        raise InputError(f"{path}: the file has no rows of data; expected a table of numbers, such as CSV")

    kept = kept[layout.first :]
    rows = _split_all(every.take(kept), layout.separator)
    rows = rows[: len(rows) - _totals_rows(rows)]
    lines = kept[: len(rows)] + 1
    cells = pc.utf8_trim_whitespace(rows.flatten())
    starts = _row_starts(path, cells, pc.list_value_length(rows).to_numpy(), len(layout.labels), lines)
    columns = [cells.take(starts + index) for index in range(len(layout.labels))]
    commas = "," in text and has_decimal_commas(cells[:100_000], layout.separator)
    return Grid(layout, columns, lines, commas)


def _split_all(lines: pa.Array, separator: str) -> pa.Array:
    if pc.any(pc.match_substring(lines, '"')).as_py():
        return pa.array([split(line, separator) for line in lines.to_pylist()], pa.list_(pa.large_string()))
    if separator == SPACES:
        return pc.utf8_split_whitespace(pc.utf8_trim_whitespace(lines))
    return pc.split_pattern(lines, separator)


def _totals_rows(rows: pa.Array) -> int:
    """How many rows at the end are a spreadsheet's sums."""
    labels = (next(filter(str.strip, row), "").strip() for row in reversed(rows[-4:].to_pylist()))
    labelled = [bool(TOTAL.fullmatch(label)) for label in labels]
    return 0 if all(labelled) else labelled.index(False)  # in every row, the word is a value


def _row_starts(path: Path, cells: pa.Array, counts: Integers, width: int, lines: Integers) -> Integers:
    """Each row's first cell. A row of another width has its values under the wrong names: refuse it."""
    starts = np.cumsum(counts, dtype=np.int64) - counts
    wrong = counts < width
    if (counts > width).any():
        filled = np.concatenate([[0], np.cumsum(pc.binary_length(cells).to_numpy())])
        wrong |= filled[starts + counts] > filled[starts + np.minimum(counts, width)]
    if wrong.all() and len(counts) > 1 and not np.ptp(counts):
        raise InputError(
            f"{path}: the rows from line {lines[0]} on have {counts[0]} cells, but the header has {width}; "
            "give each column one name, and put quotes around names and cells that hold the separator"
        )
    if wrong.any():
        row = int(wrong.argmax())
        cure = (
            "complete the line, or remove it"
            if counts[row] < width
            else "name every column, and keep the separator out of numbers and text"
        )
        raise InputError(
            f"{path}: line {lines[row]} has {counts[row]} cells, but the table has {width} columns; {cure}"
        )
    return starts
