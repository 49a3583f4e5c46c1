"""The Qt application: its language, its theme, and what happens on a fault of ours."""

import importlib
import sys
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import QEventLoop, QTimer
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QApplication

from frps_desktop.errors import InputError
from frps_desktop.i18n import tr
from frps_desktop.paths import RESOURCES
from frps_desktop.ui import dialogs
from frps_desktop.ui.window import MainWindow
from frps_desktop.user import log_fault

SECONDS_BETWEEN_THREAD_SWITCHES = 0.0001
_MILLISECONDS_BETWEEN_IMPORTS = 30
_LOADED_AHEAD = (
    "numpy",
    "pydantic.main",
    "frps_desktop.closing.model",
    "frps_desktop.storage.study",
    "frps_desktop.engine.stress",
    "frps_desktop.engine.provisions",
    "frps_desktop.engine.solvency2",
    "frps_desktop.ui.study_actions",
    "pyqtgraph",
    "frps_desktop.ui.workspace",
    "frps_desktop.ui.pages.members",
)


def application() -> QApplication:
    existing = QApplication.instance()
    app = existing if isinstance(existing, QApplication) else QApplication(["frps-desktop"])
    app.setApplicationName("FRPS Desktop")
    app.setWindowIcon(QIcon(str(RESOURCES / "icons" / "frps.svg")))
    return app


def settle(window: MainWindow) -> None:
    """Run the event loop until no work is left: for the self-test, screenshots and tests."""
    quiet_turns = 0
    while quiet_turns < 3:
        loop = QEventLoop()
        QTimer.singleShot(5, loop.quit)
        loop.exec()
        quiet_turns = 0 if window.tasks.running() else quiet_turns + 1


def load_ahead(window: MainWindow) -> QTimer:
    """Import what a study needs while the user reads the welcome screen, a module at each idle moment."""
    left, timer = list(_LOADED_AHEAD), QTimer(window, interval=_MILLISECONDS_BETWEEN_IMPORTS)

    def load_next() -> None:
        # Two threads that import the same package can deadlock.
        if not window.tasks.running():
            importlib.import_module(left.pop(0))
        if not left:
            timer.stop()

    timer.timeout.connect(load_next)
    timer.start()
    return timer


def report_fault(kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
    if isinstance(error, InputError):
        dialogs.tell(QApplication.activeWindow(), error)
    elif isinstance(error, KeyboardInterrupt):
        QApplication.quit()
    else:
        path = log_fault(error)
        # A fault that repeats on each repaint must not pile up boxes.
        if not dialogs.is_telling():
            text = tr("FRPS Desktop met a fault of its own. Your study is intact. Details: {file}", file=path)
            dialogs.tell(QApplication.activeWindow(), text)


def run_application(study: Path | None) -> int:
    app = application()
    sys.excepthook = report_fault
    # Painting takes Python's lock many times, and must not wait 5 ms for the worker each time.
    sys.setswitchinterval(SECONDS_BETWEEN_THREAD_SWITCHES)
    window = MainWindow()
    window.show()
    if study:
        QTimer.singleShot(0, lambda: window.studies.open(study))
    else:
        load_ahead(window)
    return app.exec()
