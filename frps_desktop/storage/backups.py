"""Automatic copies of a study, in a folder beside it."""

import re
import time
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from frps_desktop.base.errors import InputError
from frps_desktop.base.files import replacing
from frps_desktop.base.language import Text
from frps_desktop.storage.connection import InMemory, Source, connect, damaged
from frps_desktop.storage.guard.revision import token_of
from frps_desktop.storage.schema import check_backup, is_sound

LATEST_KEPT = 10
DAYS_KEPT = 20
SECONDS_BEFORE_A_DRAFT_IS_STALE = 3600
_PAGES_A_STEP = 256
_STAMP = "%Y-%m-%d_%H%M%S_%f"
_NAME = re.compile(r"(?P<made>\d{4}-\d\d-\d\d_\d{6}_\d{6})_edit(?P<edit>\d+)\.frps")
_DRAFT = re.compile(r"\.[0-9a-f]{12}\.frps(-journal)?")


@dataclass(frozen=True)
class Backup:
    path: Path
    made: datetime
    last_edit: int


def folder_of(study: Path) -> Path:
    return study.with_name(f"{study.name}-backups")


def _files_in(folder: Path) -> list[Path]:
    try:
        return sorted(folder.iterdir())
    except OSError:
        return []


def backups_of(study: Path) -> list[Backup]:
    """Return a study's backups, the latest first."""
    backups = []
    for path in reversed(_files_in(folder_of(study))):
        if name := _NAME.fullmatch(path.name):
            with suppress(ValueError):
                backups.append(Backup(path, datetime.strptime(name["made"], _STAMP), int(name["edit"])))
    return backups


def where_backups_are(study: Path) -> Text | None:
    """Return the sentence that leads the user of a script to the backups, if there are any."""
    backups = backups_of(study) if study.name else []
    if not backups:
        return None
    return Text(
        "Backups of {file}: {count}. The latest is {latest}. Copy it under a new name to use it.",
        file=study.name,
        count=len(backups),
        latest=backups[0].path,
    )


def drafts_in(folder: Path) -> list[Path]:
    """Return the unfinished copies of studies. A killed process leaves them behind, with their members."""
    return [path for path in _files_in(folder) if _DRAFT.fullmatch(path.name)]


def copies_of(study: Path) -> list[Path]:
    """Return every study in the backups' folder, including those that someone has renamed."""
    files = _files_in(folder_of(study))
    return [path for path in files if path.suffix.lower() == ".frps" and not _DRAFT.fullmatch(path.name)]


def copy_into_memory(study: Path) -> InMemory:
    copy = InMemory(study)
    try:
        with connect(copy) as target, connect(study) as db:
            db.conn.backup(target.conn, pages=_PAGES_A_STEP)
    except BaseException:
        copy.close()
        raise
    return copy


def copy_study(source: Source, target: Path) -> None:
    """Copy a study in steps. If an edit is saved between two, SQLite starts over from that moment."""
    with replacing(target) as draft, connect(draft) as copy, connect(source) as db:
        copy.execute("PRAGMA journal_mode = OFF")
        db.conn.backup(copy.conn, pages=_PAGES_A_STEP)
        if not is_sound(copy):
            raise damaged(source)


def new_backup_path(study: Path, last_edit: int = 0) -> Path:
    """Name a backup. The edit is 0 for one written from memory, after the file was changed on disk."""
    return folder_of(study) / f"{datetime.now():{_STAMP}}_edit{last_edit}.frps"


def back_up(study: Path) -> None:
    with connect(study) as db:
        last_edit = db.execute("SELECT coalesce(max(id), 0) FROM edits").fetchone()[0]
    copy_study(study, new_backup_path(study, last_edit))


def is_of_revision(backup: Backup, token: str | None) -> bool:
    """Compare the tokens, since another version of the study may have as many edits."""
    with suppress(InputError), connect(backup.path) as db:
        return token_of(db) == token
    return False


def thin_out(study: Path) -> None:
    """Keep the latest few, and the last of each recent working day."""
    backups = backups_of(study)
    last_of_day = {backup.made.date(): backup for backup in reversed(backups)}
    kept = {*backups[:LATEST_KEPT], *list(last_of_day.values())[-DAYS_KEPT:]}
    for backup in set(backups) - kept:
        with suppress(OSError):
            backup.path.unlink()
    for draft in (*drafts_in(folder_of(study)), *drafts_in(study.parent)):
        with suppress(OSError):
            if time.time() - draft.stat().st_mtime > SECONDS_BEFORE_A_DRAFT_IS_STALE:
                draft.unlink()


def restore_as_copy(backup: Path, target: Path) -> Path:
    """Restore a backup under another name, for a study too damaged to open."""
    check_backup(backup)
    copy_study(backup, target)
    return target
