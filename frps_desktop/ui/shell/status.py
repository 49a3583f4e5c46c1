"""The status bar: what was just done, and the progress of what takes a while."""

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QProgressBar, QStatusBar

from frps_desktop.base.language import tr
from frps_desktop.ui.study.worker import TaskRunner
from frps_desktop.ui.widgets.basic import button, label

MILLISECONDS_BEFORE_PROGRESS = 250
MILLISECONDS_OF_A_MESSAGE = 8000


class StatusBar(QStatusBar):
    def __init__(self, tasks: TaskRunner) -> None:
        super().__init__()
        self._tasks = tasks
        self._label = label(role="muted", wrap=False)
        self.progress = QProgressBar(maximum=100, textVisible=False)
        self.progress.setFixedSize(180, 12)
        self.cancel = button(tr("Cancel"), tasks.cancel, "link")
        self.setMinimumHeight(26)
        for widget in (self._label, self.progress, self.cancel):
            self.addPermanentWidget(widget)
        self._timer = QTimer(self, interval=MILLISECONDS_BEFORE_PROGRESS)
        self._timer.timeout.connect(self._show_progress)
        tasks.changed.connect(self._follow)
        self._show_progress()

    def announce(self, words: object) -> None:
        self.showMessage(str(words), MILLISECONDS_OF_A_MESSAGE)

    def _follow(self) -> None:
        if not self._tasks.running():
            self._timer.stop()
            self._show_progress()
        elif not self._timer.isActive():
            self._timer.start()

    def _show_progress(self) -> None:
        running = self._tasks.running()
        self._label.setHidden(not running)
        self.progress.setHidden(not running)
        self.cancel.setHidden(not any(task.can_cancel for task in running))
        if running:
            self._label.setText(f"{running[0].label}…")
            self.progress.setValue(round(100 * running[0].share))
