"""Dates as people write them. Day and month are told apart once for a whole column."""

import calendar
import re
from collections.abc import Iterable, Sequence
from datetime import date, timedelta

from frps_desktop.base.language import Text
from frps_desktop.closing.schema.fields import Refusal
from frps_desktop.importers.files.sheets import Sheet
from frps_desktop.importers.values.formats import Format
from frps_desktop.importers.values.spelling import plain

_MONTH_NAMES = (
    *("janvier january", "fevrier february", "mars march", "avril april", "mai may", "juin june"),
    *("juillet july", "aout august", "septembre september", "octobre october"),
    *("novembre november", "decembre december"),
)
MONTHS = {
    name[:length]: number
    for number, names in enumerate(_MONTH_NAMES, 1)
    for name in names.split()
    for length in range(3, len(name) + 1)
    if name[:length] != "jui"
}
_TIME = re.compile(
    r"(?:[ t:_,-]+|\s+a\s+)(?P<hour>\d{1,2})(?:[:h]|(?<=\d{4}-\d\d-\d\d-\d\d)\.)(?P<minute>\d\d)"
    r"(?:[:.]\d\d(?:[.,:]\d+)?)? ?(?:[ap]m)? ?(?P<zone>z|utc|gmt|cest|cet)? ?(?P<offset>[+-]\d\d:?(?:\d\d)?)?"
    r"(?: [a-z]+/[a-z]+)?(?P<year> \d{4})?$",
    re.ASCII,
)
_COMPACT_TIME = re.compile(r"(\d{8})[ t_]?(?:[01]\d|2[0-3])[0-5]\d[0-5]\d(?:\.?\d{3,6})?z?", re.ASCII)
_EMPTY = re.compile(
    r"[0/.\- _]+|00[/.-]01[/.-]1900|01[/.-]00[/.-]1900|1900-01-00|0001-?01-?01|0?1[/.-]0?1[/.-]0001"
    r"|1753-01-01|01/01/1753|1899-12-3[01]|3[01]/12/1899|12/3[01]/1899|00:00(:00)?"
)
"""What databases and spreadsheets write for no date."""
_NEVER = re.compile(r"[29]999-?12-?31|31[/.-]12[/.-][29]999|12/31/[29]999|9{8}")
_YEAR_FIRST = re.compile(r"(\d{4})[-/. ](\d\d?)[-/. ](\d\d?)", re.ASCII)
_YEAR_LAST = re.compile(r"(\d\d?)[-/. ]+(\d\d?)[-/. ]+(\d{4}|\d\d)", re.ASCII)
_DAY_NAME_YEAR = re.compile(r"(?:[a-z]+\W+)?(\d\d?)(?:er|st|nd|rd|th)?\W*([a-z]+)\W*(\d{4}|\d\d)", re.ASCII)
_NAME_DAY_YEAR = re.compile(r"(?:[a-z]+\W+)?([a-z]+)\W+(\d\d?)(?:st|nd|rd|th)?\W+(\d{4})", re.ASCII)
_MONTH_FORMS = (
    re.compile(r"(?P<year>\d{4})[-/m ]+(?P<month>\d\d?|[a-z]+)\.?", re.ASCII),
    re.compile(r"(?P<month>\d\d?|[a-z]+)[-/. ]+(?P<year>\d{4})", re.ASCII),
    re.compile(r"(?P<month>[a-z]+)[-/. ]+(?P<year>\d\d)", re.ASCII),
)
_NUMBER = re.compile(r"(\d{4,8})(?:[.,](\d+))?", re.ASCII)
_YEARS = range(1850, 2200)
_SERIALS = range(_YEARS.stop, 100_000)


def _tidy(text: str) -> str:
    text = (text.lower() if text.isascii() else plain(text)).strip()
    if len(text) <= len("31/12/1958"):
        return text
    if compact := _COMPACT_TIME.fullmatch(text):
        return compact[1]
    # Java writes the year after the time.
    return _TIME.sub(lambda time: time["year"] or "", text)


def is_empty(text: str, *, is_past: bool) -> bool:
    """Tell whether a cell stands for no date. The end of time is one only where the date is past."""
    text = _tidy(text)
    return bool(_EMPTY.fullmatch(text) or (is_past and _NEVER.fullmatch(text)))


def is_french_midnight(text: str) -> bool:
    """Tell whether a timestamp is midnight in France, written in UTC as the evening before."""
    time = _TIME.search(text.lower().strip()) if ":" in text else None
    if time is None or time["hour"] not in ("22", "23") or time["minute"] != "00":
        return False
    offset = time["offset"]
    return not offset.strip("+-0:") if offset else time["zone"] in ("z", "utc", "gmt")


def is_iso(text: str) -> bool:
    return _YEAR_FIRST.fullmatch(text) is not None


