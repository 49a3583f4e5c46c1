"""The checks before filing, every file that the closing gives, and the loading of past filings."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import QUrl
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QPushButton
from shiboken6 import isValid

from frps_desktop.base.errors import InputError, Message
from frps_desktop.base.language import LANGUAGES, Text, Words, language, tr, using_language
from frps_desktop.base.progress import Progress, portion
from frps_desktop.engine.core.run import Results
from frps_desktop.filings.rc28.checks import export_checks
from frps_desktop.filings.rc28.filing import rc28_filing
from frps_desktop.importers.folder import CLOSING_FILE, write_folder
from frps_desktop.importers.lists.memory import recall_all
from frps_desktop.reports import exports
from frps_desktop.reports.report import Section
from frps_desktop.ui.dialogs import boxes
from frps_desktop.ui.pages.exports.filed import WORKBOOK_SUFFIXES, load_filed
from frps_desktop.ui.settings import set_setting, setting
from frps_desktop.ui.study.session import EXPORT, LOAD, SAVE
from frps_desktop.ui.widgets.basic import Card, button, column, label, row, say, side_by_side
from frps_desktop.ui.widgets.messages import MessageList
from frps_desktop.ui.widgets.page import Page, PageEntry
from frps_desktop.years import since_last_year

_SHARE_FOR_SECTIONS = 0.3
_BUTTON_WIDTH = 205

Outcome = tuple[Sequence[Path], Sequence[Message]]
"""The files written, and what to know of them."""


class ExportsPage(Page):
    def build(self) -> None:
        self.buttons: dict[str, QPushButton] = {}
        self._folder: Path | None = None
        self.readiness, self.outcome = label(), label()
        self.open_folder = button(tr("Open the folder"), self._open_folder, "link")
        self.checks = MessageList(self.session, tr("Checks before export"))
        self.notices = MessageList(self.session)
        self.language = QComboBox()
        self.language.setAccessibleName(tr("Language of the report and the results workbook"))
        for code, name in LANGUAGES.items():
            self.language.addItem(name, code)
        self.language.setCurrentIndex(self.language.findData(setting("report_language", language())))
        self.language.activated.connect(lambda: set_setting("report_language", self.language.currentData()))
        top, last = row(), row()
        top.addWidget(self.readiness, 1)
        top.addWidget(self._button("all", tr("Export everything…"), self._export_all, "primary"))
        last.addWidget(self.outcome, 1)
        last.addWidget(self.open_folder)
        files = side_by_side(column(self._acpr_card(), self._past_card()), column(*self._other_cards()))
        self.add(Card("", top, last), self.notices, files, self.checks)
        self._show_outcome(((), ()))
        self.session.tasks.changed.connect(self._enable)

    def _button(self, name: str, text: str, action: Callable[[], object], role: str = "") -> QPushButton:
        self.buttons[name] = button(text, boxes.telling_refusals(self)(action), role)
        return self.buttons[name]

    def _line(self, name: str, text: str, action: Callable[[], object], purpose: str) -> QHBoxLayout:
        line = row()
        line.addWidget(label(purpose, "muted"), 1)
        line.addWidget(self._button(name, text, action))
        self.buttons[name].setAccessibleDescription(purpose)
        self.buttons[name].setMinimumWidth(_BUTTON_WIDTH)
        return line

    def _file_line(self, file: str, text: str, purpose: str) -> QHBoxLayout:
        return self._line(file, text, partial(self._export_one, file, text), purpose)

    def _acpr_card(self) -> Card:
        return Card(
            tr("For the ACPR: RC.28.01.01"),
            self._file_line(
                exports.TEMPLATE_FILE,
                tr("RC.28 workbook…"),
                tr("One sheet for each canton, with its formulas."),
            ),
            self._file_line(exports.CELLS_FILE, tr("List of cells…"), tr("A CSV file for a filing tool.")),
            self._line(
                "fill",
                tr("Fill a blank workbook…"),
                self._fill,
                tr("Your own workbook, filled in for each canton."),
            ),
        )

    def _past_card(self) -> Card:
        purpose = tr("A filed RC.28 workbook becomes a closing of this study.")
        return Card(tr("Past years"), self._line("load", tr("Load a filed workbook…"), self._load, purpose))

    def _other_cards(self) -> tuple[Card, Card]:
        choice = row()
        choice.addWidget(label(self.language.accessibleName(), "muted"), 1)
        choice.addWidget(self.language)
        readers = Card(
            tr("For the board and the auditor"),
            self._file_line(
                exports.REPORT_FILE, tr("Report to the board…"), tr("A PDF that opens on a one-page summary.")
            ),
            self._file_line(
                exports.RESULTS_FILE, tr("Results workbook…"), tr("Every result, with its explanation.")
            ),
            choice,
        )
        self.language.setMinimumSize(_BUTTON_WIDTH, self.buttons[exports.REPORT_FILE].sizeHint().height())
        purpose = tr("This closing's inputs as plain files, which give the same results.")
        return readers, Card(
            tr("Archive"), self._line("folder", tr("Closing folder…"), self._export_folder, purpose)
        )

    def refresh(self) -> None:
        results = self.session.results
        checks = export_checks(results) if results else []
        blocking = [check.message for check in checks if check.is_blocking]
        self.checks.show_messages(blocking, [check.message for check in checks if not check.is_blocking])
        if self.session.is_stale:
            say(self.readiness, tr("The results are not up to date. Wait for the calculation, or press F5."))
        elif blocking:
            say(self.readiness, tr("RC.28.01.01 cannot be exported yet: see the checks below."), "error")
        elif checks:
            text = tr("RC.28.01.01 can be exported. Points to review first: {count}.", count=len(checks))
            say(self.readiness, text, "warning")
        else:
            say(self.readiness, tr("RC.28.01.01 can be exported, and the checks found nothing."), "good")
        self._enable()

    def _enable(self) -> None:
        session = self.session
        is_idle = not session.tasks.is_running(EXPORT)
        has_results = is_idle and not session.is_stale
        can_file = has_results and not session.problems("paf")
        states = dict.fromkeys(("all", "fill", *exports.TEMPLATE_FILES), can_file)
        states |= {"folder": is_idle, "load": session.study.writable}
        for name, widget in self.buttons.items():
            # Disabling the button just pressed would throw the keyboard's focus elsewhere.
            widget.setEnabled(states.get(name, has_results) or (not is_idle and widget.hasFocus()))

    def _start(self, work: Callable[[Progress], Outcome]) -> None:
        def done(outcome: Outcome) -> None:
            announce(Text("Written: {files}", files=", ".join(path.name for path in outcome[0])))
            if isValid(self):
                self._show_outcome(outcome)
            elif outcome[1]:
                boxes.tell(None, "\n".join(str(notice.text) for notice in outcome[1]))

        if self.session.tasks.is_running(EXPORT):
            raise InputError(Text("An export is under way. Wait for it to end, or cancel it."))
        # The task has no owner: a failure must be told even if this page has been rebuilt meanwhile.
        announce = self.session.announced.emit
        self._show_outcome(((), ()))
        self.session.tasks.start(EXPORT, Text("Exporting"), work, done)

    def _show_outcome(self, outcome: Outcome) -> None:
        paths, notices = outcome
        self._folder = paths[0].parent if paths else None
        names = ", ".join(path.name for path in paths)
        say(
            self.outcome,
            tr("Written in {folder}: {files}", folder=self._folder, files=names) if paths else "",
        )
        self.open_folder.setHidden(not paths)
        self.notices.show_messages(warnings=notices)

    def _open_folder(self) -> None:
        QDesktopServices.openUrl(QUrl.fromLocalFile(str(self._folder)))

    def _sections(self) -> Callable[[Progress], Sequence[Section]]:
        """Return the work that gives the chapters which come from outside this closing's results."""
        return partial(since_last_year, self.session.study, self.session.closing)

    def _write(self, results: Results, targets: dict[str, Path]) -> None:
        sections, chosen = self._sections(), self.language.currentData()
        has_chapters = bool(targets.keys() - exports.TEMPLATE_FILES)

        def work(progress: Progress) -> Outcome:
            extra = sections(portion(progress, 0.0, _SHARE_FOR_SECTIONS)) if has_chapters else ()
            with using_language(chosen):
                return exports.write_files(
                    results, targets, portion(progress, _SHARE_FOR_SECTIONS, 1.0), extra
                ), ()

        self._start(work)

    def _export_one(self, file: str, title: str) -> None:
        results = self.session.full_results()
        if path := boxes.choose_target(self, title.rstrip("…"), file.format(year=results.closing.year)):
            self._write(results, {file: path})

    def _export_all(self) -> None:
        results = self.session.full_results()
        if folder := boxes.choose_folder(self, tr("Choose the folder for the files")):
            targets = exports.targets_in(folder, results)
            if self._may_replace(list(targets.values())):
                self._write(results, targets)

    def _may_replace(self, paths: list[Path]) -> bool:
        names = ", ".join(path.name for path in paths if path.exists())
        question: Words = Text("This folder already holds {files}. Replace?", files=names)
        return not names or boxes.confirm(self, question, tr("Replace"))

    def _fill(self) -> None:
        # openpyxl is slow to load, and only this needs it.
        from frps_desktop.filings.blank.filling import fill_blank, filled_suffix

        results = self.session.full_results()
        blank = boxes.choose_file(
            self, tr("Choose the blank workbook"), "Excel (*.xlsx *.xlsm *.xltx *.xltm)"
        )
        if blank is None:
            return
        name = f"{blank.stem}-{results.closing.year}{filled_suffix(blank)}"
        if target := boxes.choose_target(self, tr("Save the filled workbook"), name):
            self._start(
                lambda progress: ([target], fill_blank(rc28_filing(results), blank, target, progress))
            )

    def _export_folder(self) -> None:
        self.session.check_idle(LOAD, SAVE)
        closing, rules = self.session.closing, recall_all(self.session.study)
        folder = boxes.choose_folder(self, tr("Choose the folder for the files"))
        if folder is None or not self._may_replace([folder / CLOSING_FILE]):
            return

        def work(progress: Progress) -> Outcome:
            write_folder(closing, folder, progress, rules)
            return [folder / CLOSING_FILE], ()

        self._start(work)

    def _load(self) -> None:
        patterns = f"RC.28.01.01 ({' '.join(f'*{suffix}' for suffix in WORKBOOK_SUFFIXES)})"
        if path := boxes.choose_file(self, tr("Load a filed workbook"), patterns):
            load_filed(self, self.session, path)

    def drop(self, path: Path) -> bool:
        is_taken = path.suffix.lower() in WORKBOOK_SUFFIXES and self.session.study.writable
        if is_taken:
            load_filed(self, self.session, path)
        return is_taken


PAGE = PageEntry("exports", Text("Exports"), ExportsPage, guide="80")
