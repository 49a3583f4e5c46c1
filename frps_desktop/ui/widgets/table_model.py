"""A `Table` for Qt's views, sorted and filtered through an index so that a million rows stay cheap."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QColor, QFont

from frps_desktop.base.figures import Figure
from frps_desktop.base.language import Text, tr
from frps_desktop.base.progress import Progress, no_progress
from frps_desktop.base.units import Unit, format_exact, format_value
from frps_desktop.reports.blocks import Table, TableColumn
from frps_desktop.ui.theme import colours
from frps_desktop.ui.widgets.basic import tooltip
from frps_desktop.ui.widgets.inputs.entry import as_text_cell

Index = QModelIndex | QPersistentModelIndex
Order = NDArray[np.intp]

_BLOCK = 5_000
_ROOT = QModelIndex()
_Role = Qt.ItemDataRole
_LEFT, _RIGHT = (
    side | Qt.AlignmentFlag.AlignVCenter for side in (Qt.AlignmentFlag.AlignLeft, Qt.AlignmentFlag.AlignRight)
)


def _folded_blocks(column: TableColumn, progress: Progress) -> Iterator[NDArray[np.str_]]:
    for start in range(0, len(column.values), _BLOCK):
        progress(start / len(column.values))
        block = list(column.values[start : start + _BLOCK])
        # Repeated values are mostly one object, and hashing a `Text` is slow.
        identities = np.fromiter(map(id, block), np.uint64, len(block))
        _, examples, places = np.unique(identities, return_index=True, return_inverse=True)
        texts = [format_value(block[at], column.unit).casefold() for at in examples.tolist()]
        yield np.array(texts, dtype=np.str_)[places]


def _end_to_end(blocks: list[NDArray[np.str_]]) -> NDArray[np.str_]:
    """Join the blocks. `np.concatenate` would keep Python's lock from the window's thread throughout."""
    whole = np.empty(sum(map(len, blocks)), np.result_type(*{block.dtype for block in blocks}))
    for index, block in enumerate(blocks):
        whole[index * _BLOCK : (index + 1) * _BLOCK] = block
    return whole


def _sort_keys(column: TableColumn, progress: Progress) -> NDArray[Any]:
    if isinstance(column.values, np.ndarray) and column.values.dtype != object:
        return column.values
    if column.unit in (Unit.TEXT, Unit.DATE):
        return _end_to_end(list(_folded_blocks(column, progress)))
    values = (getattr(value, "value", value) for value in column.values)
    return np.array(
        [np.nan if value is None or isinstance(value, str | Text) else value for value in values], float
    )


def arranged(table: Table, by: int, descending: bool, needle: str, progress: Progress = no_progress) -> Order:
    """Return the rows that hold each word of `needle`, sorted by column `by` unless that is negative."""
    order = np.arange(len(table))
    if not len(table):
        return order
    if 0 <= by < len(table.columns):
        order = np.argsort(_sort_keys(table.columns[by], progress), kind="stable")[:: -1 if descending else 1]
    if words := needle.casefold().split():
        holds_word = np.zeros((len(words), len(table)), bool)
        for column in (column for column in table.columns if column.unit in (Unit.TEXT, Unit.YEAR)):
            blocks = _folded_blocks(column, progress)
            holds_word |= np.hstack([[np.char.find(block, word) >= 0 for word in words] for block in blocks])
        order = order[holds_word[:, order].all(axis=0)]
    return order


def _copied(value: Any, unit: Unit) -> str:
    if hasattr(value, "unit"):
        value, unit = value.value, value.unit
    if not unit.is_numeric or value is None or value != value or isinstance(value, str | Text):
        return as_text_cell(format_value(value, unit))
    return format_exact(float(value), unit, grouped=False) + ("%" if unit.is_percent else "")


def copied_rows(
    table: Table, rows: Iterable[int], places: Sequence[int], titles: bool
) -> Iterator[list[str]]:
    """Yield the rows with every digit, in the language's format, as a spreadsheet reads them."""
    columns = [table.columns[place] for place in places]
    if titles:
        yield [as_text_cell(str(column.title)) for column in columns]
    yield from ([_copied(column.values[row], column.unit) for column in columns] for row in rows)


class TableModel(QAbstractTableModel):
    def __init__(self) -> None:
        super().__init__()
        self.table = Table("", ())
        self.order: Order = np.arange(0)

    def show(self, table: Table, order: Order) -> None:
        self.beginResetModel()
        self.table, self.order = table, order
        self.endResetModel()

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.order)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.table.columns)

    def value(self, index: Index) -> Any:
        return self.table.columns[index.column()].values[self.order[index.row()]]

    def text(self, row: int, place: int) -> str:
        column = self.table.columns[place]
        return format_value(column.values[self.order[row]], column.unit)

    def _alignment(self, place: int) -> Qt.AlignmentFlag:
        return _LEFT if self.table.columns[place].unit is Unit.TEXT else _RIGHT

    def data(self, index: Index, role: int = _Role.DisplayRole) -> Any:
        if role == _Role.DisplayRole:
            return self.text(index.row(), index.column())
        if role == _Role.TextAlignmentRole:
            return self._alignment(index.column())
        if role == _Role.ForegroundRole and isinstance(self.value(index), Figure):
            return QColor(colours().accent)
        if role == _Role.FontRole and self.order[index.row()] in self.table.bold_rows:
            font = QFont()
            font.setBold(True)
            return font
        if role == _Role.ToolTipRole:
            is_figure = isinstance(self.value(index), Figure)
            return tooltip(
                tr("Double-click to explain") if is_figure else self.text(index.row(), index.column())
            )
        return None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _Role.DisplayRole) -> Any:
        if orientation != Qt.Orientation.Horizontal or section >= len(self.table.columns):
            return None
        if role == _Role.DisplayRole:
            return str(self.table.columns[section].title)
        return (
            self._alignment(section).value | Qt.TextFlag.TextWordWrap.value
            if role == _Role.TextAlignmentRole
            else None
        )
