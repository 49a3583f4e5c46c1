"""The note attached to the page in view."""

from PySide6.QtWidgets import QFrame, QPlainTextEdit, QWidget

from frps_desktop.base.errors import InputError
from frps_desktop.base.language import tr
from frps_desktop.storage.notes import Page
from frps_desktop.ui.study.session import Session
from frps_desktop.ui.widgets.basic import Dialog, button, column, label, resize_within_screen, row, say
from frps_desktop.ui.widgets.inputs.form import causes

CHARACTERS_ON_THE_STRIP = 300


class NoteDialog(Dialog):
    def __init__(self, parent: QWidget, session: Session, page: Page) -> None:
        super().__init__(parent, tr("Note on this page"))
        self._session, self._page = session, page
        self.editor = QPlainTextEdit()
        self.editor.setPlainText(session.notes.get(page, ""))
        self.editor.setReadOnly(not session.is_editable)
        self.editor.setTabChangesFocus(True)
        self.editor.setAccessibleName(self.windowTitle())
        self.message = label()
        ahead = button(tr("OK"), self.accept, "primary")
        self.setLayout(column(self.editor, self.message, row(None, button(tr("Cancel"), self.reject), ahead)))
        say(self.message, "")
        resize_within_screen(self, 560, 300)

    def accept(self) -> None:
        try:
            if self._session.is_editable:
                self._session.set_note(self._page, self.editor.toPlainText())
        except InputError as error:
            say(self.message, causes(error), "error")
        else:
            super().accept()


class NoteStrip(QFrame):
    """The strip that shows a page's note. It is hidden while there is none."""

    def __init__(self) -> None:
        super().__init__()
        self.setProperty("role", "bar")
        self.text = label()
        layout = row(label(tr("Note"), "heading", wrap=False), self.text)
        layout.setStretch(1, 1)
        layout.setContentsMargins(16, 6, 16, 6)
        self.setLayout(layout)

    def show_note(self, note: str) -> None:
        line = " ".join(note.split())
        self.text.setText(line[:CHARACTERS_ON_THE_STRIP] + "…" * (len(line) > CHARACTERS_ON_THE_STRIP))
        self.setHidden(not note)
