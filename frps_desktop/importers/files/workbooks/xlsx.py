"""The xlsx and xlsm formats, transitional or strict."""

import math
import re
from functools import cache, partial
from xml.parsers import expat
from zipfile import ZipFile

from frps_desktop.base.language import Words
from frps_desktop.importers.files.sheets import Cell, Sheet, Span
from frps_desktop.importers.files.workbooks.cells import (
    NOT_CALCULATED,
    PLAIN,
    boolean_cell,
    error_cell,
    is_on,
)
from frps_desktop.importers.files.workbooks.markup import attributes, descendants
from frps_desktop.importers.files.workbooks.sheet import Contents, WorkbookSheet
from frps_desktop.importers.files.workbooks.xlsx_book import Book, unescaped


def xlsx_sheets(file: Words, archive: ZipFile) -> list[Sheet]:
    book = Book(archive)
    sheets: list[Sheet] = []
    for entry in map(attributes, descendants(book.root, "sheet")):
        kind, part = book.links.get(entry.get("id", ""), ("", ""))
        if kind == "worksheet":
            is_hidden = entry.get("state", "visible") != "visible"
            read = partial(_read_sheet, book, part)
            sheets.append(WorkbookSheet(file, unescaped(entry["name"]), read, book.dates, is_hidden))
    if not sheets:
        raise ValueError("no worksheet")
    return sheets


@cache
def _column(letters: str) -> int:
    """Return the index of the column named A, B, … AA, from 0."""
    letters = letters.replace("$", "").strip().upper()
    if not re.fullmatch("[A-Z]{1,3}", letters):
        raise ValueError(letters)
    return sum((ord(letter) - ord("A") + 1) * 26**power for power, letter in enumerate(reversed(letters))) - 1


def _place(reference: str) -> tuple[int, int]:
    letters = reference.rstrip("0123456789 ")
    return int(reference[len(letters) :]) - 1, _column(letters)


def _span(reference: str) -> Span:
    first, _, last = reference.partition(":")
    rows, columns = zip(_place(first), _place(last or first), strict=True)
    return Span(min(rows), min(columns), max(rows), max(columns))


def _is_hidden(row_or_column: dict[str, str], size: str) -> bool:
    return is_on(row_or_column.get("hidden")) or row_or_column.get(size) in ("0", "0.0")


def _read_sheet(book: Book, part: str) -> Contents:
    reader = _SheetReader(book)
    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler = reader.start
    parser.EndElementHandler = reader.end
    parser.CharacterDataHandler = reader.characters.append
    with book.archive.open(book.stored_name(part)) as file:
        parser.ParseFile(file)
    for span in reader.without_value:
        reader.contents.fill(span, NOT_CALCULATED)
    return reader.contents


class _SheetReader:
    """Follows a sheet's elements as they are parsed, since a tree of a million cells would be slow.

    A row or a cell that gives no reference follows the one before it.
    """

    def __init__(self, book: Book) -> None:
        self.contents = Contents()
        self.without_value: list[Span] = []
        self.characters: list[str] = []
        """The text since the last element started."""
        self._book = book
        self._formats = {str(style): each for style, each in enumerate(book.formats) if each != PLAIN}
        self._is_in_data = False
        self._is_phonetic = False
        self._is_row_hidden = False
        self._row = -1
        self._column = -1
        self._cell: dict[str, str] = {}
        self._formula: dict[str, str] | None = None
        self._stored: str | None = None

    def start(self, tag: str, given: dict[str, str]) -> None:
        self.characters.clear()
        match tag.rpartition(":")[2]:
            case "v":
                pass
            case "c":
                self._cell = given
                self._formula = None
                self._stored = None
                self._row, self._column = (
                    _place(given["r"]) if "r" in given else (self._row, self._column + 1)
                )
            case "row" if self._is_in_data:
                self._row = int(given.get("r", self._row + 2)) - 1
                self._column = -1
                self._is_row_hidden = _is_hidden(given, "ht")
            case "f":
                self._formula = given
            case "is":
                self._cell["t"] = "inlineStr"
                self._stored = ""
            case "rPh":
                self._is_phonetic = True
            case "sheetData":
                self._is_in_data = True
            case "col" if _is_hidden(given, "width"):
                self.contents.hidden_columns.append(range(int(given["min"]) - 1, int(given["max"])))
            case "mergeCell":
                self.contents.merged.append(_span(given["ref"]))

    def end(self, tag: str) -> None:
        match tag.rpartition(":")[2]:
            case "v" if self._stored is None:
                self._stored = "".join(self.characters)
            case "c" if self._is_in_data:
                self._end_cell()
            case "t" if not self._is_phonetic:
                self._stored = (self._stored or "") + "".join(self.characters)
            case "rPh":
                self._is_phonetic = False
            case "row" if self._is_in_data and self._is_row_hidden:
                self.contents.hidden_rows.append(range(self._row, self._row + 1))
            case "sheetData":
                self._is_in_data = False

    def _end_cell(self) -> None:
        kind = self._cell.get("t", "n")
        value = self._value(kind, self._stored or "", self._cell.get("s", "0"))
        self.contents.put(self._row, self._column, value)
        if self._formula is None:
            return
        span = Span(self._row, self._column, self._row, self._column)
        # The results of an array formula fill a range, whose other cells bear no formula.
        if self._formula.get("t") in ("array", "dataTable") and "ref" in self._formula:
            span = _span(self._formula["ref"])
        if self._stored is None or (value == "" and kind == "n"):
            self.without_value.append(span)
        elif self._book.may_hold_dummies and kind != "e":
            self.contents.doubt(span, value)

    def _value(self, kind: str, stored: str, style: str) -> Cell:
        if kind in ("str", "inlineStr"):
            return unescaped(stored)
        if kind == "e":
            return error_cell(stored)
        if not stored.strip():
            return ""
        if kind == "s":
            return self._book.strings[int(stored)]
        if kind == "b":
            return boolean_cell(is_on(stored))
        if kind == "d":
            return self._book.dates.iso_cell(stored)
        try:
            number = float(stored)
        except ValueError:
            return stored
        if not math.isfinite(number):
            return "#NUM!"
        shown_as = self._formats.get(style)
        return shown_as.cell(number, self._book.dates) if shown_as else number
