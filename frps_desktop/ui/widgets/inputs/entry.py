"""The conversions between typed or pasted text and the inputs' values."""

import csv
import io
from collections.abc import Iterable, Sequence

from frps_desktop.base.language import language
from frps_desktop.base.units import Unit
from frps_desktop.importers.values.numbers import decimal_mark, parse_number

_FORMULA_STARTS = ("=", "+", "-", "@")


def typed_number(text: str, unit: Unit, neighbours: Iterable[str] = ()) -> float:
    """Read a number. Rates are in percent. `1,234` follows its pasted neighbours, or else the language."""
    if unit.is_percent or unit is Unit.NUMBER:
        # No rate is in the thousands, and a French keypad types a point.
        mark = "," if "," in text else "."
    else:
        mark = decimal_mark(neighbours, "," if language() == "fr" else ".")
    return parse_number(text, mark, in_percent=unit.is_percent)


def pasted_cells(text: str) -> list[list[str]]:
    """Split Excel's clipboard, which has tabs between cells and a line for each row."""
    rows = [[cell.strip() for cell in line.split("\t")] for line in text.splitlines()]
    while rows and not any(rows[-1]):
        rows.pop()
    width = max(map(len, rows), default=0)
    return [cells + [""] * (width - len(cells)) for cells in rows]


def as_text_cell(text: str) -> str:
    """Quote a name that a spreadsheet would take for a formula."""
    return f"'{text}" if text.startswith(_FORMULA_STARTS) else text


def copied_text(rows: Iterable[Sequence[str]]) -> str:
    buffer = io.StringIO()
    csv.writer(buffer, delimiter="\t", lineterminator="\n").writerows(rows)
    return buffer.getvalue()
