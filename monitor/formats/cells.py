"""What the cells of a table hold: numbers, or words for a missing one."""

import re
import unicodedata
from collections.abc import Sequence
from contextlib import suppress

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from analysis.arrays import Flags, Floats

MISSING = frozenset(
    {"", "-", "--", "---", "?", "na", "n/a", "n.a.", "#n/a", "<na>", "nan", "-nan", "null", "none", "missing"}
)
_MINUS = "\N{MINUS SIGN}"
_GROUPING = " '\xa0\u202f"  # between thousands
_MONTH = r"(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.?"
_DAY = (
    rf"\d+(?P<mark>[-/.])\d+(?P=mark)\d+|\d{{8}}(?=[T_])"
    rf"|([a-z]+,? )?(\d+[-/. ]*{_MONTH}[-/ ]?\d+|{_MONTH}[-/ ]\d+,?[-/ ]\d+)"
)
_STAMP = re.compile(
    rf"({_DAY})([T _-]+\d+(:\d+)*([.,]\d+){{0,3}}( ?[AP]M)? ?(Z|UTC|GMT)?([-+][\d:]+)?)?", re.IGNORECASE
)
_CLOCK = re.compile(r"\d+(:\d+)+([.,]\d+)?(Z|[-+][\d:]+)?")
_NUMBER = re.compile(
    rf"[-+{_MINUS}]?((\d+[.]?|\d*[.,]\d+)(e[-+]?\d+)?|\d{{1,3}}([.,'\xa0\u202f]\d{{3}})+([.,]\d+)?|inf(inity)?)",
    re.I,
)
_SPREADSHEET = re.compile(r"\(\d[\d.,]+\)|[\d.,]+-|#[A-Z/0]+[!?]")  # negative numbers in accounts; errors


class BadCell(Exception):
    """A cell that cannot be read. Whoever knows where its row came from makes the InputError."""

    def __init__(self, row: int, problem: str) -> None:
        super().__init__(problem)
        self.row = row


def is_value(cell: str) -> bool:
    """Whether the cell looks like a number or a time, in a spelling that we read or in another."""
    plain = unicodedata.normalize("NFKC", cell)
    return bool(_NUMBER.fullmatch(cell)) or any(
        pattern.fullmatch(plain) for pattern in (_NUMBER, _STAMP, _CLOCK, _SPREADSHEET)
    )


def is_word(cell: str) -> bool:
    return cell.lower() not in MISSING and not is_value(cell)


def matching(cells: pa.Array, pattern: str) -> Flags:
    return pc.match_substring_regex(cells, pattern).to_numpy(zero_copy_only=False)


def decimal_mark(cells: pa.Array, separator: str) -> tuple[bool, bool]:
    """Whether it is the comma, and whether that is proven: 1,234 and 1.234 may each be a thousand."""
    sign = f"^[-+{_MINUS}]?"

    def found(mark: str, other: str) -> tuple[bool, bool]:
        marked = matching(
            cells, rf"{sign}(\d*|\d{{1,3}}([{other}{_GROUPING}]\d{{3}})+)[{mark}]\d+([eE][-+]?\d+)?$"
        )
        grouped = matching(cells, rf"{sign}[1-9]\d{{0,2}}[{mark}]\d{{3}}$")
        return bool(marked.any()), bool((marked & ~grouped).any())

    (commas, proven_commas), (_, proven_points) = found(",", "."), found(".", ",")
    if proven_points or proven_commas:
        return not proven_points, True
    return commas and separator == ";", separator == "," and not commas


def refuse_thousands(cells: pa.Array) -> None:
    """Where the decimal mark is not proven, 1.234 beside 987 is as likely to be 1234."""
    marked = matching(cells, r"^[-+]?[1-9]\d{0,2}[.,]\d{3}$")
    if marked.any() and matching(cells, r"^[-+]?\d{2,3}$").any():
        row = int(marked.argmax())
        raise BadCell(row, _why_no_number(cells[row].as_py()))


def cast(cells: pa.Array, kind: pa.DataType) -> pa.Array:
    """Arrow's cast, which rounds correctly. It does not say which cell it fails on, so we bisect."""
    try:
        return cells.cast(kind)
    except pa.ArrowInvalid:
        low, high = 0, len(cells)
    while high - low > 1:
        middle = (low + high) // 2
        try:
            cells[low:middle].cast(kind)
            low = middle
        except pa.ArrowInvalid:
            high = middle
    raise BadCell(low, "")


def to_numbers(
    cells: pa.Array, decimal_commas: bool, missing: Sequence[str] = (), *, stated: bool = False
) -> Floats:
    """Finite floats, and NaN for the usual words and those in `missing`. The decimal mark may be `stated`."""
    if pa.types.is_floating(cells.type):
        values = cells.cast(pa.float64())
    else:
        try:
            values = _with_points(cells, decimal_commas).cast(pa.float64())
        except pa.ArrowInvalid:
            words = pa.array(sorted(MISSING | {word.lower() for word in missing}), cells.type)
            text = pc.if_else(pc.is_in(pc.utf8_lower(cells), words), None, cells)
            text = _ungrouped(pc.replace_substring(text, _MINUS, "-"), decimal_commas, stated)
            text = _with_points(text, decimal_commas)
            try:
                values = cast(pc.ascii_ltrim(text, "+"), pa.float64())
            except BadCell as bad:
                raise BadCell(bad.row, _why_no_number(cells[bad.row].as_py())) from None
    numbers = values.to_numpy(zero_copy_only=False, writable=True)
    for code in missing:
        with suppress(ValueError):
            numbers[numbers == float(code.replace(",", "."))] = np.nan
    if (infinite := np.isinf(numbers)).any():
        row = int(infinite.argmax())
        raise BadCell(row, f"'{cells[row]}' is not finite; {_if_missing(cells[row])}")
    return numbers


def _with_points(text: pa.Array, decimal_commas: bool) -> pa.Array:
    """Beside decimal commas, a point is a thousands separator at best: let it fail."""
    return pc.replace_substring(pc.replace_substring(text, ".", "_"), ",", ".") if decimal_commas else text


def _ungrouped(text: pa.Array, decimal_commas: bool, stated: bool) -> pa.Array:
    """Without thousands separators, where they can be nothing else."""
    mark, other = ",." if decimal_commas else ".,"
    decimals = rf"([{mark}]\d+)" + ("?" if stated else "")
    pattern = rf"^[-+]?[1-9]\d{{0,2}}(([{_GROUPING}]\d{{3}})+([{mark}]\d+)?|([{other}]\d{{3}})+{decimals})$"
    grouped = pc.match_substring_regex(text, pattern)
    if not pc.any(grouped).as_py():
        return text
    return pc.if_else(grouped, pc.replace_substring_regex(text, f"[{other}{_GROUPING}]", ""), text)


def _why_no_number(cell: str) -> str:
    if re.fullmatch(r"[-+]?[0-9]+([.,'\s][0-9]+)+", cell):
        return (
            f"'{cell}' has a thousands separator, or a decimal mark that the rest of the file does not "
            "confirm; write all numbers like 1234.5, or give --read decimal=point or --read decimal=comma"
        )
    holds_a_value = re.search(r"\d", cell) and "#" not in cell
    cure = "" if holds_a_value else f", or {_if_missing(cell)}"
    return f"'{cell}' is not a number; write it like -1234.5{cure}"


def _if_missing(cell: object) -> str:
    return f"if it stands for a missing value give --read 'missing={cell}'"
