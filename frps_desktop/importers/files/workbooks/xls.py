"""The binary format of Excel 97 to 2003, read by xlrd."""

import io
import struct
from collections.abc import Iterator
from functools import partial
from typing import Any

from frps_desktop.base.language import Words
from frps_desktop.importers.files.sheets import Cell, Sheet, Span
from frps_desktop.importers.files.workbooks.cells import (
    FROM_1900,
    FROM_1904,
    PLAIN,
    DateSystem,
    NumberFormat,
    boolean_cell,
    built_in_format,
    number_format,
)
from frps_desktop.importers.files.workbooks.sheet import Contents, WorkbookSheet

_FORMULA_RECORD = 0x0006
_END_RECORD = 0x000A
_UNCALCULATED_RECORD = 0x005E
_XLWT_MARK = b"\x5c\x00\x70\x00None    "
"""The record of the last user's name, as xlwt alone writes it."""


def xls_sheets(file: Words, content: bytes) -> list[Sheet]:
    import xlrd

    # Loading on demand keeps the file's records, in which `_formulas_in_doubt` looks.
    book = xlrd.open_workbook(
        file_contents=content, logfile=io.StringIO(), ragged_rows=True, formatting_info=True, on_demand=True
    )
    dates = FROM_1904 if book.datemode else FROM_1900
    return [
        WorkbookSheet(file, sheet.name, partial(_read_sheet, sheet, dates), dates, bool(sheet.visibility))
        for sheet in book.sheets()
    ]


def _read_sheet(sheet: Any, dates: DateSystem) -> Contents:
    formats = {index: _format(sheet.book, style.format_key) for index, style in enumerate(sheet.book.xf_list)}
    contents = Contents()
    for row in range(sheet.nrows):
        for column, cell in enumerate(sheet.row(row)):
            contents.put(row, column, _cell(cell, formats.get(cell.xf_index, PLAIN), dates))
    contents.merged = [
        Span(top, left, bottom - 1, right - 1) for top, bottom, left, right in sheet.merged_cells
    ]
    contents.hidden_rows = [range(at, at + 1) for at, row in sheet.rowinfo_map.items() if row.hidden]
    contents.hidden_columns = [range(at, at + 1) for at, column in sheet.colinfo_map.items() if column.hidden]
    for row, column in _formulas_in_doubt(sheet):
        contents.doubt(Span(row, column, row, column), contents.get(row, column))
    return contents


def _format(book: Any, identifier: int) -> NumberFormat:
    code = book.format_map[identifier].format_str if identifier in book.format_map else None
    return number_format(code) if code else built_in_format(identifier)


def _cell(cell: Any, shown_as: NumberFormat, dates: DateSystem) -> Cell:
    import xlrd

    if cell.ctype == xlrd.XL_CELL_ERROR:
        return xlrd.error_text_from_code.get(cell.value, "#N/A")
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return boolean_cell(bool(cell.value))
    return cell.value if isinstance(cell.value, str) else shown_as.cell(float(cell.value), dates)


def _formulas_in_doubt(sheet: Any) -> Iterator[tuple[int, int]]:
    """Yield the place of each formula of a sheet that was saved without being calculated.

    Such a sheet says so in a record, unless it comes from the library xlwt, which never calculates.
    xlrd gives a formula's stored result as any other value, so the records are walked here.
    """
    book = sheet.book
    is_in_doubt = _XLWT_MARK in book.mem[book.base : book.base + 512]
    position = book._sh_abs_posn[sheet.number] if book.biff_version >= 50 else len(book.mem)
    while position + 8 <= len(book.mem):
        record, length, row, column = struct.unpack_from("<4H", book.mem, position)
        if record == _END_RECORD:
            return
        is_in_doubt |= record == _UNCALCULATED_RECORD
        if record == _FORMULA_RECORD and is_in_doubt:
            yield row, column
        position += 4 + length
