"""Tell the user that the application cannot start, when Qt itself may be the cause.

A shortcut runs pythonw, which has no console: without a box, nothing at all would happen.
"""

import os
import subprocess
import sys
from contextlib import suppress

from frps_desktop.base.language import Text, tr, using_language
from frps_desktop.base.user import log_fault

_LONGEST_CAUSE = 400
_ERROR_ICON_IN_FRONT = 0x10 | 0x10000
_OPEN_A_SCREEN = "from PySide6.QtGui import QGuiApplication; QGuiApplication([])"


def screen_problem() -> str | None:
    """Return why there is no screen, or None. We ask first, since Qt aborts the process if it finds none."""
    if sys.platform != "linux" or os.environ.get("QT_QPA_PLATFORM", "xcb") not in ("xcb", "wayland"):
        return None
    if not (os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")):
        return tr("There is no screen to open the window on.")
    if getattr(sys, "frozen", False):
        return None
    if subprocess.run([sys.executable, "-c", _OPEN_A_SCREEN], capture_output=True, check=False).returncode:
        return tr(
            "The screen cannot be opened. On Debian or Ubuntu, Qt needs these packages: {packages}.",
            packages="libxcb-cursor0 libxcb-icccm4 libxcb-keysyms1 libxcb-shape0 libxkbcommon-x11-0 libegl1",
        )
    return None


def report_failed_start(error: BaseException, qt_may_work: bool = True) -> None:
    # No study is open yet, so the message cannot quote a member's data.
    text = Text(
        "FRPS Desktop cannot start. Your studies are intact. Installing it again may mend this.\n\n"
        "Cause: {cause}\nDetails: {file}",
        cause=f"{type(error).__name__}: {str(error).strip()}"[:_LONGEST_CAUSE],
        file=log_fault(error, with_message=True),
    )
    try:
        words = str(text)
    except Exception:  # The French catalogue may be what is broken.
        with using_language("en"):
            words = str(text)
    if sys.stderr is not None:
        with suppress(OSError, ValueError):
            print(words, file=sys.stderr, flush=True)
    say_without_a_window(words, qt_may_work)


def say_without_a_window(words: str, qt_may_work: bool = True) -> None:
    if sys.platform == "win32":
        import ctypes

        ctypes.windll.user32.MessageBoxW(None, words, "FRPS Desktop", _ERROR_ICON_IN_FRONT)
    elif qt_may_work:
        # Linux has no box of its own. If Qt is broken, the terminal and the log remain.
        with suppress(Exception):
            _show_with_qt(words)


def _show_with_qt(words: str) -> None:
    from PySide6.QtCore import Qt
    from PySide6.QtWidgets import QApplication, QMessageBox

    if QApplication.instance() is None and screen_problem():
        return
    application = QApplication.instance() or QApplication([])
    box = QMessageBox(QMessageBox.Icon.Critical, "FRPS Desktop", words)
    box.setTextFormat(Qt.TextFormat.PlainText)
    # Nobody could close a box that is on no screen.
    if application.property("platformName") != "offscreen":
        box.exec()
