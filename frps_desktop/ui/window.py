"""The main window. It shows the welcome screen before it loads the engine, so that it opens at once."""

from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QEvent, QLibraryInfo, QLocale, QTimer, QTranslator
from PySide6.QtGui import QAction, QCloseEvent, QDragEnterEvent, QDropEvent, QKeySequence
from PySide6.QtWidgets import QApplication, QMainWindow, QStackedWidget
from shiboken6 import delete

from frps_desktop.base.errors import InputError
from frps_desktop.base.language import language, set_language, tr
from frps_desktop.base.user import system_language
from frps_desktop.ui import dialogs
from frps_desktop.ui.commands import COMMANDS, MENUS, Command
from frps_desktop.ui.guide import Guide
from frps_desktop.ui.settings import set_setting, setting
from frps_desktop.ui.status import StatusBar
from frps_desktop.ui.theme import apply_theme
from frps_desktop.ui.welcome import Welcome
from frps_desktop.ui.widgets.basic import discard, resize_within_screen, without_mnemonic
from frps_desktop.ui.worker import TaskRunner
from frps_desktop.version import __version__

if TYPE_CHECKING:
    from frps_desktop.ui.closing_actions import ClosingActions
    from frps_desktop.ui.navigation import Place
    from frps_desktop.ui.session import Session
    from frps_desktop.ui.study_actions import StudyActions
    from frps_desktop.ui.workspace import Workspace

