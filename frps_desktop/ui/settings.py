"""The user's preferences, kept outside any study."""

from configparser import ConfigParser
from configparser import Error as ConfigError
from pathlib import Path

from PySide6.QtCore import QSettings

from frps_desktop.base.files import is_read_only, rename
from frps_desktop.base.language import Text
from frps_desktop.base.user import home, log_fault

RECENT_KEPT = 8
_unsaved: dict[tuple[Path, str], str] = {}
"""What could not be written to a file still holds until the application closes."""


def _path() -> Path:
    return home() / "settings.ini"


def _file() -> QSettings:
    return QSettings(str(_path()), QSettings.Format.IniFormat)


def preferences_problem() -> Text | None:
    """Log and describe what is wrong with the preferences. The application works without them."""
    try:
        home().mkdir(parents=True, exist_ok=True)
        if is_read_only(home()) or (_path().exists() and is_read_only(_path())):
            raise PermissionError(f"{_path()} cannot be written")
        if not _path().exists() or _is_readable():
            return None
        damaged = _path().with_name("settings-damaged.ini")
        rename(_path(), damaged)
    except OSError as error:
        return Text(
            "Your preferences cannot be saved in {folder}. You can work as usual, but the language "
            "and the recent studies will be forgotten. Details: {file}",
            folder=home(),
            file=log_fault(error, with_message=True),
        )
    return Text(
        "Your preferences could not be read, and were reset. Your studies are intact. Details: {file}",
        file=log_fault(ValueError(f"Unreadable preferences were moved to {damaged}"), with_message=True),
    )


def _is_readable() -> bool:
    """Tell whether the file is sound. Qt would keep in memory whatever it made of a damaged one."""
    try:
        text = _path().read_text(encoding="utf-8-sig")
        ConfigParser(strict=False, interpolation=None).read_string(text)
    except (OSError, UnicodeDecodeError, ConfigError):
        return False
    return "\0" not in text


def setting(name: str, default: str = "") -> str:
    return _unsaved.get((_path(), name), str(_file().value(name, default)))


def set_setting(name: str, value: str) -> None:
    file = _file()
    file.setValue(name, value)
    file.sync()
    if file.status() == QSettings.Status.NoError:
        _unsaved.pop((_path(), name), None)
    else:
        _unsaved[_path(), name] = value


def recent_studies() -> list[Path]:
    return [Path(line) for line in setting("recent").split("\n") if line]


def remember_study(path: Path) -> None:
    paths = [path, *(other for other in recent_studies() if other != path)]
    set_setting("recent", "\n".join(map(str, paths[:RECENT_KEPT])))
