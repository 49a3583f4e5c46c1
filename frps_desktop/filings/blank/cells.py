"""Writes values into a sheet's cells, and keeps their look."""

import re
from collections.abc import Iterator, Mapping
from copy import deepcopy
from xml.etree.ElementTree import Element

from openpyxl.formula.translate import Translator
from openpyxl.utils import coordinate_to_tuple, range_boundaries

from frps_desktop.base.errors import InputError
from frps_desktop.base.language import Text
from frps_desktop.filings.blank.package import add, child, children, descendants, remove
from frps_desktop.filings.blank.workbook import XmlSheet, XmlWorkbook
from frps_desktop.filings.grid import Place, address_of

_FIRST_CUSTOM_FORMAT = 164
_NO_NUMBER_FORMAT = {"0": "General", "49": "@"}
# Excel writes as _x0007_ what XML cannot hold, and so must escape a text that looks like that.
_TO_ESCAPE = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")


def place_of(address: str) -> Place:
    row, column = coordinate_to_tuple(address)
    return row - 1, column - 1


def corners_of(area: str) -> tuple[Place, Place]:
    """Return the first and last cells of an area such as A1:B5, or of whole rows or columns."""
    left, top, right, bottom = range_boundaries(area)
    return ((top or 1) - 1, (left or 1) - 1), ((bottom or 2**20) - 1, (right or 2**14) - 1)


def is_within(place: Place, corners: tuple[Place, Place]) -> bool:
    first, last = corners
    return first[0] <= place[0] <= last[0] and first[1] <= place[1] <= last[1]


class NumberFormats:
    """Adds to the workbook's styles, each variant once."""

    def __init__(self, workbook: XmlWorkbook) -> None:
        self._styles = [
            workbook.package.xml(part) for part in workbook.package.linked(workbook.part, "styles")
        ]
        self._variants: dict[tuple[int, str], int] = {}

    def style_for(self, style: int, code: str) -> int:
        """Return `style` if it already formats numbers, or else the same style with this format."""
        if (style, code) not in self._variants:
            self._variants[style, code] = self._variant(style, code) if self._styles else style
        return self._variants[style, code]

    def _variant(self, style: int, code: str) -> int:
        root = self._styles[0]
        styles, formats = child(root, "cellXfs"), child(root, "numFmts")
        if styles is None or style >= len(styles):
            return style
        custom = {entry.attrib["numFmtId"]: entry.get("formatCode") for entry in children(formats, "numFmt")}
        if (_NO_NUMBER_FORMAT | custom).get(styles[style].get("numFmtId", "0")) not in ("General", "@"):
            return style
        if formats is None:
            formats = add(root, "numFmts", 0)
        # Conditional formats number their own formats in the same series.
        used = [int(entry.attrib["numFmtId"]) for entry in descendants(root, "numFmt")]
        number = next((number for number, known in custom.items() if known == code), None)
        if number is None:
            number = str(max([_FIRST_CUSTOM_FORMAT - 1, *used]) + 1)
            add(formats, "numFmt", numFmtId=number, formatCode=code)
        styles.append(deepcopy(styles[style]))
        styles[-1].attrib.update(numFmtId=number, applyNumberFormat="1")
        for listing in (styles, formats):
            listing.set("count", str(len(listing)))
        return len(styles) - 1


