"""Opening a study's file, and saying plainly why that fails."""

import sqlite3
import uuid
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from sqlite_utils import Database

from frps_desktop.base.errors import InputError, Message
from frps_desktop.base.files import is_read_only, unreadable
from frps_desktop.base.language import Text, Words

APPLICATION_ID = int.from_bytes(b"FRPS")
SECONDS_TO_WAIT_FOR_A_LOCK = 30.0
HEADER_SIZE = 100
_SQLITE_MAGIC = b"SQLite format 3\x00"


class NotWritable(InputError):
    """The study can be read, but not changed."""


class Busy(NotWritable):
    """Another program, or another thread, is using the file for the moment."""


class Unusable(InputError):
    """The file is missing, unreadable, empty or no study. Its backups may still serve."""

    def __init__(self, path: Path, problems: Words | Iterable[Message]) -> None:
        super().__init__(problems)
        self.path = path


class Damaged(Unusable):
    """The file is a study, but not a sound one."""


class InMemory:
    """A database that stands in for the file at `path` and never reaches a disk. It lasts until closed."""

    def __init__(self, path: Path) -> None:
        self.path, self.name = path, path.name
        self.uri = f"file:{uuid.uuid4().hex}?mode=memory&cache=shared"
        self._keeper = sqlite3.connect(self.uri, uri=True, check_same_thread=False)

    def close(self) -> None:
        self._keeper.close()


Source = Path | InMemory


def _path_of(source: Source) -> Path:
    return source.path if isinstance(source, InMemory) else source


def damaged(source: Source) -> Damaged:
    text = Text("{file} is damaged. It was left untouched: restore a backup of it.", file=source.name)
    return Damaged(_path_of(source), text)


@contextmanager
def decoding(source: Source) -> Iterator[None]:
    """Report a stored value of the wrong shape as damage. SQLite checks its pages, not what they hold."""
    try:
        yield
    except (KeyError, TypeError, ValueError, AttributeError, OverflowError) as error:
        raise damaged(source) from error


def read_only(path: Path) -> NotWritable:
    return NotWritable(Text("{file} or its folder is read-only, so it cannot be changed.", file=path.name))


def open_elsewhere(path: Path) -> NotWritable:
    return NotWritable(
        Text("{file} is open in another window or program. Close it there first.", file=path.name)
    )


def busy(path: Path) -> Busy:
    return Busy(open_elsewhere(path).problems)


def is_header_of_a_study(header: bytes) -> bool:
    return header.startswith(_SQLITE_MAGIC) and int.from_bytes(header[68:72]) == APPLICATION_ID


def check_is_study(path: Path) -> None:
    """Refuse any other file from its header alone, so that SQLite never touches one that is not ours."""
    try:
        with path.open("rb") as file:
            header = file.read(HEADER_SIZE)
    except OSError as error:
        raise Unusable(path, unreadable(path, error).problems) from error
    if not header:
        raise Unusable(path, Text("{file} is not an FRPS Desktop study: it is empty.", file=path.name))
    if not is_header_of_a_study(header):
        raise Unusable(path, Text("{file} is not an FRPS Desktop study.", file=path.name))


def journal_of(path: Path) -> Path:
    return Path(f"{path}-journal")


def check_takes_writes(path: Path) -> None:
    """Begin a write and give it up. Only that tells, since Windows marks writable folders as read-only."""
    with connect(path) as db:
        db.conn.execute("BEGIN IMMEDIATE")
        # Setting any value makes SQLite create its journal in the folder.
        db.conn.execute(f"PRAGMA application_id = {APPLICATION_ID}")
        db.conn.rollback()


@contextmanager
def connect(
    source: Source, seconds: float | None = None, factory: type[sqlite3.Connection] = sqlite3.Connection
) -> Iterator[Database]:
    """Connect for one operation, so that any thread may use the study and no handle stays open.

    The connection waits that many `seconds` for another's lock, then raises `Busy`.
    """
    path = _path_of(source)
    timeout = SECONDS_TO_WAIT_FOR_A_LOCK if seconds is None else seconds
    try:
        uri = source.uri if isinstance(source, InMemory) else _uri(path)
        with closing(sqlite3.connect(uri, uri=True, timeout=timeout, factory=factory)) as connection:
            connection.execute("PRAGMA foreign_keys = ON")
            # SQLite would otherwise spill members' rows into the system's temporary folder.
            connection.execute("PRAGMA temp_store = MEMORY")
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
    uri = uri if uri.startswith("file:///") else uri.replace("file://", "file:////", 1)
    # A reader asks for "rw" when it may, since rolling back a crash's journal is a write.
    return f"{uri}?mode={'ro' if is_read_only(path) else 'rw'}"


def _explained(path: Path, error: sqlite3.DatabaseError) -> InputError | None:
    code = getattr(error, "sqlite_errorcode", 0) & 0xFF
    if code in (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED):
        return busy(path)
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
