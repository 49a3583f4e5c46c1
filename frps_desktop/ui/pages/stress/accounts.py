"""The projected accounts of any scenario, year, canton or product."""

from dataclasses import replace
from typing import Any

from PySide6.QtWidgets import QWidget

from frps_desktop.base.language import Text, Words, tr
from frps_desktop.base.units import Unit
from frps_desktop.closing.model import Closing
from frps_desktop.engine.stress import StressTests
from frps_desktop.engine.stress.scenarios import SCENARIO_NAMES
from frps_desktop.reports.blocks import Table, TableColumn
from frps_desktop.reports.stress.accounts import Accounts
from frps_desktop.ui.widgets.basic import fill, label, row
from frps_desktop.ui.widgets.blocks import Blocks
from frps_desktop.ui.widgets.inputs.editors import ChoiceEditor

Scope = tuple[int | None, str | None]
"""A canton's number and a product's name. Neither is the whole fund."""


def scopes_of(closing: Closing) -> dict[Scope, Words]:
    scopes: dict[Scope, Words] = {(None, None): Text("Whole fund")}
    for canton in closing.canton:
        scopes[canton.number, None] = canton.title
        for product in (product for product in closing.product if product.canton == canton.number):
            scopes[canton.number, product.name] = f"{canton.title} › {product.name}"
    return scopes


class Selection(QWidget):
    """The lists from which the user chooses a scenario and a part of the fund."""

    def __init__(self, *others: tuple[str, ChoiceEditor]) -> None:
        super().__init__()
        self.scenario, self.scope = ChoiceEditor(SCENARIO_NAMES), ChoiceEditor({})
        named = [(tr("Scenario"), self.scenario), (tr("Canton or product"), self.scope), *others]
        self.choosers = [chooser for _, chooser in named]
        layout = row()
        for name, chooser in named:
            chooser.setAccessibleName(name)
            chooser.setMaximumWidth(340)
            layout.addLayout(row(label(name, wrap=False), chooser))
            layout.addSpacing(12)
        layout.addStretch(1)
        layout.setContentsMargins(0, 0, 0, 0)
        self.setLayout(layout)

    def accounts(self, tests: StressTests, year: int | None = None) -> Accounts:
        self.scope.set_choices(scopes_of(tests.stress_test.closing))
        canton, product = self.scope.value()
        return Accounts(tests, self.scenario.value(), canton, product, year)


class AccountsView(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.year = ChoiceEditor({})
        self.selection = Selection((tr("Year"), self.year))
        self.tables = Blocks(most_rows=20)
        fill(self, self.selection, self.tables)

    def show_tests(self, tests: StressTests) -> None:
        first = tests.stress_test.closing.year + 1
        years: dict[Any, Words] = {year: str(year) for year in range(first, first + tests.stress_test.years)}
        self.year.set_choices({None: Text("All years"), **years})
        tables = self.selection.accounts(tests, self.year.value()).tables()
        self.tables.show_blocks(tables if self.year.value() else [_in_thousands(table) for table in tables])


def _in_thousands(table: Table) -> Table:
    """Return the table in k€, so that eleven years fit the screen. Rates and counts keep their own unit."""
    items, *years = table.columns
    columns = [
        TableColumn(year.title, Unit.COUNT, [v / 1000 if isinstance(v, float) else v for v in year.values])
        for year in years
    ]
    return replace(table, columns=[replace(items, title=Text("Item, in k€")), *columns])
