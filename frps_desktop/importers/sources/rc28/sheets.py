"""A filed workbook's sheets, as grids in which the template's codes can be looked for."""

import re
from contextlib import closing
from pathlib import Path

from frps_desktop.base.errors import InputError, Message
from frps_desktop.base.language import Text
from frps_desktop.base.progress import Progress
from frps_desktop.importers.files.opening import open_file
from frps_desktop.importers.files.sheets import Sheet, cell_text
from frps_desktop.importers.files.workbooks.sheet import WorkbookSheet
from frps_desktop.template.locating import Grid, Place

_ROW_CODE = re.compile(r"R\d{4}")
MOST_ROWS = 60_000
"""Room for 200 cantons under one another. A longer sheet is something else, such as a list of members."""


def read_grids(path: Path, progress: Progress) -> tuple[list[Grid], list[Message]]:
    """Return the grids, and the notices on what is hidden or uncalculated in the sheets of the template."""
    sheets = open_file(path)
    grids = []
    notices: list[Message] = []
    for done, sheet in enumerate(sheets):
        progress(done / len(sheets))
        merged = [((span.top, span.left), (span.bottom, span.right)) for span in sheet.merged]
        grids.append(Grid(sheet.name or path.stem, _values(sheet), merged))
        has_codes = any(_ROW_CODE.search(str(value)) for value in grids[-1].values.values())
        if has_codes and isinstance(sheet, WorkbookSheet):
            notices += map(Message, sheet.notices_on_cells)
    return grids, notices


def _values(sheet: Sheet) -> dict[Place, object]:
    if sheet.height > MOST_ROWS:
        raise InputError(
            Text("{place} is far too long for RC.28.01.01. Remove that sheet.", place=sheet.place)
        )
    with closing(sheet.rows()) as rows:
        values: dict[Place, object] = {
            (row, column): cell.strip() if isinstance(cell, str) else cell
            for row, cells in enumerate(rows)
            for column, cell in enumerate(cells)
            if cell_text(cell)
        }
    # A code that is merged over two rows must be found once.
    for span in sheet.merged:
        for row in range(span.top + 1, min(span.bottom + 1, sheet.height)):
            values.pop((row, span.left), None)
    return values
