"""The tree of pages."""

from itertools import groupby

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtWidgets import QTreeWidget, QTreeWidgetItem

from frps_desktop.closing.model import Closing
from frps_desktop.ui.pages.entries import PAGES
from frps_desktop.ui.widgets.basic import tooltip
from frps_desktop.ui.widgets.page import Place

CANTONS_OPEN_AT_FIRST = 3
WIDTH = 230


class Navigation(QTreeWidget):
    chosen = Signal(str, object)

    def __init__(self) -> None:
        super().__init__()
        self.setObjectName("navigation")
        self.setHeaderHidden(True)
        self.setFixedWidth(WIDTH)
        self.setIndentation(14)
        self.items: dict[Place, QTreeWidgetItem] = {}
        self._titles: dict[int, str] = {}
        self.currentItemChanged.connect(self._choose)
        self.itemClicked.connect(self._open_canton)

    def show_closing(self, closing: Closing) -> None:
        titles = {canton.number: f"{canton.number} · {canton.title}" for canton in closing.canton}
        if titles == self._titles:
            return
        self._titles, self.items = titles, {}
        self.blockSignals(True)
        self.clear()
        for is_per_canton, entries in groupby(PAGES.values(), lambda entry: entry.per_canton):
            if is_per_canton:
                for number, title in titles.items():
                    self._add_canton(number, title)
            else:
                for entry in entries:
                    self.items[entry.name, None] = QTreeWidgetItem(self, [str(entry.title)])
        for item in self.findItems("", Qt.MatchFlag.MatchContains | Qt.MatchFlag.MatchRecursive):
            item.setSizeHint(0, QSize(0, self.fontMetrics().height() + 8))
        self.blockSignals(False)

    def _add_canton(self, number: int, title: str) -> None:
        parent = QTreeWidgetItem(self, [title])
        parent.setToolTip(0, tooltip(title))
        parent.setFlags(Qt.ItemFlag.ItemIsEnabled)
        font = self.font()
        font.setBold(True)
        parent.setFont(0, font)
        for entry in (entry for entry in PAGES.values() if entry.per_canton):
            self.items[entry.name, number] = QTreeWidgetItem(parent, [str(entry.title)])
        parent.setExpanded(len(self._titles) <= CANTONS_OPEN_AT_FIRST)

    def select(self, place: Place) -> None:
        self.blockSignals(True)
        self.setCurrentItem(self.items[place])
        self.blockSignals(False)
        self.scrollToItem(self.items[place])

    def _choose(self, current: QTreeWidgetItem | None) -> None:
        for place, item in self.items.items():
            if item is current:
                self.chosen.emit(*place)
                return

    def _open_canton(self, item: QTreeWidgetItem) -> None:
        item.setExpanded(True)
