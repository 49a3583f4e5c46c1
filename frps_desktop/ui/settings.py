"""The user's preferences, kept outside any study."""

from pathlib import Path

from PySide6.QtCore import QSettings

from frps_desktop.user import home

RECENT_KEPT = 8


def _file() -> QSettings:
    return QSettings(str(home() / "settings.ini"), QSettings.Format.IniFormat)


def setting(name: str, default: str = "") -> str:
    return str(_file().value(name, default))


def set_setting(name: str, value: str) -> None:
    _file().setValue(name, value)


def recent_studies() -> list[Path]:
    return [Path(line) for line in setting("recent").split("\n") if line]


def remember_study(path: Path) -> None:
    paths = [path, *(other for other in recent_studies() if other != path)]
    set_setting("recent", "\n".join(map(str, paths[:RECENT_KEPT])))
