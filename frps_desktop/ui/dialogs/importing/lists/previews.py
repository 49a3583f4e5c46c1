"""The tables of the import dialog."""

from frps_desktop.base.language import Text, Words
from frps_desktop.base.units import Quantity, Unit
from frps_desktop.importers.files.sheets import cell_text, column_letters
from frps_desktop.importers.lists.outcome import Outcome
from frps_desktop.importers.lists.sheet.layout import Layout
from frps_desktop.reports.blocks import Table, TableColumn

LINES_SHOWN = 100
_COLUMNS_SHOWN = 100


def values_table(outcome: Outcome) -> Table:
    first = outcome.dataset.take(slice(LINES_SHOWN))
    columns = [
        TableColumn(c.label, c.unit, [c.choices.get(value, value) for value in first[c.name].tolist()])
        for c in first.columns
        if c.name in outcome.layout.mapping or outcome.dataset.given(c.name).any()
    ]
    return Table(Text("First lines, as they are understood"), columns)


def file_table(layout: Layout) -> Table:
    head = layout.sheet.head[:LINES_SHOWN]
    width = min(max(map(len, head), default=0), _COLUMNS_SHOWN)
    header: list[tuple[Words, Unit]] = [(Text("Row"), Unit.YEAR)]
    header += [(column_letters(at), Unit.TEXT) for at in range(width)]
    rows = [
        [n, *(cell_text(cell)[:80] for cell in row[:width]), *[""] * width] for n, row in enumerate(head, 1)
    ]
    table = Table.from_rows(Text("First rows of the file"), header, rows)
    return Table(table.title, table.columns, bold_rows=frozenset({layout.header_row}))


def totals_table(outcome: Outcome) -> Table:
    totals = outcome.totals if len(outcome.dataset) else []
    header = [(Text("Column"), Unit.TEXT), (Text("Sum of the lines"), Unit.CENTS)]
    if any(control.total != control.weighted for control in totals):
        header.append((Text("Sum for all members"), Unit.CENTS))
    rows = [
        (control.column.label, control.total, control.weighted)
        if control.column.unit.is_money
        else (control.column.label, *[Quantity(control.total, control.column.unit)] * 2)
        for control in totals
    ]
    return Table.from_rows(Text("Control totals"), header, rows)
