"""The dialog that pseudonymises or erases members. It says what will happen before anything does."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QCheckBox, QFormLayout, QGridLayout, QLineEdit, QPlainTextEdit, QWidget

from frps_desktop.base.errors import InputError
from frps_desktop.base.language import Text, tr
from frps_desktop.base.progress import Progress
from frps_desktop.storage.personal.plan import consequences, plan_removal
from frps_desktop.storage.personal.removal import Unfinished, carry_out
from frps_desktop.storage.personal.request import Request
from frps_desktop.ui.dialogs import boxes
from frps_desktop.ui.study.session import LOAD, SAVE, Session
from frps_desktop.ui.widgets.basic import Dialog, button, column, label, row, say
from frps_desktop.ui.widgets.inputs.editors import ChoiceEditor
from frps_desktop.ui.widgets.inputs.form import causes

YEARS_ON_A_LINE = 5


class PersonalDataDialog(Dialog):
    def __init__(
        self, parent: QWidget, session: Session, on_done: Callable[[Text | InputError], object]
    ) -> None:
        super().__init__(parent, tr("Pseudonymise or erase members"))
        self._session, self._on_done = session, on_done
        self.erases = ChoiceEditor(
            {False: Text("Pseudonymise: the figures stay"), True: Text("Erase: the figures change")}
        )
        self.everyone = ChoiceEditor({False: Text("Only some members"), True: Text("All the members")})
        self.identifiers = QPlainTextEdit()
        self.identifiers.setPlaceholderText(tr("One identifier on each line"))
        self.identifiers.setTabChangesFocus(True)
        self.identifiers.setFixedHeight(90)
        self.secret = QLineEdit()
        self.secret.setEchoMode(QLineEdit.EchoMode.Password)
        self._secret_help = label(
            tr(
                "Optional, and never stored. The same phrase gives the same pseudonyms next year. Whoever "
                "has it can tell an identifier's pseudonym. Without one, nobody can."
            ),
            "muted",
        )
        self.years = {year: QCheckBox(str(year)) for year in session.years}
        self.message = label()
        self._form = self._make_form()
        self._ahead = button(tr("Continue…"), self._examine, "primary")
        self._ahead.setDefault(True)
        intro = tr(
            "This is for good, in the study and its backups. You will see what it does before it is done."
        )
        buttons = row(None, button(tr("Cancel"), self.reject), self._ahead)
        self.setLayout(column(label(intro), self._form, self._secret_help, self.message, None, buttons))
        say(self.message, "")
        self.setFixedWidth(620)
        self._fit()
        for choice in (self.erases, self.everyone):
            choice.committed.connect(self._show_what_applies)

    def _make_form(self) -> QFormLayout:
        years = QGridLayout()
        for place, box in enumerate(self.years.values()):
            box.setChecked(True)
            years.addWidget(box, *divmod(place, YEARS_ON_A_LINE))
        form = QFormLayout()
        form.addRow(tr("Action"), self.erases)
        form.addRow(tr("Members"), self.everyone)
        form.addRow(tr("Identifiers"), self.identifiers)
        form.addRow(tr("Closings"), row(years, None))
        form.addRow(tr("Secret phrase"), self.secret)
        return form

    def _show_what_applies(self) -> None:
        self._form.setRowVisible(self.identifiers, not self.everyone.value())
        self._form.setRowVisible(self.secret, not self.erases.value())
        self._secret_help.setHidden(self.erases.value())
        self._fit()

    def _fit(self) -> None:
        layout = self.layout()
        assert layout is not None
        layout.activate()
        self.resize(self.width(), layout.totalHeightForWidth(self.width()))

    def _request(self) -> Request:
        erases, everyone = self.erases.value(), self.everyone.value()
        identifiers = frozenset(filter(None, map(str.strip, self.identifiers.toPlainText().splitlines())))
        years = frozenset(year for year, box in self.years.items() if box.isChecked())
        if not (everyone or identifiers):
            raise InputError(Text("Give at least one identifier."))
        if not years:
            raise InputError(Text("Tick at least one closing."))
        return Request(
            erases,
            None if everyone else identifiers,
            None if years == self.years.keys() else years,
            "" if erases else self.secret.text(),
        )

    def _examine(self) -> None:
        study = self._session.study
        try:
            self._session.check_idle(LOAD, SAVE)
            request = self._request()
        except InputError as error:
            self._refuse(error)
            return

        def work(progress: Progress) -> list[Text]:
            return consequences(study, plan_removal(study, request, progress))

        self._ahead.setEnabled(False)
        say(self.message, f"{tr('Reading the study')}…", "muted")
        self._session.tasks.start(
            "personal data",
            Text("Reading the study"),
            work,
            partial(self._ask, request),
            on_error=self._refuse,
            on_stopped=partial(self._ahead.setEnabled, True),
            owner=self,
        )

    def _refuse(self, error: InputError) -> None:
        say(self.message, causes(error), "error")
        self._fit()

    def _ask(self, request: Request, said: list[Text]) -> None:
        self._ahead.setEnabled(True)
        say(self.message, "")
        action = tr("Erase for good") if request.erases else tr("Pseudonymise for good")
        if not (self.isVisible() and boxes.confirm(self, "\n\n".join(map(str, said)), action)):
            return
        session = self._session

        def work(progress: Progress) -> Text | Unfinished:
            try:
                return carry_out(session.study, request, progress)
            except Unfinished as error:
                # The study must be read again all the same, or the next edit would store the old list anew.
                return error

        label = Text("Rewriting the study and its backups")
        session.start_change(SAVE, session.closing.year, label, work, self._on_done, can_cancel=True)
        self.accept()