SIZE = (1366, 768)
DEEPEST_LAYOUT = 20


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.tasks = TaskRunner(self)
        self.tasks.refused.connect(self._tell)
        self.workspace: Workspace | None = None
        self.commands: dict[str, QAction] = {}
        self._qt_strings = QTranslator(self)
        self.setAcceptDrops(True)
        self._content = QStackedWidget()
        self.setCentralWidget(self._content)
        resize_within_screen(self, *SIZE)
        apply_theme(setting("theme"))
        self._make_bars()
        self._show_content(None)

    @cached_property
    def studies(self) -> "StudyActions":
        from frps_desktop.ui.study_actions import StudyActions

        return StudyActions(self)

    @cached_property
    def closings(self) -> "ClosingActions":
        from frps_desktop.ui.closing_actions import ClosingActions

        return ClosingActions(self)

    @property
    def session(self) -> "Session":
        assert self.workspace is not None
        return self.workspace.session

    def run(self, name: str) -> None:
        self.finish_typing()
        try:
            COMMANDS[name].run(self)
        except InputError as error:
            self._tell(error)

    def _tell(self, error: InputError) -> None:
        if not (self.workspace and self.studies.has_own_dialog(error)):
            dialogs.tell(self, error)

    def finish_typing(self) -> None:
        """A shortcut or the close button leaves the focus where it is: save what was being typed."""
        if widget := self.focusWidget():
            widget.clearFocus()
            widget.setFocus()

    def show_session(self, session: "Session") -> None:
        session.changed.connect(self._enable_commands)
        session.announced.connect(self.announce)
        session.unsaved.dropped.connect(self.announce)
        self._show_content(session)

    def may_close_study(self, action: str = "") -> bool:
        """Asks first, if something would be lost."""
        self.finish_typing()
        losses = self.session.lost_by_closing() if self.workspace else []
        action = action or tr("Close the study anyway")
        return not losses or dialogs.confirm(self, "\n".join(map(str, losses)), action)

    def close_study(self) -> None:
        if self.workspace:
            self.finish_typing()
            study = self.session.study
            self.tasks.abandon()
            self._show_content(None)
            self.studies.release(study)

    def announce(self, words: object) -> None:
        self.status.announce(words)

    def prefer(self, name: str, value: str) -> None:
        set_setting(name, value)
        self._make_bars()
        session = place = None
        if self.workspace:
            before = self.workspace
            session, place = before.session, before.place
            self._retire_workspace()
            # Now, or Qt would spend many seconds restyling every page that is about to go.
            delete(before)
        apply_theme(setting("theme"))
        self._show_content(session, place)

    def _retire_workspace(self) -> None:
        before, self.workspace = self.workspace, None
        if before:
            before.retire()

    def _make_bars(self) -> None:
        """The menus and the status bar, in the language preferred."""
        set_language(setting("language") or system_language())
        QLocale.setDefault(QLocale("fr_FR" if language() == "fr" else "en_GB"))
        QApplication.removeTranslator(self._qt_strings)
        folder = QLibraryInfo.path(QLibraryInfo.LibraryPath.TranslationsPath)
        if language() == "fr" and self._qt_strings.load("qtbase_fr", folder):
            QApplication.installTranslator(self._qt_strings)
        self.status = StatusBar(self.tasks)
        self.setStatusBar(self.status)
        self.menuBar().clear()
        for title, commands in MENUS.items():
            menu = self.menuBar().addMenu(str(title))
            for command in commands:
                menu.addAction(self._action(command)) if command else menu.addSeparator()

    def _action(self, command: Command) -> QAction:
        if command.name not in self.commands:
            action = self.commands[command.name] = QAction(self)
            if isinstance(command.keys, str):
                action.setShortcut(QKeySequence(command.keys))
            else:
                action.setShortcuts(command.keys)
            action.triggered.connect(partial(self._triggered, command.name))
        action = self.commands[command.name]
        action.setText(str(command.text))
        if command.setting:
            action.setCheckable(True)
            action.setChecked(
                command.setting in (("language", language()), ("theme", setting("theme", "system")))
            )
        return action

    def _triggered(self, name: str, checked: bool = False) -> None:
        self.run(name)

    def _show_content(self, session: "Session | None", place: "Place | None" = None) -> None:
        self._retire_workspace()
        if before := self._content.currentWidget():
            self._content.removeWidget(before)
            discard(before)
        if session is None:
            self._content.addWidget(Welcome(self.run, lambda path: self.studies.open(path)))
        else:
            from frps_desktop.ui.workspace import HOME, Workspace

            self.workspace = Workspace(session, place or HOME)
            self._content.addWidget(self.workspace)
            self.workspace.navigation.setFocus()
        # Qt reads "[*]" in a title as a placeholder.
        name = session.study.path.name.replace("[*]", "[*][*]") if session else ""
        self.setWindowTitle(f"{name} – FRPS Desktop" if name else "FRPS Desktop")
        self._enable_commands()

    def _enable_commands(self) -> None:
        session = self.workspace.session if self.workspace else None
        met = {
            "nothing": True,
            "study": session is not None,
            "writable": session is not None and session.study.writable,
            "editable": session is not None and session.is_editable and not session.coming_year,
            "locked": session is not None and session.study.writable and session.filing is not None,
        }
        for name, action in self.commands.items():
            action.setEnabled(met[COMMANDS[name].needs])
        edits = (session.next_undo, session.next_redo) if session and met["writable"] else (None, None)
        for name, edit in zip(("undo", "redo"), edits, strict=True):
            verb = COMMANDS[name].text
            self.commands[name].setText(
                without_mnemonic(tr("{name}: {value}", name=verb, value=edit) if edit else verb)
            )
            self.commands[name].setEnabled(edit is not None)

    def focus_navigation(self) -> None:
        if self.workspace:
            self.workspace.navigation.setFocus()

    def show_guide(self) -> None:
        Guide(self, self.workspace.page.entry.guide if self.workspace else "").show()

    def show_about(self) -> None:
        text = tr(
            "FRPS Desktop {version}\nIt works offline. It is not approved by the ACPR: "
            "the fund answers for the figures that it files.",
            version=__version__,
        )
        dialogs.tell(self, text)

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.UpdateRequest:
            # Qt settles nested layouts one level a turn, and would paint each state on the way.
            for _ in range(DEEPEST_LAYOUT):
                QApplication.sendPostedEvents(None, QEvent.Type.LayoutRequest)
        elif event.type() == QEvent.Type.WindowActivate and self.workspace:
            self.studies.look_at_the_file()
        return super().event(event)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        paths = [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]
        # Later, so that the file manager is not kept waiting by our dialogs.
        QTimer.singleShot(0, self, lambda: self.studies.drop(paths))

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self.may_close_study():
            event.ignore()
            return
        self.close_study()
        self.tasks.shut_down()
        super().closeEvent(event)
