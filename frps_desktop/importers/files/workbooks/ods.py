"""The OpenDocument format."""

import math
import re
from collections.abc import Iterator
from datetime import date
from xml.etree.ElementTree import Element, iterparse
from zipfile import ZipFile

from frps_desktop.base.language import Words
from frps_desktop.importers.files.sheets import Cell, Sheet, Span
from frps_desktop.importers.files.workbooks.cells import (
    FROM_1899,
    NOT_CALCULATED,
    PLAIN,
    DateSystem,
    NumberFormat,
    boolean_cell,
    error_cell,
    is_on,
)
from frps_desktop.importers.files.workbooks.markup import attributes, children, local_name
from frps_desktop.importers.files.workbooks.sheet import Contents, WorkbookSheet

_SHOWN_ERROR = re.compile(r"#[A-Z]|Err ?:\d")
_MOST_SPACES = 100


def ods_sheets(file: Words, archive: ZipFile) -> list[Sheet]:
    book = _Book(file)
    for part in ("meta.xml", "styles.xml", "content.xml"):
        if part in archive.namelist():
            with archive.open(part) as content:
                for _, element in iterparse(content):
                    book.read(element)
    return book.sheets


class _Book:
    """Takes the elements of the document as they end. Styles and settings come before the sheets."""

    def __init__(self, file: Words) -> None:
        self.sheets: list[Sheet] = []
        self._file = file
        self._dates = FROM_1899
        self._is_from_a_script = True
        self._number_formats: dict[str, NumberFormat] = {}
        self._data_styles: dict[str, str] = {}
        self._hidden_styles: set[str] = set()
        self._start_sheet()

    def _start_sheet(self) -> None:
        self._contents = Contents()
        self._column_styles: list[tuple[range, str]] = []
        self._next_row = 0

    def read(self, element: Element) -> None:
        match local_name(element.tag):
            case "table-row":
                self._read_row(element)
                element.clear()
            case "table-column":
                self._read_column(attributes(element))
            case "table":
                self._end_sheet(attributes(element))
                element.clear()
            case "style":
                self._read_style(element)
            case "number-style":
                self._number_formats[attributes(element).get("name", "")] = _number_format(element)
            case "null-date":
                self._dates = DateSystem(
                    date.fromisoformat(attributes(element).get("date-value", "1899-12-30")[:10])
                )
            case "generator":
                self._is_from_a_script = "office" not in (element.text or "").lower()

    def _end_sheet(self, table: dict[str, str]) -> None:
        contents = self._contents
        is_hidden = table.get("style-name") in self._hidden_styles
        self.sheets.append(
            WorkbookSheet(self._file, table.get("name", ""), lambda: contents, self._dates, is_hidden)
        )
        self._start_sheet()

    def _read_style(self, element: Element) -> None:
        style = attributes(element)
        name = style.get("name", "")
        inherited = self._data_styles.get(style.get("parent-style-name", ""), "")
        self._data_styles[name] = style.get("data-style-name", inherited)
        if any(attributes(each).get("display") == "false" for each in children(element, "table-properties")):
            self._hidden_styles.add(name)

    def _read_column(self, column: dict[str, str]) -> None:
        start = self._column_styles[-1][0].stop if self._column_styles else 0
        columns = range(start, start + int(column.get("number-columns-repeated", 1)))
        self._column_styles.append((columns, column.get("default-cell-style-name", "")))
        if column.get("visibility", "visible") != "visible":
            self._contents.hidden_columns.append(columns)

    def _read_row(self, element: Element) -> None:
        row = attributes(element)
        rows = range(self._next_row, self._next_row + int(row.get("number-rows-repeated", 1)))
        self._next_row = rows.stop
        if row.get("visibility", "visible") != "visible":
            self._contents.hidden_rows.append(rows)
        left = 0
        for child in element:
            if local_name(child.tag) in ("table-cell", "covered-table-cell"):
                cell = attributes(child)
                width = int(cell.get("number-columns-repeated", 1))
                self._read_cell(child, cell, Span(rows.start, left, rows.stop - 1, left + width - 1))
                left += width

    def _read_cell(self, element: Element, cell: dict[str, str], span: Span) -> None:
        value = self._value(element, cell, span.left)
        if value != "":
            self._contents.fill(span, value)
        if "formula" in cell and self._is_from_a_script and value != NOT_CALCULATED:
            self._contents.doubt(span, value)
        bottom = span.top + int(cell.get("number-rows-spanned", 1)) - 1
        right = span.left + int(cell.get("number-columns-spanned", 1)) - 1
        if bottom > span.top or right > span.left:
            self._contents.merged.append(Span(span.top, span.left, bottom, right))

    def _value(self, element: Element, cell: dict[str, str], column: int) -> Cell:
        # LibreOffice gives the type twice, and only its own namespace knows errors.
        kinds = {value for name, value in element.items() if local_name(name) == "value-type"}
        paragraphs = ["".join(_pieces(child)) for child in element if local_name(child.tag) == "p"]
        shown = "\n".join(paragraphs)
        if "error" in kinds or ("formula" in cell and _SHOWN_ERROR.match(shown)):
            return error_cell(shown)
        if kinds & {"float", "currency", "percentage"} and cell.get("value"):
            number = float(cell["value"])
            shown_as = (
                NumberFormat(is_percentage=True) if "percentage" in kinds else self._format(cell, column)
            )
            return shown_as.cell(number, self._dates) if math.isfinite(number) else "#NUM!"
        if "date-value" in cell:
            return self._dates.iso_cell(cell["date-value"])
        if "boolean-value" in cell:
            return boolean_cell(is_on(cell["boolean-value"]))
        if "formula" in cell and not paragraphs and "string-value" not in cell:
            return NOT_CALCULATED
        return cell.get("string-value") or shown

    def _format(self, cell: dict[str, str], column: int) -> NumberFormat:
        of_column = (name for columns, name in self._column_styles if column in columns)
        style = cell.get("style-name") or next(of_column, "")
        return self._number_formats.get(self._data_styles.get(style, ""), PLAIN)


def _number_format(style: Element) -> NumberFormat:
    if any("%" in (text.text or "") for text in children(style, "text")):
        return NumberFormat(appends_percent_sign=True)
    number = attributes(style[0]) if len(style) == 1 else {}
    digits = int(number.get("min-integer-digits", 0))
    is_padded = digits > 1 and number.get("decimal-places", "0") == "0" and not is_on(number.get("grouping"))
    return NumberFormat(digits=digits) if is_padded else PLAIN


def _pieces(element: Element) -> Iterator[str]:
    """Yield the text of a paragraph, in which spaces, tabs and line breaks are elements."""
    yield element.text or ""
    for child in element:
        match local_name(child.tag):
            case "s":
                yield " " * min(int(attributes(child).get("c", 1)), _MOST_SPACES)
            case "tab":
                yield "\t"
            case "line-break":
                yield "\n"
            case "annotation":
                pass
            case _:
                yield from _pieces(child)
        yield child.tail or ""
