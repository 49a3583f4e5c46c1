"""Runs `frps-desktop` until its window is first painted, then prints its peak memory."""

import os

from PySide6.QtCore import QTimer

from frps_desktop.ui.shell.window import MainWindow
from frps_desktop.ui.start import main
from tests.benchmarks.harness import peak_megabytes


def _leave():
    print(peak_megabytes() or "", flush=True)
    os._exit(0)


if __name__ == "__main__":
    MainWindow.paintEvent = lambda window, event: QTimer.singleShot(0, _leave)
    main()
