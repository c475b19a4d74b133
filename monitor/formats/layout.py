"""How a text table is laid out: its separator, its header and where its data begin."""

import csv
import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass

from monitor.formats.cells import is_value, is_word
from monitor.formats.units import is_unit, name_and_unit

_TIMES = ("time", "timestamp", "datetime", "date_time", "date/time", "time_stamp", "date")
TIME_NAMES = (*_TIMES, *(f"{name}_utc" for name in _TIMES), "utc_time", "utc")
SPACES = " "  # as a separator: any run of spaces and tabs
ONE_COLUMN = "\0"  # a separator that no text holds
ANY_SEPARATOR = [ONE_COLUMN, "\t", ";", ",", "|", SPACES]

Row = list[str]
HeaderTest = Callable[[Row], bool]


@dataclass(frozen=True)
class Layout:
    separator: str
    labels: Row  # empty strings without a header
    units: Row  # of a row below the header, if there is one
    first: int  # the index of the first line of data
    toa5: bool = False


def plain_name(name: str) -> str:
    """A column's name without regard to letter case or to what stands between its words."""
    return re.sub(r"[\s_-]+", "_", name.casefold())


def split(line: str, separator: str) -> Row:
    if separator == SPACES:
        return [cell.strip('"') for cell in re.findall(r'"[^"]*"|\S+', line)]
    if '"' not in line or separator == ONE_COLUMN:
        return [cell.strip().strip('"') for cell in line.split(separator)]
    try:
        return [cell.strip() for cell in next(csv.reader([line], delimiter=separator, skipinitialspace=True))]
    except csv.Error:
        return [line]


def find_layout(
    lines: list[str], comment: str, is_header: HeaderTest | None, separators: Row
) -> Layout | None:
    """From a file's first lines and its last comment above them; None if they hold no data."""
    for index, line in enumerate(lines[:5]):
        if toa5 := re.match(r'"?TOA5"?([,;\t])', line):
            return _toa5_layout(lines, index, toa5[1])
    separator = _separator(lines, separators)
    rows = [split(line, separator) for line in lines]
    if separator == SPACES:
        rows = [_with_units_attached(row) for row in rows]
    for index, row in enumerate(rows):
        if is_header and is_header(row):
            return Layout(separator, _trimmed(row), [], index + 1)

    width, columns = _value_columns(rows)
    clean = (index for index, row in enumerate(rows) if _is_clean(row, columns))
    first = next(clean, None)
    if first is None:
        return None
    # A row with a bad cell is data all the same: its error must be reported, not skipped as a title.
    above = range(first - 1, -1, -1)
    header = next((index for index in above if _is_heading(rows[index], columns)), None)
    if header is None:
        while first > 0 and any(is_value(cell) for cell in _at(rows[first - 1], columns)):
            first -= 1
        labels = _with_units_attached(split(comment, separator))
        named = separator not in (SPACES, ONE_COLUMN) or _names_time(labels) or "[" in comment
        usable = named and len(labels) == width and _is_heading(labels, columns)
        return Layout(separator, labels if usable else [""] * width, [], first)
    if header > 0 and width == 1 and re.search(r"\s[-+]?\d+[.,]\d+$", rows[header][0]):
        return Layout(separator, rows[header - 1], [], header)  # "about 3.5" is a bad sample, not a name
    if header > 0 and _holds_units(rows[header], rows[header - 1], columns):
        return Layout(separator, _trimmed(rows[header - 1]), rows[header], header + 1)
    if header + 1 < first and not any(map(is_value, rows[header + 1])):
        return Layout(separator, _trimmed(rows[header]), rows[header + 1], header + 2)
    return Layout(separator, _trimmed(rows[header]), [], header + 1)


def _toa5_layout(lines: list[str], top: int, separator: str) -> Layout | None:
    """Campbell's four rows: the logger, the names, the units, and how each value was processed."""
    if len(lines) < top + 5:
        return None
    labels, units = (split(line, separator) for line in lines[top + 1 : top + 3])
    return Layout(separator, _trimmed(labels), units, top + 4, toa5=True)


def _separator(lines: list[str], separators: Row) -> str:
    """The one that makes most of the text into numbers and times."""
    sample = lines if len(lines) <= 60 else lines[:: len(lines) // 30]

    def score(separator: str) -> float:
        rows = (split(line, separator) for line in sample)
        if separator == ONE_COLUMN:
            return sum(len(row[0]) + 1 for row in rows if is_value(row[0]) and "," not in row[0])
        size = sum(len(cell) + 1 for row in rows if len(row) > 1 for cell in row if is_value(cell))
        return 0.7 * size if separator == SPACES else size  # spaces also occur inside cells

    one_name = is_word(lines[0]) and not re.search(r"[,;\t]", lines[0])
    if (
        ONE_COLUMN in separators
        and one_name
        and all(re.fullmatch(r'"?(\S?\d+(,\d+)?([eE]\S+)?|[^,;\t\d]*)"?', line) for line in lines[1:])
    ):
        return ONE_COLUMN  # one name above 1,5 and 2,25
    return max(separators, key=score)


def _value_columns(rows: list[Row]) -> tuple[int, list[int]]:
    """The usual width of the rows of data, and which of their cells hold values."""
    values = [[index for index, cell in enumerate(row) if is_value(cell)] for row in rows]
    votes: Counter[int] = Counter()
    for row, found in zip(rows, values, strict=True):
        votes[len(row)] += len(found)
    width = votes.most_common(1)[0][0]
    usual = [(found, row) for row, found in zip(rows, values, strict=True) if len(row) == width]
    columns = max((found for found, _ in reversed(usual)), key=len)
    return width, columns or list(range(width))


def _at(row: Row, columns: list[int]) -> Row:
    return [row[index] for index in columns if index < len(row)]


def _is_clean(row: Row, columns: list[int]) -> bool:
    cells = _at(row, columns)
    return len(cells) == len(columns) and not any(map(is_word, cells)) and bool(set(cells) - {"", "-"})


def _names_time(row: Row) -> bool:
    return any(plain_name(name_and_unit(cell)[0]) in TIME_NAMES for cell in row)


def _is_heading(row: Row, columns: list[int]) -> bool:
    cells = _at(row, columns)
    words = sum(map(is_word, cells))
    if any(map(is_value, cells)):  # channels may be numbered: time,1,2,3
        return len(cells) == len(columns) and (_names_time(row) or words > 2 * len(columns) / 3)
    if words > len(columns) / 2 or 1 < words == len(columns) / 2:  # half: decimal commas split each number
        return True
    return words > 0 and (_names_time(row) or (len(row) > 1 and not row[0]))


def _holds_units(row: Row, above: Row, columns: list[int]) -> bool:
    if _names_time(row) or sum(map(is_word, _at(above, columns))) < len(columns):
        return False
    return _names_time(above) or any(map(is_unit, row))


def _with_units_attached(row: Row) -> Row:
    """Where spaces separate the cells, `L1 [MPa]` is still one label."""
    joined: Row = []
    for cell in row:
        if (
            joined
            and cell
            and not name_and_unit(cell)[0]
            and is_word(joined[-1])
            and joined[-1][-1] not in "])"
        ):
            joined[-1] += cell
        else:
            joined.append(cell)
    return joined


def _trimmed(row: Row) -> Row:
    return row[: max((index for index, cell in enumerate(row) if cell), default=0) + 1]
