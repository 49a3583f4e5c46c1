"""What a stored number means, given the format in which its workbook shows it."""

import re
from datetime import date, datetime, timedelta
from decimal import Decimal
from typing import NamedTuple

from frps_desktop.importers.files.sheets import Cell, Percentage

NOT_CALCULATED = "#FORMULA!"
EMPTY_DATE = "00/00/0000"

_SECONDS_A_DAY = 86_400
_ERROR = re.compile(r"#(N/A|[A-Z/0]{3,12}[!?])")
_LITERAL = re.compile(r'"[^"]*"|\\.')
_DECORATION = re.compile(r"[_*].|\[(?![hms]+\])[^\]]*\]|general|standard|am/pm")
_BUILT_IN_FORMATS = {
    **dict.fromkeys((9, 10), "0%"),
    **dict.fromkeys((*range(14, 18), 22, *range(27, 32), *range(34, 37), *range(50, 59)), "dd/mm/yyyy"),
}


class DateSystem(NamedTuple):
    """How a workbook counts days. Excel's usual system counts a 29 February 1900, which never was."""

    epoch: date
    has_leap_1900: bool = False

    def cell(self, serial: float) -> Cell:
        """Return the day of a serial number as ISO text. A number that is no day stays a number."""
        if serial == 0:
            return EMPTY_DATE
        if 0 < serial < 1:
            return serial
        try:
            # A date-time is rounded to the second, or midnight could fall on the day before.
            days = round(serial * _SECONDS_A_DAY) // _SECONDS_A_DAY
            if self.has_leap_1900 and days == 60:
                return "1900-02-29"
            if self.has_leap_1900 and 0 < days < 60:
                days += 1
            return (self.epoch + timedelta(days)).isoformat()
        except (OverflowError, ValueError):
            return serial

    def iso_cell(self, text: str) -> str:
        """Return the day of a date that is stored as ISO text, with or without a time."""
        try:
            day = datetime.fromisoformat(text.strip()[:10]).date()
        except ValueError:
            return text
        serial = (day - self.epoch).days
        is_zero = serial == 0 or (self.has_leap_1900 and serial == 1)
        return EMPTY_DATE if is_zero else day.isoformat()


FROM_1900 = DateSystem(date(1899, 12, 30), has_leap_1900=True)
FROM_1899 = DateSystem(date(1899, 12, 30))
FROM_1904 = DateSystem(date(1904, 1, 1))


class NumberFormat(NamedTuple):
    """The little that a display format says of a number's meaning."""

    is_date: bool = False
    is_percentage: bool = False
    appends_percent_sign: bool = False
    """The format shows 3.5 as 3.5 %, where a true percentage shows 0.035 so."""
    digits: int = 0
    """The width to which a whole number is padded with zeros."""

    def cell(self, number: float, dates: DateSystem) -> Cell:
        if self.is_date:
            return dates.cell(number)
        if self.is_percentage:
            return Percentage(number)
        if self.appends_percent_sign:
            return Percentage(Decimal(repr(number)).scaleb(-2))
        if self.digits and number >= 0 and number.is_integer():
            return f"{number:0{self.digits}.0f}"
        return number


PLAIN = NumberFormat()


def number_format(code: str) -> NumberFormat:
    """Interpret one of Excel's format codes, such as `dd/mm/yyyy` or `0.00%`."""
    symbols = _DECORATION.sub("", _LITERAL.sub("", code.lower())).partition(";")[0].strip()
    if "%" in symbols:
        return NumberFormat(is_percentage=True)
    if any("%" in literal for literal in _LITERAL.findall(code)):
        return NumberFormat(appends_percent_sign=True)
    if re.fullmatch("0{2,}", symbols):
        return NumberFormat(digits=len(symbols))
    if re.search("[0#?]", re.sub(r"s\.0+", "s", symbols)):
        return PLAIN
    # Beside hours or seconds, "m" stands for minutes.
    has_month = "m" in symbols and not re.search("[hs]", symbols)
    return NumberFormat(is_date=has_month or bool(re.search("[dyj]", symbols)))


def built_in_format(identifier: int) -> NumberFormat:
    return number_format(_BUILT_IN_FORMATS.get(identifier, ""))


def error_cell(shown: str) -> str:
    """Return an error in its English spelling, which is the one that the readers of values know."""
    shown = shown.strip()
    if _ERROR.fullmatch(shown):
        return shown
    return "#N/A" if shown in ("", "#N/D") else "#VALUE!"


def boolean_cell(is_true: bool) -> str:
    return "true" if is_true else "false"


def is_on(attribute: str | None) -> bool:
    """Tell whether an XML boolean is set, in any of its spellings."""
    return attribute is not None and attribute.strip().lower() in ("1", "true", "on")
