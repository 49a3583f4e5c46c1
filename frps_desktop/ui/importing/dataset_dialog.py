"""The import of any dataset: preview, mapping, control totals and errors, before anything changes."""

from dataclasses import dataclass, replace

from PySide6.QtWidgets import QCheckBox, QSpinBox, QTabWidget, QWidget

from frps_desktop.closing.dataset import Dataset
from frps_desktop.closing.model import Closing
from frps_desktop.closing.row_checks import listed
from frps_desktop.errors import InputError
from frps_desktop.i18n import Text, tr
from frps_desktop.importers.files.sheets import HEAD_ROWS, Sheet
from frps_desktop.importers.lists.adding import Creations, Mode, grouping_of, joined
from frps_desktop.importers.lists.layout import Layout, find_layout, ranked_layouts, rival_sheets
from frps_desktop.importers.lists.model_workbook import write_model_workbook
from frps_desktop.importers.lists.outcome import Outcome
from frps_desktop.importers.lists.reader import Answers, read_layout
from frps_desktop.progress import Progress
from frps_desktop.reports.blocks import Table
from frps_desktop.ui import dialogs
from frps_desktop.ui.importing import previews
from frps_desktop.ui.importing.base import ImportDialog, Notes, scrolling
from frps_desktop.ui.importing.mapping import Choice, MappingCard, RatesCard
from frps_desktop.ui.page import Page
from frps_desktop.ui.session import Session
from frps_desktop.ui.widgets.basic import Card, button, column, label, row
from frps_desktop.ui.widgets.table import TableCard
from frps_desktop.units import Unit, format_value

_MAPPING_WIDTH = 450
_HOW_TO_SUPPLY_A_COLUMN = Text(
    "You need not change the file: on the left, choose the missing column, or “(same for all lines)”."
)


def save_model(parent: QWidget, session: Session, kind: type[Dataset]) -> None:
    name = tr("{name}-model.xlsx", name=kind.name)
    if path := dialogs.choose_target(parent, tr("Save a model workbook"), name):
        try:
            write_model_workbook(kind, session.closing, path)
        except InputError as error:
            dialogs.tell(parent, error)
        else:
            session.announced.emit(Text("{file} is saved.", file=path.name))


@dataclass(frozen=True)
class _Reading:
    outcome: Outcome
    whole: Dataset
    """With the lines that the closing keeps."""
    wanted: Creations
    totals: Table | None = None


