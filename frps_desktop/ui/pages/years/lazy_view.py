"""A view worked out on the worker, only while it is in sight, and once for each state of the study."""

from collections.abc import Callable, Hashable
from typing import Generic, TypeVar

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from frps_desktop.base.errors import InputError
from frps_desktop.base.language import Text, tr
from frps_desktop.base.progress import Progress
from frps_desktop.ui.study.session import CALCULATE, Session
from frps_desktop.ui.widgets.basic import Item, button, fill, label, panel, row, say
from frps_desktop.ui.widgets.inputs.form import causes

R = TypeVar("R")


class LazyView(QWidget, Generic[R]):
    """A view that is worked out on the worker. Its content is hidden while it is out of date."""

    def __init__(self, session: Session, *items: Item) -> None:
        super().__init__()
        self.session = session
        self._asked: Hashable = None
        self.status = label()
        self._retry = button(tr("Recalculate"), self._ask_again, "link")
        self.content = panel(*items)
        line = row(self.status, self._retry)
        line.setStretch(0, 1)
        fill(self, line, self.content)
        self._wait()
        session.changed.connect(self.refresh)

    def state(self) -> Hashable:
        """Return all that the view depends on."""
        return self.session.revision

    def work(self) -> Callable[[Progress], R]:
        """Return the work to run on the worker. This method itself runs on the window's thread."""
        raise NotImplementedError

    def show_outcome(self, outcome: R) -> None:
        raise NotImplementedError

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self.refresh()

    def refresh(self) -> None:
        if not self.isVisible() or self._asked == self.state():
            return
        channel = f"view {type(self).__name__}"
        self._wait()
        if self.session.tasks.is_running(CALCULATE) or self.session.waiting_edits:
            # The closing's own results come first, and the study must hold every edit.
            self._asked = None
            self.session.tasks.abandon(channel)
            return
        self._asked = asked = self.state()

        def done(outcome: R) -> None:
            if asked == self._asked:
                say(self.status, "")
                self.content.show()
                self.show_outcome(outcome)

        self.session.tasks.start(
            channel,
            Text("Calculating"),
            self.work(),
            done,
            on_error=self._refused,
            on_stopped=self._stopped,
            owner=self,
        )

    def _wait(self) -> None:
        say(self.status, f"{tr('Calculating')}…", "muted")
        self.content.hide()
        self._retry.hide()

    def _stopped(self) -> None:
        say(self.status, tr("Results out of date"), "warning")
        self._retry.show()

    def _refused(self, error: InputError) -> None:
        say(self.status, causes(error), "error")

    def _ask_again(self) -> None:
        self._asked = None
        self.refresh()
