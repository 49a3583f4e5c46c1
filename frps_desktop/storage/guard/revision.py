"""Telling the study that we left on disk from any other version of it.

Dates and sizes are not used: synchronisation alters the first, and a small edit leaves the second as it is.
"""

import secrets
from pathlib import Path
from typing import BinaryIO, NamedTuple

from sqlite_utils import Database

from frps_desktop.base.errors import InputError
from frps_desktop.base.language import Text
from frps_desktop.storage.connection import HEADER_SIZE, is_header_of_a_study


class Revision(NamedTuple):
    token: str | None
    """Our own writes draw it anew, so that two copies edited apart differ."""
    writes: int | None
    """SQLite's count of transactions, which shows a write by any other tool."""


class ChangedOnDisk(InputError):
    """The file is no longer the study that was opened, and must not be written."""

    def __init__(self, path: Path, *, is_gone: bool) -> None:
        gone = Text("{file} was deleted or moved while open, or can no longer be reached.", file=path.name)
        changed = Text("{file} was replaced or changed by another program while open.", file=path.name)
        super().__init__(gone if is_gone else changed)
        self.path = path
        self.is_gone = is_gone


def token_of(db: Database) -> str | None:
    """Return None for a study in an older format."""
    has_table = db.execute("SELECT 1 FROM sqlite_master WHERE name = 'revision'").fetchone()
    return db.execute("SELECT max(token) FROM revision").fetchone()[0] if has_table else None


def renew_token(db: Database) -> str:
    token = secrets.token_hex(16)
    db.execute("DELETE FROM revision")
    db.execute("INSERT INTO revision VALUES (?)", [token])
    return token


def writes_to(file: BinaryIO) -> int | None:
    """Return the "file change counter" of SQLite's header, or None if the file is no study."""
    file.seek(0)
    header = file.read(HEADER_SIZE)
    return int.from_bytes(header[24:28]) if is_header_of_a_study(header) else None