class DatasetDialog(ImportDialog):
    def __init__(self, page: Page, kind: type[Dataset]) -> None:
        hint = tr(
            "Choose or drop a CSV, xlsx, xls, ods or Prophet file, or paste cells with their headers. "
            "Nothing changes until you press Import."
        )
        super().__init__(page, tr("Import: {dataset}", dataset=kind.label), hint, (1240, 680))
        self.kind, self._memory_name = kind, f"import.{kind.name}"
        self._layouts: list[Layout] = []
        self._layout: Layout
        self.reading: _Reading | None = None
        self._created = Creations()
        self.source_row.addWidget(
            button(tr("Model workbook…"), lambda: save_model(self, self.session, kind), "link")
        )
        options = self._build_options()
        self.columns, self.rates = MappingCard(kind, self.mode), RatesCard()
        self.columns.changed.connect(self._column_changed)
        self.rates.changed.connect(self._read)
        left = scrolling(self.columns)
        left.setFixedWidth(_MAPPING_WIDTH)
        right = column(self.rates, self._build_creation(page), self._build_tabs())
        self.set_body(options, row(left, right))

    def _build_options(self) -> QWidget:
        self.sheet, self.mode = Choice(tr("Sheet")), Choice(tr("Existing lines"), 40)
        self.sheet.activated.connect(lambda index: self._use(self._layouts[index]))
        self.header_row = QSpinBox(minimum=1, maximum=HEAD_ROWS)
        self.header_row.setKeyboardTracking(False)
        self.header_row.setAccessibleName(tr("Header row"))
        self.header_row.valueChanged.connect(self._move_header)
        count, group = len(self.session.closing.data[self.kind]), grouping_of(self.kind)
        modes = {
            Mode.REPLACE_ALL: tr("Replace the {count} existing lines", count=format_value(count, Unit.COUNT))
        }
        if group:
            modes[Mode.REPLACE_GROUPS] = tr("Replace only those with the same “{label}”", label=group.label)
        modes[Mode.ADD] = tr("Add to the existing lines")
        self._modes = list(modes)
        self.mode.offer(list(modes.values()))
        self.mode.activated.connect(self._read)
        self._sheet_label, bar = label(tr("Sheet"), wrap=False), QWidget()
        line = row(
            self._sheet_label,
            self.sheet,
            label(tr("Header row"), wrap=False),
            self.header_row,
            None,
            self.mode,
        )
        line.setContentsMargins(0, 0, 0, 0)
        bar.setLayout(line)
        self.mode.setVisible(count > 0)
        return bar

    def _build_creation(self, page: Page) -> Card:
        self.create_missing, self._missing = QCheckBox(tr("Create them")), label()
        self.create_missing.clicked.connect(self._toggle_creation)
        self._cantons = [canton.number for canton in self.session.closing.canton]
        self.canton = Choice(tr("Canton"))
        current = self._cantons.index(page.canton) if page.entry.per_canton else 0
        self.canton.offer([canton.title for canton in self.session.closing.canton], current)
        line = row()
        line.addWidget(self._missing, 1)
        line.addWidget(self.create_missing)
        self._in_canton = label(tr("in canton"), wrap=False)
        line.addWidget(self._in_canton)
        line.addWidget(self.canton)
        self._creation = Card("", line)
        self._creation.hide()
        return self._creation

    def _build_tabs(self) -> QTabWidget:
        self.notes, self._further = Notes(), Notes()
        self.errors, self.totals = TableCard(most_rows=8), TableCard()
        self.preview, self.raw = TableCard(most_rows=7), TableCard(most_rows=13)
        self.tabs = QTabWidget()
        checks = scrolling(self.notes, self.errors, self._further, self.totals, self.preview)
        self.tabs.addTab(checks, tr("Checks and preview"))
        self.tabs.addTab(scrolling(self.raw), tr("File"))
        return self.tabs

    def parse(self, sheets: list[Sheet]) -> list[Layout]:
        return ranked_layouts(self.kind, sheets, self._memory())

    def _memory(self) -> dict[str, str]:
        memory = self.session.study.preference(self._memory_name)
        return memory if isinstance(memory, dict) else {}

    def show_parsed(self, parsed: list[Layout]) -> None:
        self._layouts = parsed
        self.sheet.offer([layout.sheet.name for layout in parsed])
        for widget in (self._sheet_label, self.sheet):
            widget.setVisible(len(parsed) > 1)
        self._use(parsed[0])

    def _move_header(self, number: int) -> None:
        if self._layouts and number - 1 != self._layout.header_row:
            self._use(find_layout(self.kind, self._layout.sheet, number - 1))

    def _use(self, layout: Layout) -> None:
        self._layout = layout
        self.header_row.setValue(layout.header_row + 1)
        self.columns.show_layout(layout)
        self.raw.show_table(previews.file_table(layout))
        self.rates.answers.clear()
        self._created = Creations()
        self._read()

    def _column_changed(self, name: str) -> None:
        self.rates.answers.pop(name, None)
        if self.kind.column(name).names:
            self._created = Creations()
        self._read()

    def _toggle_creation(self, is_wanted: bool) -> None:
        self._created = self.reading.wanted if is_wanted and self.reading else Creations()
        self._read()

    def _read(self, *_: object) -> None:
        layout = replace(self._layout, mapping=self.columns.mapping(), is_confirmed=True)
        answers = Answers(dict(self.rates.answers), self.columns.fixed())
        closing, created = self._created.made_in(self.session.closing, 0), self._created
        mode = self._modes[self.mode.currentIndex()]

        def job(progress: Progress) -> _Reading:
            outcome = read_layout(layout, closing, answers, progress)
            whole = joined(outcome, closing, mode) if outcome.is_valid else outcome.dataset
            wanted = created or Creations.wanted_by(outcome, closing)
            return _Reading(outcome, whole, wanted, previews.totals_table(outcome))

        def refused(error: InputError) -> None:
            self._show(_Reading(Outcome(layout, self.kind({})), self.kind({}), Creations()), str(error))

        self.work(job, self._show, refused)

    def _show(self, reading: _Reading, refusal: str = "") -> None:
        self.reading, outcome = reading, reading.outcome
        notices = list(outcome.notices)
        if rivals := rival_sheets(self._layouts):
            notices.insert(0, Text("Only one of these sheets is imported: {names}.", names=listed(rivals)))
        if self.columns.lacks_a_required_one():
            notices.insert(0, _HOW_TO_SUPPLY_A_COLUMN)
        self.notes.show_notes([*refusal.splitlines(), *outcome.file_problems], notices)
        self._further.show_notes(outcome.further_problems)
        self.errors.show_table(previews.errors_table(outcome))
        self.totals.show_table(reading.totals)
        self.preview.show_table(previews.values_table(outcome))
        self.rates.ask(outcome.questions)
        self._offer(reading.wanted)
        errors = outcome.error_count + len(outcome.file_problems) + bool(refusal)
        if errors:
            self.tabs.setCurrentIndex(0)
            text = tr("Errors to correct: {count}.", count=format_value(errors, Unit.COUNT))
            self.conclude(False, f"{text} {outcome.counts}" if len(outcome.dataset) else text, "error")
        else:
            self.conclude(True, outcome.counts, "good")

    def _offer(self, wanted: Creations) -> None:
        texts = []
        if wanted.products:
            texts.append(tr("Products that this closing lacks: {names}.", names=listed(wanted.products)))
            if self._created:
                texts.append(tr("They get default terms: complete them on the Products page."))
        if wanted.cantons:
            texts.append(tr("Cantons that this closing lacks: {names}.", names=listed(wanted.cantons)))
        self._missing.setText(" ".join(texts))
        self.create_missing.setChecked(bool(self._created))
        for widget in (self._in_canton, self.canton):
            widget.setVisible(bool(wanted.products))
        self._creation.setVisible(bool(wanted))

    def imported(self) -> Closing:
        assert self.reading
        self.session.check_idle()
        memory = self._memory() | self.reading.outcome.layout.remembered()
        self.session.study.set_preference(self._memory_name, memory)
        closing = self._created.made_in(self.session.closing, self._cantons[self.canton.currentIndex()])
        return closing.with_data(self.reading.whole)
