"""The Qt application: its language, its theme, and what happens on a fault of ours."""

import faulthandler
import gc
import importlib
import os
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import QEventLoop, QMessageLogContext, QTimer, QtMsgType, qInstallMessageHandler
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QApplication

from frps_desktop.base.errors import InputError
from frps_desktop.base.language import tr
from frps_desktop.base.paths import RESOURCES
from frps_desktop.base.user import home, log_fault
from frps_desktop.ui.dialogs import boxes
from frps_desktop.ui.settings import preferences_problem
from frps_desktop.ui.shell.failed_start import report_failed_start
from frps_desktop.ui.shell.window import MainWindow

SECONDS_BETWEEN_THREAD_SWITCHES = 0.0001
_MILLISECONDS_BETWEEN_IMPORTS = 3
_LOADED_AHEAD = (
    "numpy",
    "pydantic.main",
    "frps_desktop.closing.model",
    "frps_desktop.storage.study",
    "frps_desktop.engine.parts",
    "pyqtgraph",
    "frps_desktop.ui.shell.workspace",
    "frps_desktop.ui.shell.study_actions",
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


def load_ahead(window: MainWindow, then: Callable[[], object] = lambda: None) -> QTimer:
    """Import what a study needs while the user reads the welcome screen, a module at each idle moment."""
    left, timer = iter(_LOADED_AHEAD), QTimer(window, interval=_MILLISECONDS_BETWEEN_IMPORTS)

    def load_next() -> None:
        # Two threads that import the same package can deadlock.
        if window.tasks.running():
            return
        try:
            if name := next(left, None):
                importlib.import_module(name)
        except Exception as error:
            timer.stop()
            report_failed_start(error)
            QApplication.exit(1)
            return
        if name is None:
            timer.stop()
            then()
        elif window.workspace is None:
            # Modules are never freed. Leaving them out makes a full collection several times shorter.
            gc.freeze()

    timer.timeout.connect(load_next)
    timer.start()
    return timer


def report_fault(kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
    if isinstance(error, InputError):
        boxes.tell(QApplication.activeWindow(), error)
    elif isinstance(error, KeyboardInterrupt):
        QApplication.quit()
    else:
        # A library that does not load names itself, and never a member.
        path = log_fault(error, with_message=isinstance(error, ImportError))
        # A fault that repeats on each repaint must not pile up boxes.
        if not boxes.is_telling():
            text = tr("FRPS Desktop met a fault of its own. Your study is intact. Details: {file}", file=path)
            boxes.tell(QApplication.activeWindow(), text)


def log_crashes() -> None:
    """Have a crash inside Qt write where each thread stood to the error log. No value is ever written."""
    with suppress(OSError):
        home().mkdir(parents=True, exist_ok=True)
        # faulthandler keeps the file open until the program ends.
        faulthandler.enable((home() / "errors.log").open("a"))


def _start_qt() -> QApplication:
    """Start Qt. If its platform plugin does not load, tell the user why before Qt aborts the process."""
    said: list[str] = []

    def note(kind: QtMsgType, context: QMessageLogContext, message: str) -> None:
        said.append(message)
        if kind == QtMsgType.QtFatalMsg:
            report_failed_start(RuntimeError("\n".join(said)), qt_may_work=False)
            os._exit(1)

    qInstallMessageHandler(note)
    try:
        return application()
    finally:
        qInstallMessageHandler(None)


def run_application(study: Path | None) -> int:
    app = _start_qt()
    problem = preferences_problem()
    sys.excepthook = report_fault
    log_crashes()
    # Painting takes Python's lock many times, and must not wait 5 ms for the worker each time.
    sys.setswitchinterval(SECONDS_BETWEEN_THREAD_SWITCHES)
    window = MainWindow()
    window.show()
    if problem:
        boxes.tell(window, problem)
    if study:
        load_ahead(window, lambda: window.studies.open(study))
    else:
        load_ahead(window)
    return app.exec()
