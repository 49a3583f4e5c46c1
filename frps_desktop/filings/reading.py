"""Reads a filed workbook's values, however they were typed, and compares them with today's."""

import re
from collections.abc import Iterator, Mapping
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

from frps_desktop.base.errors import InputError, Message
from frps_desktop.base.language import Text, Words
from frps_desktop.base.progress import Progress, in_steps, no_progress
from frps_desktop.base.units import Unit
from frps_desktop.closing.schema.fields import Refusal
from frps_desktop.filings.grid import Grid, Place
from frps_desktop.filings.locating import TemplateCopy
from frps_desktop.filings.template import Cells, Template
from frps_desktop.importers.files.opening import open_file
from frps_desktop.importers.files.sheets import Sheet, cell_text
from frps_desktop.importers.files.workbooks.cells import NOT_CALCULATED
from frps_desktop.importers.files.workbooks.sheet import WorkbookSheet
from frps_desktop.importers.values.numbers import decimal_mark, parse_number

MOST_ROWS = 60_000
"""Room for 200 cantons under one another. A longer sheet is something else, such as a list of members."""
# A filing may round its amounts to the euro and its rates to a hundredth of a point.
EURO_TOLERANCE = 1.0
RELATIVE_TOLERANCE = 1e-7
RATE_TOLERANCE = 0.00005

_ROW_CODE = re.compile(r"R\d{4}")
_DASHES = ("-", "–", "—")
"""What an accounting format shows for zero."""
_SURELY_PERCENT = 0.5
_MAYBE_DECIMAL = 0.1


def read_grids(
    template: Template, path: Path, progress: Progress = no_progress
) -> tuple[list[Grid], list[Message]]:
    """Return the sheets, and the notices on what is hidden or uncalculated in those of the template."""
    grids = []
    notices: list[Message] = []
    for sheet, step in in_steps(open_file(path), progress):
        step(0.0)
        if sheet.height > MOST_ROWS:
            text = Text(
                "{place} is far too long for {template}. Remove that sheet.",
                place=sheet.place,
                template=template.name,
            )
            raise InputError(text)
        values = _values(sheet)
        merged = [((span.top, span.left), (span.bottom, span.right)) for span in sheet.merged]
        grids.append(Grid(sheet.name or path.stem, values, merged))
        has_codes = any(_ROW_CODE.search(str(value)) for value in values.values())
        if has_codes and isinstance(sheet, WorkbookSheet):
            notices += map(Message, sheet.notices_on_cells)
    return grids, notices


def _values(sheet: Sheet) -> dict[Place, object]:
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


class FiledCells:
    """One copy's values. Those that are `unreadable` matter only where the caller needs them."""

    def __init__(self, copy: TemplateCopy, file: str) -> None:
        self.copy = copy
        self.file = file
        self.values: Cells = {}
        self.unreadable: dict[str, Message] = {}
        template = copy.template
        typed = {code: value for code in copy.spots if (value := copy.value(code)) is not None}
        mark = decimal_mark((value for value in typed.values() if isinstance(value, str)), ",")
        for code, value in typed.items():
            try:
                self.values[code] = _read(template, code, value, mark)
            except Refusal as refusal:
                self.unreadable[code] = self.at(code, refusal.text)
        rates = [code for code in self.values if template.unit_of(code) is Unit.RATE]
        bare = [code for code in rates if "%" not in str(typed[code])]
        sizes = [
            abs(self.number(code)) for code in bare if code in template.typed_rates and self.number(code)
        ]
        self.is_in_percent = bool(sizes) and max(sizes) > _SURELY_PERCENT and min(sizes) >= _MAYBE_DECIMAL
        if self.is_in_percent:
            self.values |= {code: float(f"{self.number(code):.15f}e-2") for code in bare}

    def number(self, code: str) -> float:
        return float(self.values.get(code, 0.0))

    @property
    def sheet(self) -> str:
        return self.copy.grids[0].name

    def at(self, code: str, text: Words) -> Message:
        """Return a message that names the file and the cell."""
        cell = self.copy.spot(code) or self.sheet
        return Message(
            Text("{file}, {cell} ({code}): {reason}", file=self.file, cell=cell, code=code, reason=text)
        )

    def lacking(self, *codes: str) -> Iterator[Message]:
        """Yield the reason why each of these required cells cannot be used."""
        for code in codes:
            if code in self.unreadable:
                yield self.unreadable[code]
            elif code not in self.copy.spots:
                yield self.at(code, Text("this code was not found."))
            elif code not in self.values:
                yield self.at(code, Text("a value is needed."))


def _read(template: Template, code: str, value: object, mark: str) -> float | int | str:
    if value == NOT_CALCULATED:
        raise Refusal(Text("this formula has no value yet. Open the workbook, save it, and try again."))
    if choice := template.choices.get(code):
        chosen = choice.read(value)
        if chosen is None:
            shown = str(value)[:60]
            raise Refusal(Text("“{value}” is not one of: {allowed}.", value=shown, allowed=choice.allowed))
        return chosen
    if template.unit_of(code) is Unit.TEXT:
        return cell_text(value) if isinstance(value, float) else str(value)
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    return 0.0 if str(value).strip(" \u00a0€") in _DASHES else parse_number(str(value), mark)


@dataclass(frozen=True)
class ComparedCell:
    canton: int
    code: str
    unit: Unit
    filed: float | str | None
    recomputed: float | str | None

    @property
    def gap(self) -> float | None:
        """Return the recomputed value less the filed one."""
        if isinstance(self.filed, str) or isinstance(self.recomputed, str):
            return None
        return (self.recomputed or 0.0) - (self.filed or 0.0)

    @property
    def differs(self) -> bool:
        """Tell whether rounding cannot explain the gap. Only amounts and rates may be rounded."""
        if self.gap is None or self.unit not in (Unit.EURO, Unit.RATE):
            return self.filed != self.recomputed
        if self.unit is Unit.RATE:
            return abs(self.gap) > RATE_TOLERANCE
        return abs(self.gap) > EURO_TOLERANCE + RELATIVE_TOLERANCE * abs(float(self.filed or 0.0))


def compare(
    template: Template, filed: Mapping[int, Cells], recomputed: Mapping[int, Cells]
) -> list[ComparedCell]:
    """Compare the cells that we fill, by canton. A blank's own formulas may leave figures in the others."""
    return [
        ComparedCell(canton, code, template.unit_of(code), filed[canton].get(code), cells[code])
        for canton, cells in recomputed.items()
        if canton in filed
        for code in template.table_codes
        if code in cells
    ]
