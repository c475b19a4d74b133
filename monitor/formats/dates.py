"""From the spellings of a date and a time of day to ISO 8601."""

import pyarrow as pa
import pyarrow.compute as pc

from monitor.formats.cells import BadCell, matching

_MONTHS = "JANUARY FEBRUARY MARCH APRIL MAY JUNE JULY AUGUST SEPTEMBER OCTOBER NOVEMBER DECEMBER"
_SHORT_FIRST = r"^(\d\d?)[-/.](\d\d?)[-/.](\d{4}|\d\d)([T ,_]|$)"
_PLAIN = r"^\d{4}-\d\d-\d\d[T ]\d\d:\d\d(:\d\d(\.\d{1,9})?)?$"
# A rule is tried only if some cell has its first pattern. Each later pair is a replacement.
_Rules = tuple[tuple[str, ...], ...]
_DATES: _Rules = (
    (r"^\d{8}", r"^((?:19|20)\d\d)(\d\d)(\d\d)[T _]?(\d\d):?(\d\d)(?::?(\d\d))?($|\D)",
     r"\1-\2-\3T\4:\5:\6\7", r":($|\D)", r"\1"),
    (r"^\d{4}-\d\d-\d\d-\d\d$", r"^(.{10})-(\d\d)$", r"\1T\2:00"),
    (r"^\d{4}([/.]|-\d-|-\d\d-\d(\D|$))", r"^(\d{4})[-/.](\d\d?)[-/.](\d\d?)", r"\1-\2-\3",
     r"^(\d{4})-(\d)-", r"\1-0\2-", r"^(.{8})(\d(\D|$))", r"\10\2"),
)  # fmt: skip
_CLOCKS: _Rules = (
    (r"^.{10}([,_]| \s|[T ]\d:)", r"^(.{10})[\s,_]+", r"\1T", r"^(.{10})[T ](\d:)", r"\1T0\2"),
    (r"^.{13}\.\d\d\.\d\d", r"^(.{13})\.(\d\d)\.(\d\d)", r"\1:\2:\3"),
    (r"UTC|GMT| Z", r"\s*(UTC|GMT|Z)$", "Z", r"\s*(?:UTC|GMT)([-+])", r"\1"),
    (r" [-+]|[-+]\d(:\d\d)?$", r"\s+([-+][\d:]+)$", r"\1", r"(:.*[-+])(\d(:\d\d)?)$", r"\10\2"),
    (r",|\.\d{10}", r"[.,](\d{1,9})\d*(( ?[AP]M)?(Z|[-+][\d:]+)?)$", r".\1\2"),
)


def to_iso(text: pa.Array, order: str | None) -> pa.Array:
    """What cannot be told is left as it is. `order` is that of --read dates. Raises BadCell."""
    if matching(text, _PLAIN).all():
        return text
    iso = _months_as_numbers(pc.ascii_upper(text))
    if (short := matching(iso, _SHORT_FIRST)).any():
        iso = _year_first(iso, order or date_order(iso), int(short.argmax()))
    if order == "year-first":  # without the option, ten digits may as well be Unix time
        iso = pc.replace_substring_regex(iso, r"^(\d{4})(\d\d)(\d\d)(\d\d)$", r"\1-\2-\3T\4:00")
    return _on_24_hours(_rewritten(iso, _DATES + _CLOCKS))


def date_order(text: pa.Array) -> str | None:
    """The order that dates like 25/01/2026 prove, by a number that can be no month."""
    over_12 = r"(1[3-9]|2\d|3[01])"
    day = matching(text, rf"^{over_12}[-/.]\d\d?[-/.]\d{{4}}").any()
    month = matching(text, rf"^\d\d?[-/.]{over_12}[-/.]\d{{4}}").any()
    return None if day == month else "day-first" if day else "month-first"


def _rewritten(text: pa.Array, rules: _Rules) -> pa.Array:
    for sign, *pairs in rules:
        if matching(text, sign).any():
            for pattern, replacement in zip(pairs[::2], pairs[1::2], strict=True):
                text = pc.replace_substring_regex(text, pattern, replacement, max_replacements=1)
    return text


def _year_first(text: pa.Array, order: str | None, row: int) -> pa.Array:
    if order is None:
        raise BadCell(
            row,
            f"'{text[row]}' may have the day or the month first; "
            "say which with --read dates=day-first or --read dates=month-first",
        )
    places = {"day-first": r"\3-\2-\1\4", "month-first": r"\3-\1-\2\4", "year-first": r"\1-\2-\3\4"}
    text = pc.replace_substring_regex(text, _SHORT_FIRST, places[order])
    return _rewritten(text, ((r"^\d\d-", r"^([0-4]\d-)", r"20\1", r"^([5-9]\d-)", r"19\1"),))


def _months_as_numbers(text: pa.Array) -> pa.Array:
    if not matching(text, r"^[\d\s./-]*[A-Z]{3}").any():
        return text
    text = pc.replace_substring_regex(text, r"^(MON|TUE|WED|THU|FRI|SAT|SUN)[A-Z]*,?\s+", "")
    for number, month in enumerate(_MONTHS.split(), 1):
        name = rf"(?:{month}|{month[:4]}|{month[:3]})\.?"
        rule = (
            *(month[:3], rf"^(\d{{4}})[-/ ]{name}[-/ ](\d\d?)", rf"\1-{number:02}-\2"),
            *(rf"^(\d\d?)\.?[-/ ]?{name}[-/ ]?(\d{{4}})", rf"\2-{number:02}-\1"),
            *(rf"^{name}[-/ ](\d\d?),?[-/ ](\d{{4}})", rf"\2-{number:02}-\1"),
            *(rf"^(\d\d?)[-/ ]{name}[-/ ](\d\d\s)", rf"\1-{number:02}-\2"),  # either may be the year
        )
        text = _rewritten(text, (rule,))
    return text


def _on_24_hours(text: pa.Array) -> pa.Array:
    if not matching(text, r"[AP]M").any():
        return text
    for hour in range(1, 13):
        for half, shift in (("AM", 0), ("PM", 12)):
            pattern = rf"^(.{{11}}){hour:02}(:[\d:.]+) ?{half}"
            text = pc.replace_substring_regex(text, pattern, rf"\1{hour % 12 + shift:02}\2")
    return text
