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
WINDOWS_PYTHON = "3.12"
QT_MODULES = ("QtCore", "QtGui", "QtWidgets", "QtSvg", "QtOpenGL", "QtOpenGLWidgets")
"""Ours, and those that pyqtgraph imports."""


def run_module(*arguments: object) -> None:
    subprocess.run([sys.executable, "-m", *map(str, arguments)], cwd=ROOT, check=True)


def install_for_windows(folder: Path, *requirements: object) -> None:
    platform = ["--python-platform=x86_64-pc-windows-msvc", f"--python-version={WINDOWS_PYTHON}"]
    options = ["--quiet", "--no-deps", "--link-mode=copy", f"--target={folder}"]
    run_module("uv", "pip", "install", *options, *platform, *requirements)


def report(*paths: Path) -> None:
    for path in paths:
        print(f"{path} ({path.stat().st_size / 1e6:.0f} MB)")
