"""The template as a flat list of cells, for filing tools."""

import csv
from pathlib import Path

import numpy as np

from frps_desktop.base.files import replacing
from frps_desktop.engine.core.run import Results
from frps_desktop.engine.paf.cells import template_cells
from frps_desktop.reports.rc28.checks import cantons_to_file
from frps_desktop.template.tables import KIND, LABELS, NAME, NUMBER

HEADER = ("template", "year", KIND, NUMBER, "column", "row", "value")


def write_cells(results: Results, path: Path) -> None:
    """One line for each filled cell. It holds no text that the user typed, so none can pass for a formula."""
    cantons = cantons_to_file(results)
    with replacing(path) as draft, draft.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(HEADER)
        for cells in map(template_cells, cantons):
            where = (NAME, results.closing.year, cells[KIND], cells[NUMBER])
            codes = (code for code in LABELS if code in cells and "/" in code)
            writer.writerows((*where, *code.split("/"), _plain(cells[code])) for code in codes)


def _plain(value: float | str) -> str:
    """Every digit, and never an exponent."""
    return np.format_float_positional(value + 0.0, trim="-") if isinstance(value, float) else str(value)
