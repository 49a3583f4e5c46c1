"""Automatic copies of a study, in a folder beside it."""

import re
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from frps_desktop.files import replacing
from frps_desktop.storage.connection import check_is_study, connect, damaged
from frps_desktop.storage.schema import needs_migration
from frps_desktop.storage.soundness import check_whole, is_sound

LATEST_KEPT = 10
DAYS_KEPT = 20
_PAGES_A_STEP = 256
_STAMP = "%Y-%m-%d_%H%M%S_%f"
_NAME = re.compile(r"(\d{4}-\d\d-\d\d_\d{6}_\d{6})_edit(\d+)\.frps")


@dataclass(frozen=True)
class Backup:
    path: Path
    made: datetime
    last_edit: int


def folder_of(study: Path) -> Path:
    return study.with_name(f"{study.name}-backups")


def backups_of(study: Path) -> list[Backup]:
    """The latest first."""
    matches = (
        (path, _NAME.fullmatch(path.name)) for path in sorted(folder_of(study).glob("*.frps"), reverse=True)
    )
    return [
        Backup(path, datetime.strptime(found[1], _STAMP), int(found[2])) for path, found in matches if found
    ]


def copy_study(source: Path, target: Path) -> None:
    """In steps, between which an edit can be saved. SQLite then starts over: the copy is of one moment."""
    with replacing(target) as draft, connect(draft) as copy, connect(source) as db:
        copy.execute("PRAGMA journal_mode = OFF")
        db.conn.backup(copy.conn, pages=_PAGES_A_STEP)
        if not is_sound(copy):
            raise damaged(source)


def last_edit_of(study: Path) -> int:
    with connect(study) as db:
        return db.execute("SELECT coalesce(max(id), 0) FROM edits").fetchone()[0]


def back_up(study: Path, last_edit: int, *, even_unchanged: bool = False) -> None:
    if even_unchanged or [backup.last_edit for backup in backups_of(study)[:1]] != [last_edit]:
        copy_study(study, folder_of(study) / f"{datetime.now():{_STAMP}}_edit{last_edit}.frps")


def thin_out(study: Path) -> None:
    """Keep the latest few, and the last of each recent working day."""
    backups = backups_of(study)
    last_of_day = {backup.made.date(): backup for backup in reversed(backups)}
    kept = {*backups[:LATEST_KEPT], *list(last_of_day.values())[-DAYS_KEPT:]}
    for backup in set(backups) - kept:
        with suppress(OSError):
            backup.path.unlink()


def restore_as_copy(backup: Path, target: Path) -> Path:
    """For a study too damaged to open."""
    check_is_study(backup)
    needs_migration(backup)
    check_whole(backup)
    copy_study(backup, target)
    return target
