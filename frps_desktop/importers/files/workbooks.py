"""The sheets of xlsx, xls and ods workbooks."""

import io
from collections.abc import Callable, Generator, Iterator
from contextlib import contextmanager
from datetime import date
from functools import cached_property, partial
from typing import Any
from zipfile import ZipFile

from frps_desktop.errors import InputError
from frps_desktop.i18n import Text, Words
from frps_desktop.importers.files.sheets import LARGEST_FILE, Cell, Row, Sheet, too_large
from frps_desktop.importers.files.workbook_scan import Scan, scan_ods, scan_xlsx, xlsx_parts


@contextmanager
def _as_bad_input(file: Words) -> Iterator[None]:
    """A damaged workbook makes the libraries raise anything, down to a Rust panic."""
    try:
        yield
    except (InputError, KeyboardInterrupt, SystemExit, GeneratorExit):
        raise
    except BaseException as error:
        text = Text(
            "{file} is damaged, protected by a password, or not a workbook. Save it again as xlsx or CSV.",
            file=file,
        )
        raise InputError(text) from error


def _too_spread_out(place: Words) -> InputError:
    return InputError(
        Text("{place} spans too many cells. Delete what lies far from the table, or use CSV.", place=place)
    )


def _cell(value: object) -> Cell:
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, int):
        return float(value)
    return value.isoformat()[:10] if isinstance(value, date) else str(value)


class _ZippedSheet(Sheet):
    def __init__(self, file: Words, name: str, book: Any, scan: Callable[[], Scan]) -> None:
        super().__init__(file)
        self.name, self._book, self._scan = name, book, scan

    @cached_property
    def _loaded(self) -> tuple[Any, Scan]:
        with _as_bad_input(self.file):
            scan = self._scan()
            if scan.is_too_large:
                raise _too_spread_out(self.place)
            return self._book.get_sheet_by_name(self.name), scan

    @property
    def height(self) -> int:
        end = self._loaded[0].end
        return end[0] + 1 if end else 0

    def rows(self) -> Generator[Row]:
        cells, scan = self._loaded
        if cells.start is None:
            return
        margin: Row = [""] * cells.start[1]
        with _as_bad_input(self.file):
            for index, values in enumerate(cells.iter_rows()):
                row = margin + [each if type(each) in (str, float) else _cell(each) for each in values]
                for column, error in scan.errors.get(index, {}).items():
                    row += [""] * (column + 1 - len(row))
                    row[column] = error
                yield row


def zipped_sheets(file: Words, content: bytes) -> list[Sheet]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    with _as_bad_input(file):
        scans = _scans(file, ZipFile(io.BytesIO(content)))
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        sheets: list[Sheet] = []
        for each in book.sheets_metadata:
            if each.typ == SheetTypeEnum.WorkSheet:
                sheets.append(_ZippedSheet(file, each.name, book, scans[each.name]))
                sheets[-1].is_hidden = each.visible != SheetVisibleEnum.Visible
        return sheets


def _scans(file: Words, archive: ZipFile) -> dict[str, Callable[[], Scan]]:
    if sum(part.file_size for part in archive.infolist()) > LARGEST_FILE:
        raise too_large(file)
    # A part that understates its size fails its checksum.
    if archive.testzip():
        raise ValueError("bad checksum")
    if "content.xml" not in archive.namelist():
        return {name: partial(scan_xlsx, archive, part) for name, part in xlsx_parts(archive).items()}
    scans = scan_ods(archive)
    if any(scan.is_too_large for scan in scans.values()):
        raise _too_spread_out(file)
    return {name: partial(scans.__getitem__, name) for name in scans}


class _XlsSheet(Sheet):
    """Read by xlrd, which keeps error cells."""

    def __init__(self, file: Words, cells: Any) -> None:
        super().__init__(file)
        self.name, self.is_hidden, self._cells = cells.name, bool(cells.visibility), cells

    @property
    def height(self) -> int:
        return self._cells.nrows

    def rows(self) -> Generator[Row]:
        with _as_bad_input(self.file):
            for index in range(self.height):
                yield list(map(self._cell, self._cells.row_types(index), self._cells.row_values(index)))

    def _cell(self, kind: int, value: Any) -> Cell:
        import xlrd

        if kind == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code.get(value, "#N/A")
        if kind == xlrd.XL_CELL_DATE and 1 <= value < 2_958_466:
            return _cell(xlrd.xldate_as_datetime(value, self._cells.book.datemode))
        if kind == xlrd.XL_CELL_BOOLEAN:
            return _cell(bool(value))
        return value if isinstance(value, str) else float(value)


def xls_sheets(file: Words, content: bytes) -> list[Sheet]:
    import xlrd

    with _as_bad_input(file):
        book = xlrd.open_workbook(file_contents=content, logfile=io.StringIO(), ragged_rows=True)
        return [_XlsSheet(file, cells) for cells in book.sheets()]
