"""Work that must be done on the window's thread, spread out so that keys and clicks are served meanwhile."""

from collections import OrderedDict
from collections.abc import Callable
from functools import cache

from PySide6.QtCore import QObject, Qt, QTimer
from shiboken6 import isValid

_waiting: OrderedDict[QObject, Callable[[], object]] = OrderedDict()


def in_a_later_turn(owner: QObject, step: Callable[[], object], *, first: bool = False) -> None:
    """One step is taken in each turn of the event loop. It replaces its owner's last, and goes with it."""
    _waiting[owner] = step
    if first:
        _waiting.move_to_end(owner, last=False)
    if not _timer().isActive():
        _timer().start()


def are_steps_waiting() -> bool:
    return bool(_waiting)


@cache
def _timer() -> QTimer:
    # Not zero, so that what a step changed is laid out and painted before the next.
    timer = QTimer(singleShot=True, interval=6, timerType=Qt.TimerType.PreciseTimer)
    timer.timeout.connect(_take_step)
    return timer


def _take_step() -> None:
    owner, step = _waiting.popitem(last=False)
    try:
        if isValid(owner):
            step()
    finally:
        if _waiting:
            _timer().start()
