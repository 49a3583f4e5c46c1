"""The overview's answer to "what changed?"."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt

from frps_desktop.base.language import tr
from frps_desktop.base.progress import Progress
from frps_desktop.closing.schema.carried import still_carried
from frps_desktop.engine.years.comparison import Comparison
from frps_desktop.reports.years.bridges import answer, sentences
from frps_desktop.ui.dialogs.carried_values import MarksDialog
from frps_desktop.ui.pages.years.lazy_view import LazyView
from frps_desktop.ui.study.session import Session
from frps_desktop.ui.widgets.basic import Card, button, label, row, say
from frps_desktop.years import previous_year


class _Changes(LazyView[Comparison | None]):
    def __init__(self, session: Session) -> None:
        self.text = label()
        super().__init__(session, self.text)

    def work(self) -> Callable[[Progress], Comparison | None]:
        year = self.session.closing.year
        before = previous_year(self.session.years, year)
        return (lambda progress: None) if before is None else self.session.comparing(before, year)

    def show_outcome(self, outcome: Comparison | None) -> None:
        if outcome is None:
            say(self.text, tr("The study has no earlier closing to compare with."))
        else:
            say(self.text, "\n".join(map(str, list(sentences(outcome)) or [answer(outcome)])))


class ChangesCard(Card):
    def __init__(self, session: Session) -> None:
        self.session, self.marks = session, label()
        self._review = button(tr("Review them"), lambda: MarksDialog(self, session).open(), "link")
        line = row(self.marks, self._review)
        line.setStretch(0, 1)
        super().__init__(tr("What changed"), line, _Changes(session))
        self.header.addWidget(
            button(tr("Open the page"), partial(session.page_wanted.emit, "history", None), "link")
        )
        self.body.setAlignment(Qt.AlignmentFlag.AlignTop)
        session.changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        count = len(still_carried(self.session.closing))
        say(self.marks, tr("Values still from last year: {count}", count=count) if count else "", "attention")
        self._review.setHidden(not count)
