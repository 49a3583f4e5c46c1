"""The real window, driven as a user would, with a watch on its event loop."""

import sys
import time
from contextlib import contextmanager
from itertools import pairwise

from PySide6.QtCore import QEventLoop, Qt, QTimer, qInstallMessageHandler

from frps_desktop.ui.dialogs import boxes
from frps_desktop.ui.shell.application import SECONDS_BETWEEN_THREAD_SWITCHES, application, load_ahead, settle
from frps_desktop.ui.shell.window import SIZE, MainWindow
from tests.benchmarks.harness import Row, timed

LONGEST_PAUSE = 0.1
LONGEST_FIRST_OPENING = 0.25
_MILLISECONDS_BETWEEN_TICKS = 5


@contextmanager
def main_window():
    """A message box, or a fault in a slot, fails the measure."""
    faults = []
    application()
    # Without a screen, Qt remarks on each dialog.
    qInstallMessageHandler(lambda *message: None)
    sys.setswitchinterval(SECONDS_BETWEEN_THREAD_SWITCHES)
    sys.excepthook = lambda kind, error, trace: faults.append(error)
    boxes.tell = lambda parent, what: faults.append(AssertionError(str(what)))
    window = MainWindow()
    window.resize(*SIZE)
    window.show()
    loading = load_ahead(window)
    wait_until(lambda: not loading.isActive())
    try:
        yield window
    finally:
        window.close()
        if faults:
            raise faults[0]


def wait_until(is_done, most_seconds=120):
    deadline = time.perf_counter() + most_seconds
    while not is_done():
        assert time.perf_counter() < deadline, "the window never got there"
        loop = QEventLoop()
        QTimer.singleShot(_MILLISECONDS_BETWEEN_TICKS, loop.quit)
        loop.exec()


def watched(window, measure, action, longest_pause=LONGEST_PAUSE):
    """The longest that a timer is kept waiting, from the action until all the work that it starts is done."""

    def work():
        action()
        settle(window)

    ticks = [time.perf_counter()]
    timer = QTimer(interval=_MILLISECONDS_BETWEEN_TICKS, timerType=Qt.TimerType.PreciseTimer)
    timer.timeout.connect(lambda: ticks.append(time.perf_counter()))
    timer.start()
    measured = timed(work)
    timer.stop()
    pause = max(later - earlier for earlier, later in pairwise(ticks))
    result, goal = f"longest pause {1000 * pause:,.0f} ms", f"{1000 * longest_pause:.0f} ms"
    return Row(measure, result, measured, goal, pause <= longest_pause)
