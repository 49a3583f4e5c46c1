"""Opens a blank workbook, and reads its cells and its drop-down lists."""

import re
import warnings
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from io import BytesIO
from pathlib import Path
from typing import Any

import openpyxl
from openpyxl.cell.read_only import ReadOnlyCell

from frps_desktop.base.errors import InputError
from frps_desktop.base.files import unreadable
from frps_desktop.base.language import Text
from frps_desktop.filings.blank.cells import corners_of, is_within
from frps_desktop.filings.blank.package import Package, child, descendants
from frps_desktop.filings.blank.references import sheet_in
from frps_desktop.filings.blank.workbook import XmlSheet, XmlWorkbook
from frps_desktop.filings.grid import Grid, Place, Spot

LARGEST_UNZIPPED = 50_000_000
"""A blank template is far smaller, and is held in memory once for each canton."""
_AREA = re.compile(r"\$?[A-Z]{1,3}\$?\d+(:\$?[A-Z]{1,3}\$?\d+)?|\$?[A-Z]{1,3}:\$?[A-Z]{1,3}")
_TABLE_COLUMN = re.compile(r'(?:INDIRECT\(")?([\w.]+)\[([^\[\]]+)\](?:"\))?')


@dataclass(frozen=True)
class Blank:
    """`grids` are the sheets as they were read, by name, and `workbook` is what gets edited."""

    workbook: XmlWorkbook
    grids: dict[str, Grid]

    def choices_at(self, spot: Spot) -> Iterator[object]:
        """Yield the choices of the cell's drop-down list, wherever they are kept."""
        sheet = self.workbook.sheet(spot.grid.name)
        for validation in descendants(self.workbook.package.xml(sheet.part), "dataValidation"):
            # A list fed from another sheet is an extension, which has elements in place of attributes.
            extended = child(validation, "sqref")
            areas = validation.get("sqref", "") if extended is None else extended.text or ""
            source = child(validation, "formula1")
            is_here = any(is_within(spot.place, corners_of(area)) for area in areas.split())
            if validation.get("type") == "list" and is_here and source is not None:
                yield from self._values_of("".join(source.itertext()).strip().lstrip("="), sheet)

    def _values_of(self, source: str, sheet: XmlSheet) -> list[object]:
        if source.startswith('"'):
            return [choice.strip() for choice in source.strip('"').split(",")]
        names = [name for name in self.workbook.names if name.name.casefold() == source.casefold()]
        for scope in (None, sheet):
            source = next((name.formula.text for name in names if name.sheet is scope), source)
        if column := _TABLE_COLUMN.fullmatch(source):
            return self._column_of_table(column[1], column[2])
        grid = self.grids.get(sheet_in(source) or sheet.name)
        area = source.rpartition("!")[2]
        if grid is None or not _AREA.fullmatch(area):
            return []
        corners = corners_of(area)
        return [value for place, value in grid.values.items() if is_within(place, corners)]

    def _column_of_table(self, name: str, column: str) -> list[object]:
        for sheet in self.workbook.sheets:
            for table in self.workbook.tables([sheet]):
                headers = [header.get("name") for header in descendants(table, "tableColumn")]
                if table.get("displayName") == name and column in headers:
                    (top, left), (bottom, _) = corners_of(table.attrib["ref"])
                    values = self.grids[sheet.name].values
                    return [values.get((row, left + headers.index(column))) for row in range(top, bottom + 1)]
        return []


def open_blank(path: Path) -> Blank:
    try:
        with path.open("rb") as file:
            content = BytesIO(file.read(LARGEST_UNZIPPED + 1))
    except OSError as error:
        raise unreadable(path, error) from error
    too_large = InputError(Text("{file} is too large for a blank template: over 50 MB.", file=path.name))
    if len(content.getbuffer()) > LARGEST_UNZIPPED:
        raise too_large
    try:
        archive = zipfile.ZipFile(content)
        if sum(entry.file_size for entry in archive.infolist()) > LARGEST_UNZIPPED:
            raise too_large
        workbook = XmlWorkbook(Package(archive))
        # A damaged chart or table must be found now, and not half way through.
        list(workbook.formulas())
        with warnings.catch_warnings(action="ignore"):
            # In this mode openpyxl reads only cells, and cannot stumble on a chart or a pivot table.
            sheets = openpyxl.load_workbook(content, read_only=True, keep_links=False).worksheets
            return Blank(workbook, {sheet.title: _grid(sheet, workbook) for sheet in sheets})
    except InputError:
        raise
    except Exception as error:  # openpyxl has no error of its own for a damaged file.
        text = Text(
            "{file} cannot be opened as an xlsx workbook. If it is an xls or ods file, or has a password, "
            "save it as plain xlsx first.",
            file=path.name,
        )
        raise InputError(text) from error


def _grid(sheet: Any, workbook: XmlWorkbook) -> Grid:
    merges = descendants(workbook.package.xml(workbook.sheet(sheet.title).part), "mergeCell")
    merged = [corners_of(merge.attrib["ref"]) for merge in merges]
    values: dict[Place, object] = {}
    ruled_above, ruled_below = set(), set()
    # The size that a sheet declares may be wrong.
    sheet.reset_dimensions()
    for cell in (cell for row in sheet.iter_rows() for cell in row if isinstance(cell, ReadOnlyCell)):
        place, value = (cell.row - 1, cell.column - 1), cell.value
        if value is not None and str(value).strip():
            is_formula = cell.data_type == "f"
            values[place] = "=" if is_formula else value if isinstance(value, int | float) else str(value)
        if cell.has_style and cell.border.top and cell.border.top.style:
            ruled_above.add(place)
        if cell.has_style and cell.border.bottom and cell.border.bottom.style:
            ruled_below.add(place)
    grid = Grid(sheet.title, values, merged)
    shown = {place: value for place, value in values.items() if grid.area(place)[0] == place}
    boxed = {place for place in ruled_above if {place, grid.area(place)[1]} & ruled_below}
    return Grid(sheet.title, shown, merged, boxed)
