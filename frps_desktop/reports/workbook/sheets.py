"""Writes tables to sheets, row after row, so that memory stays constant whatever their length."""

import datetime
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from frps_desktop.base.figures import Figure
from frps_desktop.base.language import Text, language, tr
from frps_desktop.base.progress import Progress
from frps_desktop.base.units import Exact, Quantity, Unit, format_value
from frps_desktop.base.xlsx import MUTED, NAVY, RULE, Styles, margin_text, new_workbook, write_text
from frps_desktop.reports.blocks import Table, TableColumn

ROWS_PER_SHEET = 1_048_576 - 10
"""Excel's limit, less the room for titles and the header."""
BLOCK = 2_000
"""Rows written between two reports of progress."""
SAMPLE = 200
WIDEST = 70
LINE_HEIGHT = 13.5
_SHARE_BEFORE_ZIPPING = 0.9
_FIRST_EXCEL_DAY = datetime.date(1900, 3, 1)


@dataclass(frozen=True)
class Link:
    """A cell that leads to another sheet."""

    sheet: str

    def __str__(self) -> str:
        return self.sheet


@dataclass(frozen=True)
class Slice:
    """The rows of a table that go on one sheet."""

    table: Table
    rows: range


@dataclass(frozen=True)
class SheetPlan:
    name: str
    title: str
    slices: Sequence[Slice]


def slices_of(table: Table) -> list[Slice]:
    """Return one slice for each sheet that the table needs."""
    starts = range(0, max(len(table), 1), ROWS_PER_SHEET)
    return [Slice(table, range(start, min(start + ROWS_PER_SHEET, len(table)))) for start in starts]


def write_sheets(path: Path, title: str, plans: Sequence[SheetPlan], progress: Progress) -> None:
    total, done = sum(len(piece.rows) for plan in plans for piece in plan.slices), 0

    def advance(rows: int) -> None:
        nonlocal done
        done += rows
        progress(_SHARE_BEFORE_ZIPPING * done / total)

    with new_workbook(path, title, constant_memory=True) as workbook:
        styles = Styles(workbook)
        for plan in plans:
            _SheetWriter(workbook, styles, plan, advance).write(footer=title)


