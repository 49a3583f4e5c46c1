"""The closing's state in the workspace's bar, with what can be done about it."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QWidget

from frps_desktop.base.language import tr
from frps_desktop.base.units import Unit, format_value
from frps_desktop.closing.schema.carried import still_carried
from frps_desktop.reports.history.filed import FILING_KEY
from frps_desktop.ui.dialogs import boxes
from frps_desktop.ui.dialogs.carried_values import MarksDialog
from frps_desktop.ui.dialogs.closing import ask_to_lock, ask_to_unlock
from frps_desktop.ui.study.session import Session
from frps_desktop.ui.widgets.basic import button, row


def state_of(session: Session) -> str:
    states = [] if session.study.writable else [tr("Read-only")]
    if session.filing:
        states.insert(0, tr("Locked on {day}", day=format_value(session.filing.at, Unit.DATE)))
    if session.waiting_edits:
        return f"⚠ {tr('Edits not yet saved: {count}.', count=len(session.waiting_edits))}"
    return ", ".join(states) or tr("Draft")


class StateTools(QWidget):
    def __init__(self, session: Session, open_note: Callable[[], object]) -> None:
        super().__init__()
        self._session = session
        self.marks = button("", lambda: MarksDialog(self, session).open(), "link")
        self.differs = button(
            f"⚠ {tr('Differs from the filing')}", partial(session.key_wanted.emit, FILING_KEY), "link"
        )
        self.note = button(tr("Note…"), open_note, "link")
        self.lock = button(
            tr("Lock…"), boxes.telling_refusals(self)(partial(ask_to_lock, self, session)), "link"
        )
        self.unlock = button(tr("Unlock…"), partial(ask_to_unlock, self, session), "link")
        layout = row(self.marks, self.differs, self.note, self.lock, self.unlock)
        layout.setContentsMargins(0, 0, 0, 0)
        self.setLayout(layout)

    def refresh(self, has_note: bool) -> None:
        session, count = self._session, len(still_carried(self._session.closing))
        self.marks.setText(f"⚠ {tr('Values still from last year: {count}', count=count)}")
        self.marks.setHidden(not count)
        self.differs.setHidden(
            session.is_stale or all(message.key != FILING_KEY for message in session.warnings())
        )
        self.note.setHidden(not (session.is_editable or has_note))
        self.lock.setHidden(not session.is_editable)
        self.unlock.setHidden(not (session.study.writable and session.filing))
