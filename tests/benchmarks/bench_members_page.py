"""The longest pause of the window while the Members page handles a million lines.

python -m tests.benchmarks.bench_members_page
"""

import os
import sys
import tempfile
import time
from pathlib import Path

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")

import numpy as np
from PySide6.QtCore import Qt, QTimer

from frps_desktop.storage.study import Study
from frps_desktop.ui.application import SECONDS_BETWEEN_THREAD_SWITCHES, application, settle
from frps_desktop.ui.pages.members import LIST
from frps_desktop.ui.window import SIZE, MainWindow
from tests.benchmarks.bench_engine import LARGE_SIZE
from tests.funds import large_fund

_SCROLL_STEPS = 20


def _measure(window, name, action):
    """By the process's CPU time too: on a busy machine, the clock also counts the other programs."""
    ticks = [(time.perf_counter(), time.process_time())]
    timer = QTimer(interval=2)
    timer.timeout.connect(lambda: ticks.append((time.perf_counter(), time.process_time())))
    timer.start()
    action()
    settle(window)
    timer.stop()
    wall, cpu = 1000 * np.diff(ticks, axis=0).max(axis=0)
    took = ticks[-1][0] - ticks[0][0]
    print(
        f"{name}: {took:.1f} s, longest pause {wall:.0f} ms, {cpu:.0f} ms of CPU (goal: 100 ms)", flush=True
    )


def _scroll(window, bar):
    for step in range(_SCROLL_STEPS + 1):
        bar.setValue(bar.maximum() * step // _SCROLL_STEPS)
        settle(window)


def _drive(window):
    _measure(window, "Open the page", lambda: window.workspace.show_page("members", 0))
    page = window.workspace.page
    grid = page.list.grid
    _measure(window, "Show the list", lambda: page.tabs.setCurrentIndex(LIST))
    _measure(window, "Scroll", lambda: _scroll(window, grid.view.verticalScrollBar()))
    for name, column in (("identifier", 0), ("phase", 2), ("PM", 5)):
        order = Qt.SortOrder.DescendingOrder
        _measure(
            window,
            f"Sort by {name}",
            lambda column=column, order=order: grid.view.sortByColumn(column, order),
        )
    _measure(window, "Filter", lambda: grid.filter.setText("saving 77"))
    _measure(window, "Select a member", lambda: grid.view.selectRow(3))
    _measure(window, "Show a check's lines", lambda: page.show_lines(page.view.checks[0]))


def main():
    with tempfile.TemporaryDirectory() as folder:
        os.environ["FRPS_HOME"] = folder
        application()
        sys.setswitchinterval(SECONDS_BETWEEN_THREAD_SWITCHES)
        path = Path(folder) / "large.frps"
        Study.create(path, [large_fund(LARGE_SIZE, varied=False)]).close()
        window = MainWindow()
        window.resize(*SIZE)
        window.show()
        window.studies.open(path)
        settle(window)
        _drive(window)
        window.close()


if __name__ == "__main__":
    main()
