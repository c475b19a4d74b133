"""Cutting the text of a table into columns of cells."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from analysis.arrays import Flags, Integers
from analysis.errors import InputError
from monitor.formats.cells import decimal_mark, matching
from monitor.formats.layout import ANY_SEPARATOR, ONE_COLUMN, SPACES, HeaderTest, Layout, find_layout, split
from monitor.formats.options import SEPARATORS, ReadOptions
from monitor.formats.source import Piece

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
    decimal_proven: bool
    done: float


def read_grids(
    path: Path, pieces: Iterable[Piece], options: ReadOptions, is_header: HeaderTest | None
) -> Iterator[Grid]:
    """One for each piece that holds data. The first lines tell the layout of all."""
    layout, header, found = None, None, False
    commas, proven = options.decimal == "comma", options.decimal is not None
    for piece in pieces:
        every = pc.split_pattern(pa.array([piece.text], pa.large_string()), "\n").flatten()
        comments = matching(every, _COMMENT)
        if comments.any():
            comments &= ~matching(every, _SPREADSHEET_ERROR)
        kept = np.flatnonzero(~comments & ~matching(every, _EMPTY))
        if layout is None:
            if not len(kept) and not piece.is_last:
                continue
            layout = _layout(path, every, kept, comments, options, is_header)
            header, kept = every.take(kept[: layout.first]), kept[layout.first :]
        # Files that were joined end to end repeat their header.
        kept = kept[~pc.is_in(every.take(kept), header).to_numpy(zero_copy_only=False)]
        if not len(kept):
            continue
        rows = _split_all(every.take(kept), layout.separator)
        if piece.is_last:
            rows = rows[: len(rows) - _totals_rows(rows)]
        lines = kept[: len(rows)] + piece.line
        cells = pc.utf8_trim_whitespace(rows.flatten())
        starts = _row_starts(path, cells, pc.list_value_length(rows).to_numpy(), len(layout.labels), lines)
        if not proven:
            commas, proven = decimal_mark(cells[:100_000], layout.separator)
        columns = [cells.take(starts + index) for index in range(len(layout.labels))]
        found = True
        yield Grid(layout, columns, lines, commas, proven, piece.done)
    if not found:
        raise _no_rows(path)


def _layout(
    path: Path,
    every: pa.Array,
    kept: Integers,
    comments: Flags,
    options: ReadOptions,
    is_header: HeaderTest | None,
) -> Layout:
    if not len(kept):
        raise InputError(f"{path}: the file is empty, or holds only comments; export it again")
    above = np.flatnonzero(comments[: kept[0]])
    comment = every[int(above[-1])].as_py().lstrip("#%/ \t") if len(above) else ""
    lines = every.take(kept[:_HEAD]).to_pylist()
    separators = ANY_SEPARATOR
    if options.separator:
        separators = [SEPARATORS[options.separator]]
    elif options.decimal == "comma" and '"' not in "".join(lines):
        separators = [mark for mark in separators if mark != ","]
    layout = find_layout(lines, comment, is_header, separators)
    if layout is None:
        raise _no_rows(path)
    return layout


def _no_rows(path: Path) -> InputError:
    return InputError(f"{path}: the file has no rows of data; expected a table of numbers, such as CSV")


def _split_all(lines: pa.Array, separator: str) -> pa.Array:
    if pc.any(pc.match_substring(lines, '"')).as_py():
        cell = f'("[^"{separator}]*"|[^"{separator}]*)'
        if separator in (SPACES, ONE_COLUMN) or not matching(lines, f"^{cell}([{separator}]{cell})*$").all():
            rows = [split(line, separator) for line in lines.to_pylist()]
            return pa.array(rows, pa.list_(pa.large_string()))
        lines = pc.replace_substring(lines, '"', "")  # no quote guards anything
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
