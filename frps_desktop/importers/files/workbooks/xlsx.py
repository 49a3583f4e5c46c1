"""The xlsx and xlsm formats, transitional or strict."""

import math
import posixpath
import re
from functools import cache, cached_property, partial
from xml.etree.ElementTree import Element, fromstring, iterparse
from zipfile import ZipFile

from frps_desktop.i18n import Words
from frps_desktop.importers.files.sheets import Cell, Sheet, Span
from frps_desktop.importers.files.workbooks.cells import (
    FROM_1899,
    FROM_1900,
    FROM_1904,
    NOT_CALCULATED,
    PLAIN,
    DateSystem,
    NumberFormat,
    boolean_cell,
    built_in_format,
    error_cell,
    is_on,
    number_format,
)
from frps_desktop.importers.files.workbooks.markup import attributes, children, descendants, local_name
from frps_desktop.importers.files.workbooks.sheet import Contents, WorkbookSheet

_LARGEST_INDEX = 1 << 26
_ESCAPE = re.compile(r"_x([0-9A-Ca-cEFef][0-9A-Fa-f]{3})_")
_OUR_AUTHOR = "FRPS Desktop"


def xlsx_sheets(file: Words, archive: ZipFile) -> list[Sheet]:
    book = _Book(archive)
    sheets: list[Sheet] = []
    for entry in map(attributes, descendants(book.root, "sheet")):
        kind, part = book.links.get(entry.get("id", ""), ("", ""))
        if kind == "worksheet":
            is_hidden = entry.get("state", "visible") != "visible"
            read = partial(_read_sheet, book, part)
            sheets.append(WorkbookSheet(file, _unescaped(entry["name"]), read, book.dates, is_hidden))
    if not sheets:
        raise ValueError("no worksheet")
    return sheets


class _Book:
    """The parts that all the sheets share. They are found by their relationships, not by their names."""

    def __init__(self, archive: ZipFile) -> None:
        self.archive = archive
        self._names = {name.replace("\\", "/").lstrip("/").lower(): name for name in archive.namelist()}
        self._package = dict(self._links_of("").values())
        workbook = self._package.get("officeDocument", "xl/workbook.xml")
        self.root = self._parse(workbook)
        self.links = self._links_of(workbook)
        self._parts = dict(self.links.values())

    def stored_name(self, part: str) -> str:
        return self._names.get(part.lower()) or self._names[part.lower().replace("%20", " ")]

    def _parse(self, part: str) -> Element:
        """Return a small part, or an empty element if the workbook has none."""
        if part.lower() not in self._names:
            return Element("absent")
        with self.archive.open(self.stored_name(part)) as file:
            return fromstring(file.read(_LARGEST_INDEX))

    def _links_of(self, part: str) -> dict[str, tuple[str, str]]:
        """Return the kind and the path of each part that `part` refers to, by identifier."""
        folder, name = posixpath.split(part)
        links = {}
        for link in self._parse(posixpath.join(folder, "_rels", f"{name}.rels")):
            target = posixpath.join("/", folder, link.get("Target", "").replace("\\", "/"))
            kind = link.get("Type", "").rpartition("/")[2]
            links[link.get("Id", "")] = (kind, posixpath.normpath(target).lstrip("/"))
        return links

    def _setting(self, element: str, name: str) -> str | None:
        return next((each.get(name) for each in children(self.root, element)), None)

    @cached_property
    def dates(self) -> DateSystem:
        if is_on(self._setting("workbookPr", "date1904")):
            return FROM_1904
        is_like_excel = is_on(self._setting("workbookPr", "dateCompatibility") or "true")
        is_from_libreoffice = self._setting("fileVersion", "appName") == "Calc"
        return FROM_1900 if is_like_excel and not is_from_libreoffice else FROM_1899

    @cached_property
    def may_hold_dummies(self) -> bool:
        """Scripts ask for a calculation on loading. So do our exports, but they store every result."""
        if not is_on(self._setting("calcPr", "fullCalcOnLoad")):
            return False
        properties = self._parse(self._package.get("core-properties", "docProps/core.xml"))
        return properties.findtext("{*}creator") != _OUR_AUTHOR

    @cached_property
    def formats(self) -> list[NumberFormat]:
        """The number format of each cell style."""
        styles = self._parse(self._parts.get("styles", "xl/styles.xml"))
        custom = {
            int(each.attrib["numFmtId"]): number_format(each.get("formatCode", ""))
            for each in styles.iterfind("{*}numFmts/{*}numFmt")
        }
        identifiers = [int(style.get("numFmtId", 0)) for style in styles.iterfind("{*}cellXfs/{*}xf")]
        return [custom.get(identifier, built_in_format(identifier)) for identifier in identifiers]

    @cached_property
    def strings(self) -> list[str]:
        strings = []
        with self.archive.open(
            self.stored_name(self._parts.get("sharedStrings", "xl/sharedStrings.xml"))
        ) as file:
            for _, element in iterparse(file):
                if local_name(element.tag) == "si":
                    strings.append(_rich_text(element))
                    element.clear()
        return strings