class SheetCells:
    def __init__(self, workbook: XmlWorkbook, sheet: XmlSheet) -> None:
        self._name = sheet.name
        self._root = workbook.package.xml(sheet.part)
        self._tables = workbook.tables([sheet])
        self._data = child(self._root, "sheetData")
        self._rows: dict[int, Element] = {}
        self._cells: dict[Place, Element] = {}
        # A row or a cell with no address follows the one before. It needs one before we insert any.
        row_number = 0
        for row in children(self._data, "row"):
            row_number = int(row.attrib.setdefault("r", str(row_number + 1)))
            self._rows[row_number - 1] = row
            place = (row_number - 1, -1)
            for cell in children(row, "c"):
                place = place_of(cell.attrib.setdefault("r", address_of((place[0], place[1] + 1))))
                self._cells[place] = cell

    def _formulas(self) -> Iterator[tuple[Place, Element]]:
        return ((place, formula) for place, cell in self._cells.items() for formula in children(cell, "f"))

    def _arrays(self) -> Iterator[tuple[str, tuple[Place, Place]]]:
        for _, formula in self._formulas():
            if formula.get("t") in ("array", "dataTable") and (area := formula.get("ref")):
                yield area, corners_of(area)

    def forget_results(self) -> None:
        """Remove each formula's last result, so that no program shows a figure from before the filling."""
        arrays = [corners for _, corners in self._arrays() if corners[0] != corners[1]]
        for place, cell in self._cells.items():
            if children(cell, "f") or any(is_within(place, corners) for corners in arrays):
                remove(cell, "v", "is")
                cell.attrib.pop("t", None)
                cell.attrib.pop("vm", None)

    def check_writable(self, places: Mapping[Place, object]) -> None:
        """Excel takes a file for damaged if part of an array formula, or a table's header, has changed."""
        for area, (first, last) in self._arrays():
            size = (last[0] - first[0] + 1) * (last[1] - first[1] + 1)
            if 0 < sum(is_within(place, (first, last)) for place in places) < size:
                text = Text(
                    "The array formula in {cells} covers cells of the template and others. "
                    "Remove it from the blank.",
                    cells=f"{self._name}!{area}",
                )
                raise InputError(text)
        for table in self._tables:
            first, last = corners_of(table.attrib["ref"])
            header = (first, (first[0], last[1]))
            if table.get("headerRowCount") != "0" and any(is_within(place, header) for place in places):
                text = Text(
                    "The header of table “{table}”, on sheet “{sheet}”, covers a cell of the template. "
                    "Convert the table to a range in the blank.",
                    table=table.attrib["displayName"],
                    sheet=self._name,
                )
                raise InputError(text)

    def write(
        self, values: Mapping[Place, object], codes: Mapping[Place, str], formats: NumberFormats
    ) -> None:
        """Set each cell, or empty it for None. One that has no number format takes that of `codes`."""
        self._spell_out_shared_formulas(values)
        for place, value in values.items():
            if value is None and place not in self._cells and place not in codes:
                continue
            cell = self._cell(place)
            _set_value(cell, value)
            if place in codes:
                cell.set("s", str(formats.style_for(int(cell.get("s", "0")), codes[place])))
        for dimension in children(self._root, "dimension"):
            rows, columns = zip(*self._cells, strict=True)
            first, last = (min(rows), min(columns)), (max(rows), max(columns))
            dimension.set("ref", f"{address_of(first)}:{address_of(last)}")

    def _spell_out_shared_formulas(self, values: Mapping[Place, object]) -> None:
        """Excel stores a filled-down formula in its first cell alone, which we may be about to replace."""
        shared = [(place, formula) for place, formula in self._formulas() if formula.get("t") == "shared"]
        replaced = {
            formula.get("si"): Translator(f"={formula.text}", address_of(place))
            for place, formula in shared
            if formula.text and place in values
        }
        for place, formula in shared:
            if origin := replaced.get(formula.get("si")):
                formula.text = origin.translate_formula(address_of(place))[1:]
                formula.attrib.clear()

    def _cell(self, place: Place) -> Element:
        assert self._data is not None
        if place[0] not in self._rows:
            position = sum(row < place[0] for row in self._rows)
            self._rows[place[0]] = add(self._data, "row", position, r=str(place[0] + 1))
        if place not in self._cells:
            row = self._rows[place[0]]
            row.attrib.pop("spans", None)
            position = sum(place_of(cell.attrib["r"]) < place for cell in children(row, "c"))
            self._cells[place] = add(row, "c", position, r=address_of(place), s=self._style_around(place))
        return self._cells[place]

    def _style_around(self, place: Place) -> str:
        """Return the style that a cell shows until it exists: its row's, or else its column's."""
        row = self._rows[place[0]]
        if row.get("customFormat") in ("1", "true"):
            return row.get("s", "0")
        for column in children(child(self._root, "cols"), "col"):
            if int(column.attrib["min"]) <= place[1] + 1 <= int(column.attrib["max"]):
                return column.get("style", "0")
        return "0"


def _set_value(cell: Element, value: object) -> None:
    remove(cell, "f", "v", "is")
    for attribute in ("t", "cm", "vm"):
        cell.attrib.pop(attribute, None)
    if isinstance(value, str):
        cell.set("t", "inlineStr")
        text = add(add(cell, "is", 0), "t", **{"xml:space": "preserve"})
        text.text = _TO_ESCAPE.sub(lambda character: f"_x{ord(character[0]):04X}_", value)
    elif value is not None:
        add(cell, "v", 0).text = str(value)
