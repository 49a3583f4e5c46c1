"""The one task runner. Work runs on another thread; its callbacks run on the window's."""

import gc
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from typing import Any, TypeVar

from PySide6.QtCore import QObject, Qt, QTimer, Signal
from shiboken6 import isValid

from frps_desktop.base.errors import InputError
from frps_desktop.base.language import Words
from frps_desktop.base.progress import Cancelled, Progress

R = TypeVar("R")

THREADS = 4
MILLISECONDS_BETWEEN_COLLECTIONS = 1000


@dataclass(eq=False)
class Task:
    channel: str
    label: Words
    work: Callable[[Progress], Any]
    on_done: Callable[[Any], object] | None
    on_error: Callable[[InputError], object] | None
    on_stopped: Callable[[], object] | None
    can_cancel: bool
    owner: QObject | None
    share: float = 0.0
    stop: threading.Event = field(default_factory=threading.Event)
    outcome: Any = None
    """What the work returned or raised."""

    def progress(self, share: float) -> None:
        self.share = share
        if self.stop.is_set():
            raise Cancelled

    def run(self) -> None:
        try:
            self.progress(0.0)
            self.outcome = self.work(self.progress)
        except BaseException as error:
            self.outcome = error


class TaskRunner(QObject):
    """A task supersedes the one before it on its channel, whose result is then never delivered.

    Qt crashes if one of its objects is freed on a worker thread, and a task's callbacks hold widgets. So only
    the window's thread lets go of a task, and only that thread runs Python's cycle collector.
    """

    changed = Signal()
    refused = Signal(object)
    """The `InputError` of a task that has no `on_error`."""
    _finished = Signal(object)

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._pool = ThreadPoolExecutor(THREADS, "worker")
        self._latest: dict[str, Task] = {}
        self._undelivered: dict[int, Task] = {}
        self._is_shut_down = False
        self._finished.connect(self._deliver, Qt.ConnectionType.QueuedConnection)
        gc.disable()
        self._collector = QTimer(self, interval=MILLISECONDS_BETWEEN_COLLECTIONS)
        self._collector.timeout.connect(self._collect_garbage)
        self._collector.start()

    def start(
        self,
        channel: str,
        label: Words,
        work: Callable[[Progress], R],
        on_done: Callable[[R], object] | None = None,
        *,
        on_error: Callable[[InputError], object] | None = None,
        on_stopped: Callable[[], object] | None = None,
        can_cancel: bool = True,
        owner: QObject | None = None,
    ) -> None:
        """Start `work`, which must touch no widget. `on_stopped` follows any end but success.

        Nothing is called back once `owner`, the widget that the callbacks touch, is gone.
        """
        if self._is_shut_down:
            return
        self.abandon(channel)
        task = Task(channel, label, work, on_done, on_error, on_stopped, can_cancel, owner)
        self._latest[channel] = self._undelivered[id(task)] = task
        self._pool.submit(self._run, id(task))
        self.changed.emit()

    def running(self) -> list[Task]:
        return list(self._latest.values())

    def is_running(self, channel: str) -> bool:
        return channel in self._latest

    def cancel(self, channel: str | None = None) -> None:
        """Ask the channel's task, or every task, to stop."""
        for task in self.running():
            if task.can_cancel and channel in (None, task.channel):
                task.stop.set()

    def abandon(self, channel: str | None = None) -> None:
        """Cancel, and call nothing back."""
        self.cancel(channel)
        self._latest = {name: task for name, task in self._latest.items() if channel not in (None, name)}
        self.changed.emit()

    def shut_down(self) -> None:
        self._is_shut_down = True
        self.abandon()
        self._pool.shutdown()
        self._collector.stop()
        gc.enable()

    def _run(self, task_id: int) -> None:
        self._undelivered[task_id].run()
        self._finished.emit(task_id)

    def _deliver(self, task_id: int) -> None:
        task = self._undelivered.pop(task_id)
        if self._latest.get(task.channel) is not task:
            return
        del self._latest[task.channel]
        try:
            if task.owner is not None and not isValid(task.owner):
                return
            if isinstance(task.outcome, BaseException):
                self._stopped(task, task.outcome)
            elif task.on_done:
                task.on_done(task.outcome)
        finally:
            self.changed.emit()

    def _stopped(self, task: Task, error: BaseException) -> None:
        if task.on_stopped:
            task.on_stopped()
        if isinstance(error, InputError):
            (task.on_error or self.refused.emit)(error)
        elif not isinstance(error, Cancelled):
            raise error

    def _collect_garbage(self) -> None:
        """Collect the cycles that are due. A full collection can be felt, so it waits for the work."""
        due = [count > threshold for count, threshold in zip(gc.get_count(), gc.get_threshold(), strict=True)]
        if due[0]:
            gc.collect(2 if due[2] and not self._latest else 1 if due[1] else 0)
