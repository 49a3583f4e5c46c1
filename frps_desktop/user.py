"""What belongs to the user rather than to a study: their folder, their language, and the error log."""

import locale
import os
import sys
import traceback
from contextlib import suppress
from datetime import datetime
from pathlib import Path

from platformdirs import user_data_path

from frps_desktop.version import __version__

_FRENCH_WINDOWS = 0x0C


def home() -> Path:
    return Path(os.environ.get("FRPS_HOME") or user_data_path("FRPS Desktop", appauthor=False))


def system_language() -> str:
    for name in ("FRPS_LANG", "LC_ALL", "LC_MESSAGES", "LANG"):
        if os.environ.get(name):
            return os.environ[name]
    if sys.platform == "win32":
        import ctypes

        return "fr" if ctypes.windll.kernel32.GetUserDefaultUILanguage() & 0xFF == _FRENCH_WINDOWS else "en"
    return locale.getlocale()[0] or "en"


def log_fault(error: BaseException) -> Path:
    """Log where it happened. The message is left out, since it may quote a member's data."""
    path = home() / "errors.log"
    frames = "".join(traceback.format_tb(error.__traceback__))
    heading = f"{datetime.now():%Y-%m-%d %H:%M:%S} FRPS Desktop {__version__} on {sys.platform}"
    with suppress(OSError):
        path.parent.mkdir(parents=True, exist_ok=True)
        with path.open("a", encoding="utf-8") as log:
            log.write(f"{heading}\n{frames}{type(error).__name__}\n\n")
    return path
