import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from frps_desktop.base.language import set_language
from frps_desktop.base.units import Unit
from frps_desktop.reports.blocks import Chart, Series, Table, TableColumn
from frps_desktop.reports.blocks.chart_style import shapes
from frps_desktop.ui.shell.application import settle
from frps_desktop.ui.widgets.plots.chart import ChartCard
from frps_desktop.ui.widgets.table import TableCard

HEADER = [("Name", Unit.TEXT), ("Amount", Unit.EURO), ("Rate", Unit.RATE)]
TABLE = Table.from_rows("T", HEADER, [("=A1", 1234.5, 0.035), ("beta", 9, None), ("Alpha", 100, -0.001)])


@pytest.fixture
def card(qtbot):
    card = TableCard()
    qtbot.addWidget(card)
    card.show_table(TABLE)
    return card


def first_column(card):
    return [card.model.text(row, 0) for row in range(card.model.rowCount())]


def test_a_table_sorts_by_value_and_filters(card):
    card.view.horizontalHeader().setSortIndicator(1, Qt.SortOrder.AscendingOrder)
    assert first_column(card) == ["beta", "Alpha", "=A1"]
    card.filter.setText("ALP")
    assert first_column(card) == ["Alpha"]


def test_a_table_copies_every_digit_and_no_formula(card):
    set_language("fr")
    card.copy_all()
    assert QApplication.clipboard().text().splitlines()[:3] == [
        "Name\tAmount\tRate",
        "'=A1\t1234,5\t3,5%",
        "beta\t9\t",
    ]


def test_a_long_table_is_arranged_on_the_worker_and_reports_the_original_row(window):
    names = np.array([f"m{number}" for number in range(20_000)], object)
    card, chosen = TableCard(tasks=window.tasks), []
    card.setParent(window)
    card.row_chosen.connect(chosen.append)
    card.show_table(Table("T", [TableColumn("Name", Unit.TEXT, names)]))
    card.filter.setText("m19999")
    assert window.tasks.running()
    settle(window)
    card.view.setCurrentIndex(card.model.index(0, 0))
    assert (first_column(card), chosen) == (["m19999"], [19_999])


def test_bars_side_by_side_on_years_are_shown_whole(qtbot):
    card = ChartCard()
    qtbot.addWidget(card)
    card.show_chart(Chart("T", [2025, 2026], [Series(name, [1, 2], "bars") for name in "ABCD"], "Year", "PM"))
    first, last = card.plot.viewRange()[0]
    bars = [item.boundingRect() for item in card.plot.getPlotItem().items]
    assert len(bars) == 4
    assert first < min(bar.left() for bar in bars) < max(bar.right() for bar in bars) < last


def test_a_chart_has_plain_axes_hover_values_and_copies(qtbot):
    card = ChartCard()
    qtbot.addWidget(card)
    card.show_chart(Chart("T", [2025, 2026], [Series("PM", [1e8, 3e8], "bars")], "Year", "PM"))
    axis = card.plot.getAxis("left")
    assert axis.labelText == "PM (M€)"
    assert {"0", "100", "300"} <= {text for _, text in axis._tickLevels[0]}
    assert card.values_near(2025.9) == "2026\nPM: 300,000,000\u00a0€"
    card.copy_data()
    assert QApplication.clipboard().text() == "Year\tPM\n2025\t100000000\n2026\t300000000\n"
    card.copy_picture()
    assert not QApplication.clipboard().pixmap().isNull()


def test_stacked_bars_pile_gains_upward_and_losses_downward():
    series = [Series(name, [value], "stacked") for name, value in zip("abc", (2, -1, 3), strict=True)]
    assert [(shape.low[0], shape.high[0]) for shape in shapes(Chart("T", [1], series))] == [
        (0, 2),
        (0, -1),
        (2, 5),
    ]


def test_long_texts_give_way_to_keep_every_column_in_view(qtbot):
    card = TableCard()
    qtbot.addWidget(card)
    header = [("Action", Unit.TEXT), ("Input", Unit.TEXT), ("Before", Unit.TEXT), ("After", Unit.EURO)]
    card.show_table(Table.from_rows("T", header, [("word " * 40, "word " * 40, "word " * 40, 1e6)] * 200))
    card.resize(900, 400)
    QApplication.processEvents()
    assert card.view.horizontalHeader().length() <= card.view.viewport().width()
