"""The risk-free curve: EIOPA's monthly workbook or zip, or any table of maturities and rates."""

import re
from collections.abc import Sequence
from typing import cast

from frps_desktop.base.errors import InputError, Message
from frps_desktop.base.language import Text
from frps_desktop.closing.lists.curve import CURVE_FILE, CurvePoints
from frps_desktop.closing.lists.row_checks import problems_in
from frps_desktop.closing.model import Closing
from frps_desktop.closing.schema.fields import Refusal
from frps_desktop.closing.schema.keys import with_values
from frps_desktop.importers.files.sheets import Sheet, cell_text
from frps_desktop.importers.lists.outcome import located
from frps_desktop.importers.lists.reader import read_dataset
from frps_desktop.importers.lists.rules import ImportRules
from frps_desktop.importers.lists.sheet.layout import NO_RULES
from frps_desktop.importers.values.numbers import parse_number

_EIOPA_SHEETS = {"rate": "rfr_spot_no_va", "rate_with_va": "rfr_spot_with_va"}
_EURO_CURVE = re.compile(r"EUR_(\d\d?)_(\d\d?)_(\d{4})_")
CURVE_KEY = ("solvency2", "curve")


def read_curve(
    sheets: Sequence[Sheet], closing: Closing, rules: ImportRules = NO_RULES
) -> tuple[CurvePoints, list[Message]]:
    by_name = {sheet.name.lower(): sheet for sheet in sheets}
    if _EIOPA_SHEETS["rate"] not in by_name:
        points, notices = read_dataset(CurvePoints, sheets, closing, rules=rules)
        return cast(CurvePoints, points), notices
    rows: dict[float, dict[str, float]] = {}
    for name, title in _EIOPA_SHEETS.items():
        for maturity, rate in _euro_rates(by_name[title]) if title in by_name else ():
            rows.setdefault(maturity, {"maturity": maturity})[name] = rate
    points, sheet = CurvePoints.from_rows(rows.values()), by_name[_EIOPA_SHEETS["rate"]]
    if problems := problems_in(points, closing):
        raise InputError(Message(located(sheet.file, problem.text)) for problem in problems)
    day, month, year = _euro_column(sheet)[2]
    if (day, month, year) == (31, 12, closing.year):
        return points, []
    text = Text(
        "This curve is dated {day}, not 31 December {year}.",
        day=f"{day:02}/{month:02}/{year}",
        year=closing.year,
    )
    return points, [Message(located(sheet.file, text))]


def _euro_column(sheet: Sheet) -> tuple[int, int, tuple[int, ...]]:
    """The row and column of the euro curve's identifier, and the day, month and year that it holds."""
    for row, cells in enumerate(sheet.head):
        for column, cell in enumerate(cells):
            if found := _EURO_CURVE.match(cell_text(cell)):
                return row, column, tuple(map(int, found.groups()))
    raise InputError(
        located(sheet.place, Text("The euro curve is missing. Use EIOPA's workbook as published."))
    )


def _euro_rates(sheet: Sheet) -> list[tuple[float, float]]:
    header, column, _ = _euro_column(sheet)
    found = []
    for number, cells in enumerate(sheet.rows(), 1):
        maturity = next(filter(None, map(cell_text, cells[:column])), "")
        if number <= header + 1 or not maturity.isdecimal():
            continue
        try:
            found.append(
                (float(maturity), parse_number("".join(map(cell_text, cells[column : column + 1])), "."))
            )
        except Refusal as refusal:
            raise InputError(located(sheet.at(number), refusal.text)) from None
    if not found:
        raise InputError(located(sheet.place, Text("There is no data under the header.")))
    return found


def with_curve(closing: Closing, points: CurvePoints) -> Closing:
    """The closing then holds the curve itself, and an export writes it under one name."""
    return with_values(closing.with_data(points), {CURVE_KEY: CURVE_FILE if len(points) else None})