class _SheetWriter:
    """Writes one sheet. `advance` is told how many rows have just been written."""

    def __init__(
        self, workbook: Any, styles: Styles, plan: SheetPlan, advance: Callable[[int], None]
    ) -> None:
        self.sheet = workbook.add_worksheet(plan.name)
        self.style = styles
        self.plan = plan
        self.advance = advance
        self.row = 0
        self.widths: dict[int, float] = {}
        for piece in plan.slices:
            for index, column in enumerate(piece.table.columns):
                self.widths[index] = max(self.widths.get(index, 0), _width(column))

    def write(self, footer: str) -> None:
        sheet, slices = self.sheet, self.plan.slices
        for index, width in self.widths.items():
            sheet.set_column(index, index, width)
        sheet.set_row(0, 24)
        self._line(self.plan.title, bold=True, font_size=14, font_color=NAVY)
        headers = [self._table(piece) for piece in slices]
        if len(slices) == 1:
            sheet.freeze_panes(headers[0] + 1, int(self.widths.get(0, WIDEST) < WIDEST / 2))
            sheet.repeat_rows(headers[0])
            if len(slices[0].rows) > SAMPLE:
                sheet.autofilter(headers[0], 0, headers[0] + len(slices[0].rows), len(self.widths) - 1)
        else:
            sheet.freeze_panes(1, 0)
        sheet.hide_gridlines(2)
        sheet.set_paper(9)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        sheet.set_footer(f"&L{margin_text(footer)}&C&A&R&P / &N")
        # Each sheet holds a scratch file open, and 200 cantons would pass the system's limit.
        sheet._opt_close()

    def _line(self, text: str, **look: object) -> None:
        write_text(self.sheet, self.row, 0, text, self.style(**look))
        self.row += 1

    def _table(self, piece: Slice) -> int:
        """Write a table, and return the row of its header."""
        table = piece.table
        self.row += 1
        if str(table.title) not in ("", self.plan.title):
            self._line(str(table.title), bold=True, font_size=11, font_color=NAVY)
        if table.note:
            self._line(str(table.note), italic=True, font_color=MUTED)
        header = self.row
        titles = [_heading(column) for column in table.columns]
        self.sheet.set_row(header, 4 + LINE_HEIGHT * self._lines(titles))
        for index, (title, column) in enumerate(zip(titles, table.columns, strict=True)):
            look = {"bold": True, "font_color": "white", "bg_color": NAVY, "text_wrap": True}
            write_text(self.sheet, header, index, title, self.style(**look, **_alignment(column.unit)))
        self.row += 1
        for start in range(piece.rows.start, piece.rows.stop, BLOCK):
            self._block(table, start, min(start + BLOCK, piece.rows.stop))
        return header

    def _lines(self, texts: Sequence[object]) -> int:
        lengths = (
            ((len(text) + 2) / self.widths[i]) for i, text in enumerate(texts) if isinstance(text, str)
        )
        return min(25, max(1, math.ceil(max(lengths, default=1))))

    def _block(self, table: Table, start: int, stop: int) -> None:
        columns = [_plain(column.values[start:stop]) for column in table.columns]
        writers = {
            is_bold: [self._writer(index, column.unit, is_bold) for index, column in enumerate(table.columns)]
            for is_bold in (False, True)
        }
        for number, values in enumerate(zip(*columns, strict=True), start):
            if len(table) <= BLOCK and (lines := self._lines(values)) > 1:
                self.sheet.set_row(self.row, LINE_HEIGHT * lines)
            for write, value in zip(writers[number in table.bold_rows], values, strict=True):
                write(value)
            self.row += 1
        self.advance(stop - start)

    def _writer(self, index: int, column_unit: Unit, is_bold: bool) -> Callable[[Any], None]:
        look = {"bold": is_bold, "bottom": 4, "bottom_color": RULE, **_alignment(column_unit)}
        sheet, usual = self.sheet, self.style(column_unit, **look)
        text_style = self.style(**look, text_wrap=True)
        is_numeric = column_unit.is_numeric

        def write(value: Any) -> None:
            if is_numeric and type(value) is float and math.isfinite(value):
                sheet.write_number(self.row, index, value, usual)
            elif type(value) is str:
                write_text(sheet, self.row, index, value, text_style)
            elif isinstance(value, Figure | Quantity | Exact):
                self._value(index, value.value, value.unit, look, is_mixed=value.unit is not column_unit)
            else:
                self._value(index, value, column_unit, look, is_mixed=False)

        return write

    def _value(self, index: int, value: Any, unit: Unit, look: dict[str, object], is_mixed: bool) -> None:
        sheet, place = self.sheet, (self.row, index)
        if isinstance(value, np.generic):
            value = value.item()
        if value is None or value != value:
            sheet.write_blank(*place, None, self.style(**look))
        elif isinstance(value, Link):
            target = "internal:'{}'!A1".format(value.sheet.replace("'", "''"))
            sheet.write_url(
                *place, target, self.style(**look, font_color="#0563C1", underline=1), value.sheet
            )
        elif type(value) is datetime.date and value >= _FIRST_EXCEL_DAY:
            pattern = "dd/mm/yyyy" if language() == "fr" else "yyyy-mm-dd"
            sheet.write_datetime(*place, value, self.style(**look, num_format=pattern))
        elif unit.is_numeric and isinstance(value, int | float) and math.isfinite(value):
            # The heading gives a column's unit. A value in another unit carries its own.
            own = {"num_format": '#,##0\\ "€"'} if is_mixed and unit is Unit.EURO else {}
            sheet.write_number(*place, value, self.style(unit, **look, **own))
        else:
            write_text(sheet, *place, format_value(value, unit), self.style(**look, text_wrap=True))


def _alignment(unit: Unit) -> dict[str, object]:
    return {"align": "left", "indent": 1} if unit is Unit.TEXT else {"align": "right"}


def _plain(values: Any) -> list[Any]:
    if isinstance(values, np.ndarray):
        values = (values.astype("datetime64[D]") if values.dtype.kind == "M" else values).tolist()
    return [str(value) if isinstance(value, Text) else value for value in values]


def _heading(column: TableColumn) -> str:
    units = {getattr(value, "unit", column.unit) for value in column.values[:SAMPLE]}
    is_in_euros = column.unit.is_money and all(unit.is_money for unit in units)
    return tr("{title} (€)", title=column.title) if is_in_euros else str(column.title)


def _width(column: TableColumn) -> float:
    sample = _plain(column.values[:SAMPLE])
    if isinstance(column.values, np.ndarray) and column.values.dtype.kind in "fi" and sample:
        sample += [np.fmax.reduce(column.values), np.fmin.reduce(column.values)]
    longest = max((len(format_value(value, column.unit)) for value in sample), default=0)
    title = _heading(column)
    heading = max([len(title) / 2, *map(len, title.split())])
    return min(WIDEST, max(9, longest + 3, heading + 4))
