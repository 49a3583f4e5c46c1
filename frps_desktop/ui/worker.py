"""The one task runner. Work runs on another thread; its callbacks run on the window's."""

import gc
import threading
import time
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
MILLISECONDS_BETWEEN_BEATS = 5
SECONDS_OF_A_SHORT_TURN, SECONDS_OF_A_LONG_TURN = 0.015, 0.2


class _Pulse(QTimer):
    """Tells the workers when the window is busy. It runs several times slower if it shares Python's lock."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent, interval=MILLISECONDS_BETWEEN_BEATS, timerType=Qt.TimerType.PreciseTimer)
        self._last = 0.0
        self.timeout.connect(self.beat)

    def beat(self) -> None:
        self._last = time.perf_counter()

    def give_way(self) -> None:
        """On a worker. Never for long, since the window may itself be waiting for the work."""
        last = self._last
        while (
            last == self._last
            and SECONDS_OF_A_SHORT_TURN < time.perf_counter() - last < SECONDS_OF_A_LONG_TURN
        ):
            time.sleep(0.002)


@dataclass(eq=False)
class Task:
    channel: str
    label: Words
    on_done: Callable[[Any], object] | None
    on_error: Callable[[InputError], object] | None
    on_stopped: Callable[[], object] | None
    can_cancel: bool
    owner: QObject | None
    share: float = 0.0
    stop: threading.Event = field(default_factory=threading.Event)

    def progress(self, share: float) -> None:
        self.share = share
        if self.stop.is_set():
            raise Cancelled


class TaskRunner(QObject):
    """A task supersedes the one before it on its channel, whose result is then never delivered."""

    changed = Signal()
    refused = Signal(object)
    """The `InputError` of a task that has no `on_error`."""
    _finished = Signal(object, object)

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._pool = ThreadPoolExecutor(THREADS, "worker")
        self._latest: dict[str, Task] = {}
        self._is_shut_down = False
        # Work begins when the turn that asked for it ends: sharing Python's lock would lengthen that turn.
        self._unsent: list[tuple[Task, Callable[[Progress], Any]]] = []
        self._sender = QTimer(self, singleShot=True, interval=0)
        self._sender.timeout.connect(self._send)
        self._finished.connect(self._deliver, Qt.ConnectionType.QueuedConnection)
        # Qt crashes if the collector frees a widget on a worker thread, so only this thread collects.
        gc.disable()
        self._collector = QTimer(self, interval=MILLISECONDS_BETWEEN_COLLECTIONS)
        self._collector.timeout.connect(self._collect_garbage)
        self._collector.start()
        self._pulse = _Pulse(self)
        self.changed.connect(self._beat_while_working)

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
        """`work` must touch no widget. `on_stopped` follows any end but success.

        Nothing is called back once `owner`, the widget that the callbacks touch, is gone.
        """
        if self._is_shut_down:
            return
        self.abandon(channel)
        task = self._latest[channel] = Task(channel, label, on_done, on_error, on_stopped, can_cancel, owner)
        self._unsent.append((task, work))
        self._sender.start()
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
        self._send()
        self._pool.shutdown()
        self._collector.stop()
        gc.enable()

    def _beat_while_working(self) -> None:
        if not self._latest:
            self._pulse.stop()
        elif not self._pulse.isActive():
            self._pulse.start()

    def _send(self) -> None:
        self._pulse.beat()
        while self._unsent:
            self._pool.submit(self._run, *self._unsent.pop(0))

    def _run(self, task: Task, work: Callable[[Progress], Any]) -> None:
        def progress(share: float) -> None:
            self._pulse.give_way()
            task.progress(share)

        try:
            progress(0.0)
            outcome = work(progress)
        except BaseException as error:
            outcome = error
        self._finished.emit(task, outcome)

    def _deliver(self, task: Task, outcome: Any) -> None:
        if self._latest.get(task.channel) is not task:
            return
        del self._latest[task.channel]
        try:
            if task.owner is not None and not isValid(task.owner):
                return
            if isinstance(outcome, BaseException):
                self._stopped(task, outcome)
            elif task.on_done:
                task.on_done(outcome)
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
        """A full collection can be felt, so it waits for the work to end."""
        due = [count > threshold for count, threshold in zip(gc.get_count(), gc.get_threshold(), strict=True)]
        if due[0]:
            gc.collect(2 if due[2] and not self._latest else 1 if due[1] else 0)
