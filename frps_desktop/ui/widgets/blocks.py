"""A run of tables and charts, for results whose shape varies."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QSizePolicy, QWidget

from frps_desktop.reports.blocks import Chart, Table
from frps_desktop.ui.study.worker import TaskRunner
from frps_desktop.ui.theme import SPACING
from frps_desktop.ui.widgets.basic import clear, when_in_view
from frps_desktop.ui.widgets.plots.chart import ChartCard
from frps_desktop.ui.widgets.table import TableCard


class Blocks(QWidget):
    """Tables take the whole width, and charts stand `charts_across` to a row."""

    def __init__(
        self, *, charts_across: int = 2, most_rows: int = 14, tasks: TaskRunner | None = None
    ) -> None:
        super().__init__()
        self._across = charts_across
        self._new_table = partial(TableCard, most_rows=most_rows, tasks=tasks)
        self.cards: list[TableCard | ChartCard] = []
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setSpacing(SPACING)
        for place in range(charts_across):
            self._grid.setColumnStretch(place, 1)

    def show_blocks(self, blocks: Sequence[Table | Chart | None]) -> None:
        shown = [block for block in blocks if block and (isinstance(block, Table) or len(block.x))]
        when_in_view(self, partial(self._show, shown))

    def _show(self, shown: Sequence[Table | Chart]) -> None:
        are_charts = [isinstance(block, Chart) for block in shown]
        if are_charts != [isinstance(card, ChartCard) for card in self.cards]:
            self._lay_out(are_charts)
        for card, block in zip(self.cards, shown, strict=True):
            if isinstance(card, ChartCard) and isinstance(block, Chart):
                card.show_chart(block)
            elif isinstance(card, TableCard) and isinstance(block, Table):
                card.show_table(block)
        self.setHidden(not shown)

    def _lay_out(self, are_charts: list[bool]) -> None:
        clear(self._grid)
        self.cards = [ChartCard() if is_chart else self._new_table() for is_chart in are_charts]
        line = place = 0
        for index, card in enumerate(self.cards):
            card.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
            ends_row = are_charts[index : index + 2] != [True, True] or place == self._across - 1
            self._grid.addWidget(card, line, place, 1, self._across - place if ends_row else 1)
            card.body.setAlignment(Qt.AlignmentFlag.AlignTop)
            line, place = (line + 1, 0) if ends_row else (line, place + 1)
