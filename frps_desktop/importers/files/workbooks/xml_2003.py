"""The XML Spreadsheet 2003 format, which back offices often write under the name of an xls file."""

import math
from functools import partial
from xml.etree.ElementTree import Element

from frps_desktop.base.language import Words
from frps_desktop.importers.files.sheets import Cell, Sheet, Span
from frps_desktop.importers.files.workbooks.cells import (
    FROM_1900,
    FROM_1904,
    NOT_CALCULATED,
    PLAIN,
    NumberFormat,
    boolean_cell,
    error_cell,
    is_on,
    number_format,
)
from frps_desktop.importers.files.workbooks.markup import attributes, children, descendants
from frps_desktop.importers.files.workbooks.sheet import Contents, WorkbookSheet

_NAMED_FORMATS = {
    "Percent": "0%",
    **dict.fromkeys(("General Date", "Long Date", "Medium Date", "Short Date"), "dd/mm/yyyy"),
    **dict.fromkeys(("General Number", "Fixed", "Currency", "Euro Currency", "Scientific", "Yes/No"), ""),
}


def xml_2003_sheets(file: Words, root: Element) -> list[Sheet]:
    book = _Book(root)
    return [
        WorkbookSheet(
            file,
            attributes(sheet).get("Name", ""),
            partial(book.read_sheet, sheet),
            book.dates,
            is_hidden="Hidden" in sheet.findtext("{*}WorksheetOptions/{*}Visible", ""),
        )
        for sheet in children(root, "Worksheet")
    ]


def _extent(element: dict[str, str], after: int, span: str) -> range:
    """Return the rows or the columns of an element, which follows the one before unless it has an index."""
    start = int(element.get("Index", after + 1)) - 1
    return range(start, start + 1 + int(element.get(span, 0)))


class _Book:
    def __init__(self, root: Element) -> None:
        self.dates = FROM_1900 if root.find("{*}ExcelWorkbook/{*}Date1904") is None else FROM_1904
        self._may_hold_dummies = root.find("{*}ExcelWorkbook/{*}Uncalced") is not None
        self._formats: dict[str | None, NumberFormat] = {}
        for element in descendants(root, "Style"):
            style = attributes(element)
            shown_as = self._formats.get(style.get("Parent", ""), PLAIN)
            for each in children(element, "NumberFormat"):
                code = attributes(each).get("Format", "")
                shown_as = number_format(_NAMED_FORMATS.get(code, code))
            self._formats[style.get("ID", "")] = shown_as

    def read_sheet(self, sheet: Element) -> Contents:
        contents = Contents()
        column_styles = []
        columns = range(0)
        for column in map(attributes, descendants(sheet, "Column")):
            columns = _extent(column, columns.stop, "Span")
            column_styles.append((columns, column.get("StyleID")))
            if is_on(column.get("Hidden")):
                contents.hidden_columns.append(columns)
        rows = range(0)
        for element in sheet.iterfind("{*}Table/{*}Row"):
            row = attributes(element)
            rows = _extent(row, rows.stop, "Span")
            if is_on(row.get("Hidden")):
                contents.hidden_rows.append(rows)
            columns = range(0)
            for child in children(element, "Cell"):
                cell = attributes(child)
                columns = _extent(cell, columns.stop, "MergeAcross")
                span = Span(
                    rows.start, columns.start, rows.start + int(cell.get("MergeDown", 0)), columns[-1]
                )
                of_column = (name for styled, name in column_styles if span.left in styled)
                style = cell.get("StyleID") or row.get("StyleID") or next(of_column, None)
                self._put(contents, span, child, self._formats.get(style, PLAIN))
        return contents

    def _put(self, contents: Contents, span: Span, cell: Element, shown_as: NumberFormat) -> None:
        data = cell.find("{*}Data")
        value = "" if data is None else self._value(data, shown_as)
        if "Formula" in attributes(cell):
            if data is None or (value == "" and attributes(data).get("Type") != "String"):
                value = NOT_CALCULATED
            elif self._may_hold_dummies:
                contents.doubt(span, value)
        contents.put(span.top, span.left, value)
        if span.bottom > span.top or span.right > span.left:
            contents.merged.append(span)

    def _value(self, data: Element, shown_as: NumberFormat) -> Cell:
        text = "".join(data.itertext())
        match attributes(data).get("Type"):
            case "Number" if text.strip():
                try:
                    number = float(text)
                except ValueError:
                    return text
                return shown_as.cell(number, self.dates) if math.isfinite(number) else "#NUM!"
            case "DateTime":
                return self.dates.iso_cell(text)
            case "Boolean":
                return boolean_cell(is_on(text))
            case "Error":
                return error_cell(text)
        return text
