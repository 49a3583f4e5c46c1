"""A small editable grid that copies and pastes with Excel."""

from collections.abc import Callable, Sequence
from itertools import product

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QAction, QColor, QKeyEvent, QKeySequence
from PySide6.QtWidgets import (
    QAbstractItemDelegate,
    QAbstractItemView,
    QApplication,
    QHeaderView,
    QTableWidget,
    QTableWidgetItem,
    QWidget,
)

from frps_desktop.base.language import tr
from frps_desktop.base.units import NO_BREAK
from frps_desktop.ui.theme import colours
from frps_desktop.ui.widgets.inputs.entry import copied_text, pasted_cells

Entries = dict[tuple[int, int], str]
"""Text by row and column."""

ROW_HEIGHT = 24


def add_command(
    view: QAbstractItemView, text: str, keys: QKeySequence.StandardKey, action: Callable[[], None]
) -> None:
    command = QAction(text, view)
    command.setShortcuts(keys)
    command.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
    command.triggered.connect(lambda: action())
    view.addAction(command)
    view.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)


class Sheet(QTableWidget):
    """A grid that stores nothing: typed or cleared cells go to `enter`, and pasted ones to `paste_at`."""

    abandoned = Signal()

    def __init__(
        self,
        titles: Sequence[str],
        visible_rows: int,
        enter: Callable[[Entries], None],
        paste_at: Callable[[int, int, list[list[str]]], None],
    ) -> None:
        super().__init__(0, len(titles))
        self._enter, self._paste_at = enter, paste_at
        self._is_editable = True
        self.is_refused = False
        """While this is true, a cell typed again is entered again, though its text is the same."""
        self.is_filled_by_row = False
        """While this is true, Enter goes to the row's empty cell, or to the start of a blank next row."""
        self.setHorizontalHeaderLabels(list(titles))
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.verticalHeader().setDefaultSectionSize(ROW_HEIGHT)
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.setSelectionMode(QAbstractItemView.SelectionMode.ContiguousSelection)
        self.setTabKeyNavigation(False)
        self.setFixedHeight(ROW_HEIGHT * (visible_rows + max(title.count("\n") for title in titles) + 1) + 4)
        self.itemChanged.connect(self._typed)
        add_command(self, tr("Copy"), QKeySequence.StandardKey.Copy, self.copy)
        add_command(self, tr("Paste"), QKeySequence.StandardKey.Paste, self.paste)
        add_command(self, tr("Clear"), QKeySequence.StandardKey.Delete, self.clear_selected)

    def show_cells(
        self, rows: Sequence[Sequence[str]], derived_columns: Sequence[int], is_editable: bool
    ) -> None:
        self._is_editable = is_editable
        trigger = QAbstractItemView.EditTrigger
        editing = trigger.DoubleClicked | trigger.EditKeyPressed | trigger.AnyKeyPressed
        self.setEditTriggers(editing if is_editable else trigger.NoEditTriggers)
        self.blockSignals(True)
        self.setRowCount(len(rows))
        for line, texts in enumerate(rows):
            for place, text in enumerate(texts):
                self._show_cell(line, place, text, place in derived_columns)
        self.blockSignals(False)

    def _show_cell(self, line: int, place: int, text: str, is_derived: bool) -> None:
        item = self.item(line, place)
        if item is None:
            item = QTableWidgetItem()
            item.setTextAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
            self.setItem(line, place, item)
        # Touching an unchanged cell would reset the text being typed in it.
        if item.text() != text:
            item.setText(text)
        if item.font().italic() != is_derived:
            font = item.font()
            font.setItalic(is_derived)
            item.setFont(font)
            item.setForeground(QColor(colours().muted if is_derived else colours().text))

    def text_at(self, line: int, place: int) -> str:
        item = self.item(line, place)
        return item.text() if item else ""

    def _typed(self, item: QTableWidgetItem) -> None:
        line, place = item.row(), item.column()
        self._enter({(line, place): item.text()})

    def commitData(self, editor: QWidget) -> None:
        item = self.currentItem()
        is_retried = self.is_refused and item is not None and item.text() == editor.property("text")
        super().commitData(editor)
        if is_retried and not self.signalsBlocked():
            self._typed(item)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.abandoned.emit()
        super().keyPressEvent(event)

    def closeEditor(self, editor: QWidget, hint: QAbstractItemDelegate.EndEditHint) -> None:
        super().closeEditor(editor, hint)
        # Enter moves down, as in a spreadsheet.
        if (
            hint == QAbstractItemDelegate.EndEditHint.SubmitModelCache
            and self.currentRow() + 1 < self.rowCount()
        ):
            self.setCurrentCell(*self._next_cell())

    def _next_cell(self) -> tuple[int, int]:
        line = self.currentRow()
        cells = product((line, line + 1), range(self.columnCount())) if self.is_filled_by_row else ()
        return next((cell for cell in cells if not self.text_at(*cell)), (line + 1, self.currentColumn()))

    def _selection(self) -> tuple[range, range]:
        area = next(iter(self.selectedRanges()), None)
        if area is None:
            line, place = max(self.currentRow(), 0), max(self.currentColumn(), 0)
            return range(line, line + 1), range(place, place + 1)
        return range(area.topRow(), area.bottomRow() + 1), range(area.leftColumn(), area.rightColumn() + 1)

    def copy(self) -> None:
        lines, places = self._selection()
        rows = ([self.text_at(line, place).replace(NO_BREAK, "") for place in places] for line in lines)
        QApplication.clipboard().setText(copied_text(rows))

    def paste(self) -> None:
        cells = pasted_cells(QApplication.clipboard().text())
        if cells and self._is_editable:
            lines, places = self._selection()
            if len(cells) == len(cells[0]) == 1:
                cells = [cells[0] * len(places) for _ in lines]
            self._paste_at(lines[0], places[0], cells)

    def clear_selected(self) -> None:
        lines, places = self._selection()
        if self._is_editable:
            self._enter({(line, place): "" for line in lines for place in places})
