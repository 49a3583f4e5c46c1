"""What belongs to the user rather than to a study: their folder, their language, and the error log."""

import locale
import os
import sys
import tempfile
import traceback
from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime
from pathlib import Path

from platformdirs import user_data_path

from frps_desktop.version import __version__

_FRENCH_WINDOWS = 0x0C
_LOG = "errors.log"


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


def _log_folders() -> Iterator[Path]:
    """The user's own folder comes first, then the temporary one."""
    with suppress(OSError, RuntimeError):
        yield home()
    with suppress(OSError):
        yield Path(tempfile.gettempdir()) / "FRPS Desktop"


def log_fault(error: BaseException, with_message: bool = False) -> Path:
    """Log where it happened, and return the log's path.

    The message may quote a member's data, so it is left out unless the caller knows that it cannot.
    """
    heading = f"{datetime.now():%Y-%m-%d %H:%M:%S} FRPS Desktop {__version__} on {sys.platform}"
    if with_message:
        details = "".join(traceback.format_exception(error))
    else:
        details = "".join([*traceback.format_tb(error.__traceback__), type(error).__name__, "\n"])
    path = Path(_LOG)
    for folder in _log_folders():
        path = folder / _LOG
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            with path.open("a", encoding="utf-8", errors="backslashreplace") as log:
                log.write(f"{heading}\n{details}\n")
            break
    return path
