"""A filed workbook's sheets, as grids in which the template's codes can be looked for."""

from contextlib import closing, suppress
from pathlib import Path

from frps_desktop.errors import InputError
from frps_desktop.i18n import Text
from frps_desktop.importers.files.opening import open_file
from frps_desktop.importers.files.sheets import Sheet, cell_text
from frps_desktop.progress import Progress
from frps_desktop.template.locating import Grid, Place

MOST_ROWS = 60_000
"""Room for 200 cantons under one another. A longer sheet is something else, such as a list of members."""


def read_grids(path: Path, progress: Progress) -> list[Grid]:
    sheets = open_file(path)
    values = []
    for done, sheet in enumerate(sheets):
        progress(done / len(sheets))
        values.append(_values(sheet))
    merged = _merged_areas(path)
    return [
        Grid(sheet.name or path.stem, cells, merged.get(sheet.name, ()))
        for sheet, cells in zip(sheets, values, strict=True)
    ]


def _values(sheet: Sheet) -> dict[Place, object]:
    if sheet.height > MOST_ROWS:
        raise InputError(
            Text("{place} is far too long for RC.28.01.01. Remove that sheet.", place=sheet.place)
        )
    with closing(sheet.rows()) as rows:
        return {
            (row, column): cell.strip() if isinstance(cell, str) else cell
            for row, cells in enumerate(rows)
            for column, cell in enumerate(cells)
            if cell_text(cell)
        }


def _merged_areas(path: Path) -> dict[str, list[tuple[Place, Place]]]:
    """Only xlsx and xls files tell. In the others, a value must start under its code."""
    from python_calamine import CalamineError, CalamineWorkbook

    with suppress(CalamineError, OSError), path.open("rb") as file:
        book = CalamineWorkbook.from_filelike(file)
        return {name: book.get_sheet_by_name(name).merged_cell_ranges or [] for name in book.sheet_names}
    return {}