def _three_numbers(text: str) -> tuple[str, ...] | None:
    """Return the parts of a date in figures that does not start with a year of four digits."""
    text = _tidy(text)
    if match := _YEAR_LAST.fullmatch(text):
        return match.groups()
    # A spreadsheet drops the leading zero of 01021958.
    digits = text.removesuffix(".0").zfill(8)
    if len(text) < 7 or not re.fullmatch(r"[0-9]{8}", digits) or _starts_with_year(digits):
        return None
    return (digits[:2], digits[2:4], digits[4:]) if int(digits[4:]) in _YEARS else None


def _starts_with_year(digits: str) -> bool:
    return int(digits[:4]) in _YEARS and int(digits[4:6]) <= 12


def proven_orders(texts: Sequence[str]) -> list[Format]:
    """Return, for each date that can be read in only one order, that order."""
    orders = []
    for parts in filter(None, map(_three_numbers, texts)):
        first, second, last = map(int, parts)
        if first > 31 and second <= 12 and last <= 31:
            orders.append(Format.YEAR_FIRST)
        elif 12 < first <= 31 and second <= 12:
            orders.append(Format.DAY_FIRST)
        elif 12 < second <= 31 and first <= 12:
            orders.append(Format.MONTH_FIRST)
    # 25-06-30 proves nothing in a column whose other dates start with their year.
    are_all_short = Format.YEAR_FIRST in orders and not any(
        int(parts[2]) > 31 for parts in filter(None, map(_three_numbers, texts))
    )
    return [Format.YEAR_FIRST] if are_all_short else orders


def day_first_proofs(texts: Iterable[str]) -> list[bool]:
    """Return True for each date that can only start with its day, and False with its month."""
    return [
        order is Format.DAY_FIRST for order in proven_orders(list(texts)) if order is not Format.YEAR_FIRST
    ]


def depends_on_order(text: str) -> bool:
    parts = _three_numbers(text)
    return parts is not None and int(parts[0]) != int(parts[1])


def has_short_year(text: str) -> bool:
    match = _YEAR_LAST.fullmatch(_tidy(text)) or _DAY_NAME_YEAR.fullmatch(_tidy(text))
    return match is not None and len(match[3]) == 2


def parse_date(
    text: str,
    *,
    day_first: bool = True,
    year_first: bool = False,
    latest_year: int | None = None,
    epoch: date = Sheet.epoch,
) -> date:
    """Return the day that a cell names. A plain number of days counts from `epoch`.

    With `latest_year` it is a birth: two digits never name a later year, and a bare year is 1 July.
    Without it, two digits are a year of this century, and a bare year or month is its last day.
    """
    try:
        day = _parsed(_tidy(text), day_first, year_first, latest_year, epoch)
        return day + timedelta(days=1) if is_french_midnight(text) else day
    except (ValueError, KeyError, OverflowError):
        if day_first and (_YEAR_LAST.fullmatch(_tidy(text)) or is_iso(text)):
            raise Refusal(Text("This is not a date: there is no such day.")) from None
        if day_first or not depends_on_order(text):
            raise Refusal(Text("This is not a date. Write it as 31/12/1958 or 1958-12-31.")) from None
        raise Refusal(Text("The column's other dates start with the month. Write them all alike.")) from None


def _parsed(text: str, day_first: bool, year_first: bool, latest_year: int | None, epoch: date) -> date:
    if match := _YEAR_FIRST.fullmatch(text):
        return date(int(match[1]), int(match[2]), int(match[3]))
    if parts := _three_numbers(text):
        first, second, last = parts
        if year_first and len(last) == 2:
            return date(_year(first, latest_year), int(second), int(last))
        day, month = (first, second) if day_first else (second, first)
        return date(_year(last, latest_year), int(month), int(day))
    if match := _NUMBER.fullmatch(text):
        return _from_number(match[1], match[2] or "", latest_year, epoch)
    if match := _DAY_NAME_YEAR.fullmatch(text):
        return date(_year(match[3], latest_year), MONTHS[match[2]], int(match[1]))
    if match := _NAME_DAY_YEAR.fullmatch(text):
        return date(int(match[3]), MONTHS[match[1]], int(match[2]))
    for form in _MONTH_FORMS if latest_year is None else ():
        if match := form.fullmatch(text):
            year = _year(match["year"], None)
            number = int(match["month"]) if match["month"].isdigit() else MONTHS[match["month"]]
            return date(year, number, calendar.monthrange(year, number)[1])
    raise ValueError(text)


def _year(digits: str, latest_year: int | None) -> int:
    if len(digits) == 4:
        return int(digits)
    return 2000 + int(digits) if latest_year is None else latest_year - (latest_year - int(digits)) % 100


def _from_number(digits: str, fraction: str, latest_year: int | None, epoch: date) -> date:
    number, is_whole = int(digits), not fraction.strip("0")
    if len(digits) == 8 and is_whole and _starts_with_year(digits):
        return date(int(digits[:4]), int(digits[4:6]), int(digits[6:]))
    if digits.startswith("0"):
        raise ValueError(digits)
    if number in _YEARS and is_whole:
        return date(number, 12, 31) if latest_year is None else date(number, 7, 1)
    if number in _SERIALS:
        return epoch + timedelta(days=number)
    raise ValueError(digits)
