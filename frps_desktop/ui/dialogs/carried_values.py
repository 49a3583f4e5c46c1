"""The list of values that still come from last year."""

from typing import Any

from PySide6.QtWidgets import QAbstractItemView, QWidget

from frps_desktop.base.language import Text, tr
from frps_desktop.base.units import Quantity, Unit
from frps_desktop.closing.lists.dataset import Dataset
from frps_desktop.closing.model import Closing
from frps_desktop.closing.schema.carried import Carried, confirmed, still_carried
from frps_desktop.closing.schema.keys import parse_key
from frps_desktop.reports.blocks import Table
from frps_desktop.reports.inputs.naming import canton_titles, input_name, input_value
from frps_desktop.ui.dialogs import boxes
from frps_desktop.ui.study.session import Session
from frps_desktop.ui.widgets.basic import Dialog, button, column, label, resize_within_screen, row
from frps_desktop.ui.widgets.table import TableCard

ENTRIES_SHOWN = 3


def _value(closing: Closing, carried: Carried) -> Any:
    key = parse_key(closing, carried.key)
    if isinstance(carried.value, Dataset):
        return tr("Lines: {count}", count=Quantity(len(carried.value), Unit.COUNT))
    if not isinstance(carried.value, dict | tuple):
        return input_value(key, carried.value)
    entries = list(carried.value.values() if isinstance(carried.value, dict) else carried.value)
    texts = [str(input_value(key, entry)) for entry in entries[:ENTRIES_SHOWN]]
    return " | ".join([*texts, "…"] if len(entries) > ENTRIES_SHOWN else texts)


class MarksDialog(Dialog):
    def __init__(self, parent: QWidget, session: Session) -> None:
        super().__init__(parent, tr("Last year's values"))
        self.session = session
        self.carried: list[Carried] = []
        self.table = TableCard()
        self.table.view.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.table.view.setSelectionMode(QAbstractItemView.SelectionMode.ExtendedSelection)
        self.table.view.activated.connect(self.show_input)
        text = tr("Results use these values until you replace them. Confirm those that still hold this year.")
        self._confirm = button(tr("Confirm the selected values"), self.confirm_selection)
        self._show = button(tr("Go to the value"), self.show_input)
        buttons = row(self._show, self._confirm, None, button(tr("Close"), self.reject, "primary"))
        self.setLayout(column(label(text, "muted"), self.table, None, buttons))
        resize_within_screen(self, 900, 520)
        session.changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        closing = self.session.closing
        carried = still_carried(closing)
        if not carried:
            self.accept()
        elif carried != self.carried:
            self.carried, titles = carried, canton_titles(closing)
            rows = [
                (input_name(parse_key(closing, carried_value.key), titles), _value(closing, carried_value))
                for carried_value in carried
            ]
            header = [(Text("Input"), Unit.TEXT), (Text("Value"), Unit.EURO)]
            self.table.show_table(Table.from_rows(Text("Last year's values"), header, rows))
            self.table.view.selectRow(0)
        self._confirm.setEnabled(self.session.is_editable)

    def _selected(self) -> list[str]:
        rows = self.table.view.selectionModel().selectedRows()
        return [self.carried[self.table.model.order[index.row()]].key for index in rows]

    def show_input(self) -> None:
        for key in self._selected()[:1]:
            self.accept()
            self.session.key_wanted.emit(key)

    def confirm_selection(self) -> None:
        with boxes.telling_refusals(self):
            self.session.commit(
                confirmed(self.session.closing, self._selected()), Text("Confirm last year's values")
            )
