"""Whether there is a screen to open the window on."""

import os
import subprocess
import sys

from frps_desktop.base.language import tr

_OPEN_A_SCREEN = "from PySide6.QtGui import QGuiApplication; QGuiApplication([])"


def screen_problem() -> str | None:
    """Qt aborts the process when it finds no screen, so we ask first."""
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
