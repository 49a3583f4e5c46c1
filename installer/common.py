"""What the two builds share."""

import subprocess
import sys
from pathlib import Path

from frps_desktop.version import __version__

ROOT = Path(__file__).resolve().parent.parent
INSTALLER = ROOT / "installer"
BUILD = ROOT / "build"
DIST = ROOT / "dist"
REQUIREMENTS = INSTALLER / "requirements-app.txt"
ICON = ROOT / "resources" / "icons" / "frps.svg"
NAME = f"frps-desktop-{__version__}"
QT_MODULES = ("QtCore", "QtGui", "QtWidgets", "QtSvg", "QtOpenGL", "QtOpenGLWidgets")
"""Ours, and those that pyqtgraph imports."""


def run_module(*arguments: object) -> None:
    subprocess.run([sys.executable, "-m", *map(str, arguments)], cwd=ROOT, check=True)


def report(*paths: Path) -> None:
    for path in paths:
        print(f"{path} ({path.stat().st_size / 1e6:.0f} MB)")