def _unescaped(text: str) -> str:
    return _ESCAPE.sub(lambda code: chr(int(code[1], 16)), text) if "_x" in text else text


def _rich_text(string: Element) -> str:
    """Return a string's text and that of its runs, without their phonetic guides."""
    pieces = []
    for child in string:
        name = local_name(child.tag)
        if name == "t":
            pieces.append(child.text or "")
        elif name == "r":
            pieces.append(child.findtext("{*}t", ""))
    return _unescaped("".join(pieces))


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


def _is_hidden(row_or_column: Element, size: str) -> bool:
    return is_on(row_or_column.get("hidden")) or row_or_column.get(size) in ("0", "0.0")


def _read_sheet(book: _Book, part: str) -> Contents:
    reader = _SheetReader(book)
    contents = reader.contents
    with book.archive.open(book.stored_name(part)) as file:
        for _, element in iterparse(file):
            name = local_name(element.tag)
            # The anchor of a button has "row" and "col" elements too, which hold a number.
            if name == "row" and not (element.text or "").strip():
                reader.read_row(element)
                element.clear()
            elif name == "col" and _is_hidden(element, "width"):
                contents.hidden_columns.append(
                    range(int(element.attrib["min"]) - 1, int(element.attrib["max"]))
                )
            elif name == "mergeCell":
                contents.merged.append(_span(element.attrib["ref"]))
    for span in reader.without_value:
        contents.fill(span, NOT_CALCULATED)
    return contents


class _SheetReader:
    """Reads rows in turn. A row or a cell that gives no reference follows the one before it."""

    def __init__(self, book: _Book) -> None:
        self._book = book
        self._formats = {str(style): each for style, each in enumerate(book.formats) if each != PLAIN}
        self._row = -1
        self.contents = Contents()
        self.without_value: list[Span] = []

    def read_row(self, row: Element) -> None:
        self._row = int(row.get("r", self._row + 2)) - 1
        column = -1
        for cell in row:
            if local_name(cell.tag) != "c":
                continue
            if reference := cell.get("r"):
                self._row, column = _place(reference)
            else:
                column += 1
            self._read_cell(cell, column)
        if _is_hidden(row, "ht"):
            self.contents.hidden_rows.append(range(self._row, self._row + 1))

    def _read_cell(self, cell: Element, column: int) -> None:
        kind = cell.get("t", "n")
        stored: str | None = None
        formula: Element | None = None
        for child in cell:
            name = local_name(child.tag)
            if name == "v" and stored is None:
                stored = child.text or ""
            elif name == "is":
                kind = "inlineStr"
                stored = _rich_text(child)
            elif name == "f":
                formula = child
        value = self._value(kind, stored or "", cell.get("s", "0"))
        self.contents.put(self._row, column, value)
        if formula is None:
            return
        # The results of an array formula fill a range, whose other cells bear no formula.
        is_array = formula.get("t") in ("array", "dataTable") and "ref" in formula.attrib
        span = _span(formula.attrib["ref"]) if is_array else Span(self._row, column, self._row, column)
        if stored is None or (value == "" and kind == "n"):
            self.without_value.append(span)
        elif self._book.may_hold_dummies and kind != "e":
            self.contents.doubt(span, value)

    def _value(self, kind: str, stored: str, style: str) -> Cell:
        if kind == "inlineStr":
            return stored
        if kind == "str":
            return _unescaped(stored)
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
