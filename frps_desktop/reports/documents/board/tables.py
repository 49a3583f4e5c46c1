"""Sets a table in the page's width, over as many pages as it takes."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

from frps_desktop.base.language import Text, Words
from frps_desktop.base.units import Unit, format_number, format_value
from frps_desktop.base.xlsx import NAVY
from frps_desktop.reports.blocks import Table, TableColumn
from frps_desktop.reports.documents.board.canvas import LEFT, RIGHT, WASH, Box, Canvas, Type
from frps_desktop.reports.documents.board.flow import BODY, GAP, NOTE, Flow

MOST_ROWS = 400
"""Beyond this a table is for the workbook."""
PAD, ROW_PAD = 5.0, 2.6
_SIZES = (9.0, 8.5, 8.0)
_INDENT = 9.0
_SMALLEST = 7.5
_NARROWEST_TEXT = 95.0
_UNBROKEN_HEIGHT = 260.0
_MOST_LINES = 30


@dataclass(frozen=True)
class _Column:
    title: str
    cells: list[str]
    align: float
    least: float
    wanted: float
    indent: float = 0.0


def add_table(flow: Flow, table: Table) -> None:
    if not len(table):
        return
    size, columns = _fitted(flow.canvas, table)
    continued = Text("{title} (continued)", title=table.title) if str(table.title) else ""
    for index, group in enumerate(_groups(columns)):
        _Grid(flow, group, size).add(replace(table, title=continued) if index else table, continued)
    if len(table) > MOST_ROWS:
        text = Text("The first {shown} of {count} rows are shown.", shown=MOST_ROWS, count=len(table))
        flow.paragraph(text, NOTE)
    if str(table.note):
        flow.y -= GAP - 5
        flow.paragraph(table.note, NOTE, GAP)


def _fitted(canvas: Canvas, table: Table) -> tuple[float, list[_Column]]:
    """Smaller type first, then thousands of euros."""
    attempts = [(size, in_thousands) for in_thousands in (False, True) for size in _SIZES]
    for size, in_thousands in (*attempts, (_SMALLEST, True)):
        columns = [_measured(canvas, column, size, in_thousands) for column in table.columns]
        columns[1:] = [_set_off(column, before) for before, column in pairwise(columns)]
        if sum(column.least for column in columns) <= BODY.width:
            break
    return size, columns


def _set_off(column: _Column, before: _Column) -> _Column:
    """Indent a column of text, so that it does not run into the numbers on its left."""
    if (before.align, column.align) != (RIGHT, LEFT):
        return column
    return replace(column, least=column.least + _INDENT, wanted=column.wanted + _INDENT, indent=_INDENT)


def _euros(value: Any, unit: Unit) -> float | None:
    amount = getattr(value, "value", value)
    is_amount = getattr(value, "unit", unit) is Unit.EURO and hasattr(amount, "__float__")
    return float(amount) if is_amount and amount == amount else None


def _measured(canvas: Canvas, column: TableColumn, size: float, in_thousands: bool) -> _Column:
    values, title = column.values[:MOST_ROWS], str(column.title)
    cells = [format_value(value, column.unit) for value in values]
    amounts = [_euros(value, column.unit) for value in values]
    is_all_euros = all(amount is not None or not cell for amount, cell in zip(amounts, cells, strict=True))
    if in_thousands and column.unit is Unit.EURO and is_all_euros:
        title = f"{title} (k€)"
        cells = ["" if amount is None else format_number(amount / 1000) for amount in amounts]
    bold = Type(size, bold=True)
    widest = max(canvas.width(cell, bold) for cell in cells)
    word = min(_NARROWEST_TEXT, max(canvas.width(part, bold) for part in title.split(" ")))
    least = max(word, min(widest, _NARROWEST_TEXT), canvas.width(title, bold) / 3)
    wanted = max(least, widest, canvas.width(title, bold) / 1.7)
    return _Column(
        title, cells, LEFT if column.unit is Unit.TEXT else RIGHT, least + 2 * PAD, wanted + 2 * PAD
    )


def _groups(columns: list[_Column]) -> Iterator[list[_Column]]:
    """Split a table too wide for the page into groups of columns, each with the first one repeated."""
    group = columns[:1]
    for column in columns[1:]:
        if len(group) > 1 and sum(member.least for member in (*group, column)) > BODY.width:
            yield group
            group = columns[:1]
        group.append(column)
    yield group


def _widths(columns: Sequence[_Column]) -> list[float]:
    """Share out the page's width. Room goes first to columns that need little, so only long text wraps."""
    widths = [column.least for column in columns]
    by_need = sorted(range(len(columns)), key=lambda index: columns[index].wanted - columns[index].least)
    for served, index in enumerate(by_need):
        share = (BODY.width - sum(widths)) / (len(columns) - served)
        widths[index] += min(share, columns[index].wanted - columns[index].least)
    stretch = BODY.width / sum(widths)
    return [width * stretch for width in widths]


class _Grid:
    def __init__(self, flow: Flow, columns: list[_Column], size: float) -> None:
        self.flow, self.canvas, self.columns = flow, flow.canvas, columns
        self.widths = _widths(columns)
        self.plain, self.bold, self.heading = Type(size), Type(size, bold=True), Type(size, NAVY, bold=True)

    def add(self, table: Table, continued: Words) -> None:
        header = self._wrapped([column.title for column in self.columns], self.heading)
        cells = zip(*(column.cells for column in self.columns), strict=True)
        styles = [self.bold if row in table.bold_rows else self.plain for row in range(MOST_ROWS)]
        rows = [(self._wrapped(texts, style), style) for texts, style in zip(cells, styles, strict=False)]
        heights = [self._height(header), *(self._height(row) for row, _ in rows)]
        note = 3 * NOTE.leading if str(table.note) else 0
        self.flow.caption(
            table.title, sum(heights) + note if sum(heights) < _UNBROKEN_HEIGHT else sum(heights[:4])
        )
        self._row(header, self.heading)
        for number, (row, style) in enumerate(rows, 1):
            if not self.flow.fits(self._height(row) + note * (number == len(rows))):
                self.flow.keep_together(BODY.height)
                self.flow.caption(continued, 0)
                self._row(header, self.heading)
            self._row(row, style)
        self.flow.y += GAP

    def _wrapped(self, texts: Sequence[str], style: Type) -> list[list[str]]:
        return [
            self.canvas.wrapped(text, style, width - 2 * PAD - column.indent, _MOST_LINES)
            for text, column, width in zip(texts, self.columns, self.widths, strict=True)
        ]

    def _height(self, row: list[list[str]]) -> float:
        return max(map(len, row)) * self.plain.leading + 2 * ROW_PAD

    def _row(self, row: list[list[str]], style: Type) -> None:
        height, canvas, is_header = self._height(row), self.canvas, style is self.heading

        def draw(top: float) -> None:
            if style is self.bold:
                canvas.fill(Box(BODY.x, top + 0.4, BODY.width, height - 0.4), WASH)
            x = BODY.x
            for lines, column, width in zip(row, self.columns, self.widths, strict=True):
                y = top + height - ROW_PAD - len(lines) * style.leading if is_header else top + ROW_PAD
                canvas.lines(
                    x + PAD + column.indent + column.align * (width - 2 * PAD), y, lines, style, column.align
                )
                x += width
            if is_header:
                canvas.rule(BODY.x, BODY.right, top + height, NAVY, 0.8)
            else:
                canvas.rule(BODY.x, BODY.right, top + height)

        self.flow.add(height, draw)
