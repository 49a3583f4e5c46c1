"""The import of mortality tables: which of a file's tables to keep, and under what names."""

from PySide6.QtWidgets import QCheckBox, QComboBox, QGridLayout, QLineEdit

from frps_desktop.base.errors import Message
from frps_desktop.base.language import Text, tr
from frps_desktop.base.units import Unit
from frps_desktop.closing.lists.tables import MortalityTables
from frps_desktop.closing.model import Closing
from frps_desktop.engine.plausibility.tables import ends_with_survivors
from frps_desktop.importers.files.sheets import Sheet
from frps_desktop.importers.sources.mortality import FoundTable, name_refusal, read_tables
from frps_desktop.importers.sources.mortality.tables import Survivors
from frps_desktop.importers.values.spelling import Vocabulary
from frps_desktop.reports.blocks import Table, TableColumn
from frps_desktop.rules.mortality import table_of
from frps_desktop.ui.dialogs.importing.base import ImportDialog, Notes, scrolling
from frps_desktop.ui.widgets.basic import Card, clear, label, panel, row
from frps_desktop.ui.widgets.page import Page
from frps_desktop.ui.widgets.table import TableCard


def _extent(table: FoundTable) -> Text:
    ages = [age for survivors in table.generations.values() for age in survivors]
    years = [year for year in table.generations if year is not None]
    values = {"first": min(ages), "last": max(ages), "measure": "qx" if table.from_rates else "lx"}
    if years:
        text = Text("Generations {oldest} to {youngest}", oldest=min(years), youngest=max(years))
    else:
        text = Text("Period table")
    return Text("{kind}, ages {first} to {last}, read as {measure}", kind=text, **values)


def _youngest(table: FoundTable) -> tuple[int | None, Survivors]:
    return max(table.generations.items(), key=lambda item: item[0] or 0)


def _early_end(name: str, table: FoundTable) -> list[Text]:
    """Return the warning that a calculation would give if the table stopped while many are alive."""
    survivors = _youngest(table)[1]
    return list(ends_with_survivors(table_of(name, list(survivors), list(survivors.values())), birth=0))


def _preview(tables: list[FoundTable], names: list[str]) -> Table:
    """Return the survivors by age. A generational table shows its youngest generation."""
    shown = [_youngest(table) for table in tables]
    ages = sorted({age for _, survivors in shown for age in survivors})
    unit = Unit.COUNT if all(max(survivors.values()) >= 1000 for _, survivors in shown) else Unit.NUMBER
    columns = [
        TableColumn(f"{name} – {year}" if year else name, unit, [survivors.get(age) for age in ages])
        for name, (year, survivors) in zip(names, shown, strict=True)
    ]
    return Table(Text("Survivors"), [TableColumn(Text("Age"), Unit.COUNT, ages), *columns])


class MortalityDialog(ImportDialog):
    def __init__(self, page: Page) -> None:
        hint = tr(
            "Choose, drop or paste a table as INSEE, the HMD or the SOA publish it, or your own: "
            "a column “age”, then “lx”, “qx” or one column a birth year."
        )
        super().__init__(page, tr("Import: {dataset}", dataset=MortalityTables.label), hint, (860, 660))
        self._found: list[FoundTable] = []
        self._tables: list[FoundTable] = []
        """Those that are offered: a file of many calendar years offers one year at a time."""
        self._notices: list[Message] = []
        self.chosen: list[QCheckBox] = []
        self.names: list[QLineEdit] = []
        self._grid, self.notes, self.preview = QGridLayout(), Notes(), TableCard(most_rows=9)
        self._grid.setColumnStretch(0, 1)
        self.year = QComboBox()
        self.year.setAccessibleName(tr("Year of observation"))
        self.year.activated.connect(self._offer_tables)
        self._year_choice = panel(row(label(tr("Year of observation"), wrap=False), self.year, None))
        tables = Card(tr("Tables found, and their names"), self._year_choice, self._grid)
        self.set_body(scrolling(tables, self.notes, self.preview))

    def parse(self, sheets: list[Sheet]) -> tuple[list[FoundTable], list[Message]]:
        return read_tables(sheets)

    def show_parsed(self, parsed: tuple[list[FoundTable], list[Message]]) -> None:
        self._found, self._notices = parsed
        years = {table.observed_in for table in self._found if table.observed_in}
        self.year.clear()
        for year in sorted(years, reverse=True):
            self.year.addItem(str(year), year)
        self._year_choice.setVisible(len(years) > 1)
        self._offer_tables()

    def _offer_tables(self, *_: object) -> None:
        self._tables = [
            table for table in self._found if table.observed_in in (None, self.year.currentData())
        ]
        clear(self._grid)
        self.names = [QLineEdit(self._proposed_name(table)) for table in self._tables]
        self.chosen = [QCheckBox(tr("Import")) for _ in self._tables]
        for line, (table, name, box) in enumerate(zip(self._tables, self.names, self.chosen, strict=True)):
            box.setChecked(True)
            name.setAccessibleName(tr("Table"))
            for place, widget in enumerate((name, label(_extent(table), "muted", wrap=False), box)):
                self._grid.addWidget(widget, line, place)
            name.textChanged.connect(self._review)
            box.toggled.connect(self._review)
        self._review()

    def _proposed_name(self, table: FoundTable) -> str:
        file = str(self.source).rsplit(".", 1)[0]
        # A year or a rank alone would not tell which table it is.
        name = f"{file} {table.label}" if table.label.isdecimal() else table.label or file
        return tr("{name} imported", name=name) if name_refusal(name) else name

    def _wanted(self) -> list[tuple[str, FoundTable]]:
        """Return the ticked tables by name. Another spelling of an existing name counts as that name."""
        existing = Vocabulary({name: name for name in self.session.closing.data[MortalityTables].table_names})
        lines = zip(self.names, self.chosen, self._tables, strict=True)
        typed = [(name.text().strip(), table) for name, box, table in lines if box.isChecked()]
        return [(existing.find(name) or name, table) for name, table in typed]

    def _review(self, *_: object) -> None:
        wanted, existing = self._wanted(), self.session.closing.data[MortalityTables].table_names
        names = [name for name, _ in wanted]
        errors = [refusal for at, name in enumerate(names) if (refusal := name_refusal(name, names[:at]))]
        replaced = [
            tr("“{name}” replaces the table of that name.", name=name) for name in names if name in existing
        ]
        early_ends = [text for name, table in wanted for text in _early_end(name, table)]
        self.notes.show_notes(errors, [*replaced, *early_ends, *self._notices])
        self.preview.show_table(_preview([table for _, table in wanted], names))
        if errors or not wanted:
            self.conclude(False, tr("Nothing can be imported yet."), "error")
        else:
            self.conclude(True, tr("Tables to import: {count}.", count=len(wanted)), "good")

    def imported(self) -> Closing:
        closing = self.session.closing
        return closing.with_data(
            closing.data[MortalityTables].merged(table.named(n) for n, table in self._wanted())
        )
