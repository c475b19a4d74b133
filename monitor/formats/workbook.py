"""A sheet of an xlsx workbook, as the tab-separated text that a spreadsheet would save."""

import re
import warnings
import zlib
from collections.abc import Iterator
from datetime import date, time
from itertools import islice
from pathlib import Path
from typing import Any
from zipfile import BadZipFile

from analysis.errors import InputError
from monitor.formats.cells import is_value
from monitor.formats.source import Piece, opened

_CELLS = 200_000  # in a piece
_DAMAGE = (BadZipFile, KeyError, ValueError, TypeError, SyntaxError, OSError, zlib.error)


def sheet_pieces(path: Path, sheet: str | None) -> Iterator[Piece]:
    import openpyxl  # slow to import

    warnings.filterwarnings("ignore", module="openpyxl")  # of styles and charts that it would not save
    with opened(path) as file:
        try:
            yield from _pieces(_chosen(path, openpyxl.load_workbook(file, True, data_only=True), sheet))
        except InputError:
            raise
        except _DAMAGE:
            raise InputError(
                f"{path}: this is a damaged xlsx workbook, or another kind of zip archive; "
                "unpack it, or export the table as xlsx or CSV"
            ) from None


def _chosen(path: Path, book: Any, name: str | None) -> Any:
    sheets = book.worksheets
    if name is None:
        visible = [one for one in sheets if one.sheet_state == "visible"]
        found = [one for one in visible if len(visible) == 1 or _holds_data(one)] or visible
    else:
        found = [one for one in sheets if one.title.casefold() == name.casefold()]
        found = found or [one for number, one in enumerate(sheets, 1) if str(number) == name]
    if len(found) != 1:
        problem = "several sheets may hold the table" if name is None else f"there is no sheet '{name}'"
        titles = ", ".join(one.title for one in found or sheets)
        raise InputError(f"{path}: {problem}; choose from {titles} with --read sheet=NAME")
    return found[0]


def _rows(sheet: Any) -> Iterator[tuple[Any, ...]]:
    sheet.reset_dimensions()  # some programs state too few rows
    return iter(sheet.iter_rows(values_only=True))


def _holds_data(sheet: Any) -> bool:
    """A sheet of notes has at most one row with a number or a date."""
    rows = (row for row in _rows(sheet) if any(is_value(_text(cell).strip()) for cell in row))
    return len(list(islice(rows, 2))) == 2


def _pieces(sheet: Any) -> Iterator[Piece]:
    total, rows, line, width = sheet.max_row or 1, _rows(sheet), 1, 1
    batch = list(islice(rows, 1000))
    while True:
        width = max([width, *map(len, batch)])
        ahead = list(islice(rows, max(1000, _CELLS // width)))
        if is_last := len(ahead) < 100:
            batch += ahead
            width = max([width, *map(len, ahead)])
        text = "\n".join("\t".join(map(_text, row)) + "\t" * (width - max(len(row), 1)) for row in batch)
        yield Piece(text, line, min(1.0, (line + len(batch)) / total), is_last)
        if is_last:
            return
        line, batch = line + len(batch), ahead


def _text(cell: Any) -> str:
    if isinstance(cell, str):
        return re.sub(r'[\t\r\n"]+', " ", cell)
    if isinstance(cell, date | time):
        return cell.isoformat()
    return "" if cell is None else str(cell)
