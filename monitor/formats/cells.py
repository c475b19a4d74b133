"""What the cells of a table hold: numbers, or words for a missing one."""

import re
import unicodedata

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from analysis.arrays import Flags, Floats

MISSING = frozenset(
    {"", "-", "--", "---", "?", "na", "n/a", "n.a.", "#n/a", "<na>", "nan", "-nan", "null", "none", "missing"}
)
_MINUS = "\N{MINUS SIGN}"
_STAMP = re.compile(r"\d+([-/.])\d+\1\d+([T ]+\d+(:\d+)*([.,]\d+)? ?(Z|UTC|GMT|[AP]M|[-+][\d:]+)?)?", re.I)
_CLOCK = re.compile(r"\d+(:\d+)+([.,]\d+)?(Z|[-+][\d:]+)?")
_NUMBER = re.compile(
    rf"[-+{_MINUS}]?((\d+[.]?|\d*[.,]\d+)(e[-+]?\d+)?|\d{{1,3}}([.,\xa0\u202f]\d{{3}})+([.,]\d+)?|inf(inity)?)",
    re.I,
)
_SPREADSHEET = re.compile(r"\(\d[\d.,]+\)|[\d.,]+-|#[A-Z/0]+[!?]")  # negative numbers in accounts; errors
_CODES = (-999, -999.9, -999.99, -9999, -99999, 9999, 99999)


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


def has_decimal_commas(cells: pa.Array, separator: str) -> bool:
    """1,234 and 1.234 prove nothing, as either may be a thousand; 1,5 and 0.123 do."""

    def found(mark: str) -> tuple[bool, bool]:
        marked = matching(cells, rf"^[-+{_MINUS}]?\d*[{mark}]\d+([eE][-+]?\d+)?$")
        grouped = matching(cells, rf"^[-+{_MINUS}]?[1-9]\d{{0,2}}[{mark}]\d{{3}}$")
        return bool(marked.any()), bool((marked & ~grouped).any())

    (commas, proven_commas), (_, proven_points) = found(","), found(".")
    return not proven_points and (proven_commas or (commas and separator == ";"))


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


def to_numbers(cells: pa.Array, decimal_commas: bool) -> Floats:
    """Finite floats, and NaN for what is missing."""
    if pa.types.is_floating(cells.type):
        values = cells.cast(pa.float64())
    else:
        text = cells
        if decimal_commas:  # a point is now a thousands separator at best: let it fail
            text = pc.replace_substring(pc.replace_substring(text, ".", "_"), ",", ".")
        try:
            values = text.cast(pa.float64())
        except pa.ArrowInvalid:
            missing = pc.is_in(pc.ascii_lower(cells), pa.array(sorted(MISSING), cells.type))
            text = pc.replace_substring(pc.if_else(missing, None, text), _MINUS, "-")
            try:
                values = cast(pc.ascii_ltrim(text, "+"), pa.float64())
            except BadCell as bad:
                raise BadCell(bad.row, _why_no_number(cells[bad.row].as_py())) from None
    numbers = values.to_numpy(zero_copy_only=False, writable=True)
    if (infinite := np.isinf(numbers)).any():
        row = int(infinite.argmax())
        raise BadCell(row, f"'{cells[row]}' is not finite; leave the cell empty if the value is missing")
    return numbers


def missing_code(values: Floats) -> int | None:
    """The first row with a number like -9999 that lies far outside the other values."""
    coded = np.isin(values, _CODES)
    if not coded.any() or np.isnan(others := values[~coded]).all():
        return None
    low, high = np.nanmin(others), np.nanmax(others)
    far = coded & ((values < 2 * low - high) | (values > 2 * high - low))
    return int(far.argmax()) if far.any() else None


def _why_no_number(cell: str) -> str:
    if re.fullmatch(r"[-+]?[0-9]+([.,'\s][0-9]+)+", cell):
        return (
            f"'{cell}' has a thousands separator, or a decimal mark that the rest of the file does not "
            "confirm; write all numbers like 1234.5"
        )
    return f"'{cell}' is not a number; write it like -1234.5, or leave the cell empty if it is missing"
