"""Dates as people write them. Day and month are told apart once for a whole column."""

import calendar
import re
from collections.abc import Iterable
from datetime import date, timedelta

from frps_desktop.closing.fields import Refusal
from frps_desktop.i18n import Text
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
_TIME = re.compile(r"[ t]+\d{1,2}:\d\d(:\d\d([.,]\d+)?)? ?([ap]m|z|utc|[+-]\d\d:?\d\d)?$", re.ASCII)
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
_EXCEL_EPOCH = date(1899, 12, 30)
_YEARS = range(1850, 2200)
_SERIALS = range(_YEARS.stop, 100_000)


def _tidy(text: str) -> str:
    text = (text.lower() if text.isascii() else plain(text)).strip()
    return _TIME.sub("", text) if ":" in text else text


def is_iso(text: str) -> bool:
    return _YEAR_FIRST.fullmatch(text) is not None


def day_first_proofs(texts: Iterable[str]) -> list[bool]:
    """True for each date that can only start with its day, False for each that starts with its month."""
    found = (_YEAR_LAST.fullmatch(_tidy(text)) for text in texts)
    pairs = [(int(match[1]), int(match[2])) for match in found if match]
    return [first > 12 for first, second in pairs if (first > 12) != (second > 12)]


def depends_on_order(text: str) -> bool:
    match = _YEAR_LAST.fullmatch(_tidy(text))
    return match is not None and int(match[1]) != int(match[2])


def has_short_year(text: str) -> bool:
    match = _YEAR_LAST.fullmatch(_tidy(text)) or _DAY_NAME_YEAR.fullmatch(_tidy(text))
    return match is not None and len(match[3]) == 2


def parse_date(text: str, *, day_first: bool = True, latest_year: int | None = None) -> date:
    """With `latest_year` it is a birth: two digits never name a later year, and a bare year is 1 July.

    Without it, two digits are a year of this century, and a bare year or month is its last day.
    """
    try:
        return _parsed(_tidy(text), day_first, latest_year)
    except (ValueError, KeyError):
        if day_first or not depends_on_order(text):
            raise Refusal(Text("This is not a date. Write it as 31/12/1958 or 1958-12-31.")) from None
        raise Refusal(Text("The column's other dates start with the month. Write them all alike.")) from None


def _parsed(text: str, day_first: bool, latest_year: int | None) -> date:
    if match := _YEAR_FIRST.fullmatch(text):
        return date(int(match[1]), int(match[2]), int(match[3]))
    if match := _YEAR_LAST.fullmatch(text):
        day, month = (match[1], match[2]) if day_first else (match[2], match[1])
        return date(_year(match[3], latest_year), int(month), int(day))
    if match := _NUMBER.fullmatch(text):
        return _from_number(match[1], match[2] or "", latest_year)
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


def _from_number(digits: str, fraction: str, latest_year: int | None) -> date:
    number, is_whole = int(digits), not fraction.strip("0")
    if len(digits) == 8 and is_whole:
        if int(digits[:4]) in _YEARS and int(digits[4:6]) <= 12:
            return date(int(digits[:4]), int(digits[4:6]), int(digits[6:]))
        if int(digits[4:]) in _YEARS:
            return date(int(digits[4:]), int(digits[2:4]), int(digits[:2]))
    if digits.startswith("0"):
        raise ValueError(digits)
    if number in _YEARS and is_whole:
        return date(number, 12, 31) if latest_year is None else date(number, 7, 1)
    if number in _SERIALS:
        return _EXCEL_EPOCH + timedelta(days=number)
    raise ValueError(digits)
