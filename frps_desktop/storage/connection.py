"""Opening a study's file, and saying plainly why that fails."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from sqlite_utils import Database

from frps_desktop.errors import InputError
from frps_desktop.files import is_read_only, unreadable
from frps_desktop.i18n import Text

APPLICATION_ID = int.from_bytes(b"FRPS")
SECONDS_TO_WAIT_FOR_A_LOCK = 2.0
_SQLITE_MAGIC = b"SQLite format 3\x00"


class NotWritable(InputError):
    """The study can be read, but not changed."""


class Damaged(InputError):
    """The file is a study, but not a sound one."""


def damaged(path: Path) -> Damaged:
    return Damaged(Text("{file} is damaged. It was left untouched: restore a backup of it.", file=path.name))


def read_only(path: Path) -> NotWritable:
    return NotWritable(Text("{file} or its folder is read-only, so it cannot be changed.", file=path.name))


def open_elsewhere(path: Path) -> NotWritable:
    return NotWritable(
        Text("{file} is open in another window or program. Close it there first.", file=path.name)
    )


def check_is_study(path: Path) -> None:
    """From the header alone, so that SQLite never touches a file that is not ours."""
    try:
        with path.open("rb") as file:
            header = file.read(100)
    except OSError as error:
        raise unreadable(path, error) from error
    if not header.startswith(_SQLITE_MAGIC) or int.from_bytes(header[68:72]) != APPLICATION_ID:
        raise InputError(Text("{file} is not an FRPS Desktop study.", file=path.name))


@contextmanager
def connect(path: Path) -> Iterator[Database]:
    """A connection lasts for one operation, so any thread may use the study and no handle stays open."""
    try:
        # A reader asks for "rw" when it may, since rolling back a crash's journal is a write.
        uri = f"{_uri(path)}?mode={'ro' if is_read_only(path) else 'rw'}"
        with closing(sqlite3.connect(uri, uri=True, timeout=SECONDS_TO_WAIT_FOR_A_LOCK)) as connection:
            connection.execute("PRAGMA foreign_keys = ON")
            yield Database(connection, execute_plugins=False)
    except FileNotFoundError as error:
        raise unreadable(path, error) from error
    except sqlite3.DatabaseError as error:
        explained = _explained(path, error)
        if explained is None:
            raise
        raise explained from error


def _uri(path: Path) -> str:
    uri = path.absolute().as_uri()
    # SQLite accepts no host in a URI: a Windows share must be spelt file:////server/share.
    return uri if uri.startswith("file:///") else uri.replace("file://", "file:////", 1)


def _explained(path: Path, error: sqlite3.DatabaseError) -> InputError | None:
    code = getattr(error, "sqlite_errorcode", 0) & 0xFF
    if code in (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED):
        return open_elsewhere(path)
    if code in (sqlite3.SQLITE_READONLY, sqlite3.SQLITE_PERM):
        return read_only(path)
    if code in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB) or str(error).startswith(
        ("no such table", "no such column", "Could not decode")
    ):
        return damaged(path)
    if code in (sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR, sqlite3.SQLITE_CANTOPEN):
        return InputError(
            Text("{file} cannot be reached, or its disk is full. The study is as it was.", file=path.name)
        )
    return None
