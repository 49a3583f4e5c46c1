"""The file of an open study. It is written only while it is still as we left it."""

import os
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import BinaryIO, NoReturn
from weakref import WeakValueDictionary

from sqlite_utils import Database

from frps_desktop.base.errors import InputError
from frps_desktop.base.files import unreadable
from frps_desktop.base.language import Text
from frps_desktop.storage.connection import Busy, busy, connect
from frps_desktop.storage.guard.revision import ChangedOnDisk, Revision, renew_token, token_of, writes_to
from frps_desktop.storage.guard.spare import Recorder, Spare
from frps_desktop.storage.guard.waiting import SECONDS_OF_AN_ATTEMPT, attempts

_TURNS: "WeakValueDictionary[Path, threading.RLock]" = WeakValueDictionary()


class _ThisThread(threading.local):
    writer: Database | None = None


class GuardedFile:
    """A file that any thread may use. If it is not `writable`, it follows a colleague's edits."""

    def __init__(self, path: Path, *, writable: bool) -> None:
        self.path = path
        self.spare: Spare | None = None
        self.on_change: Callable[[ChangedOnDisk], object] = lambda error: None
        """It is called, on any thread, each time that the file is found changed."""
        self._is_guarded = writable
        self._is_closed = False
        self._turn = _TURNS.setdefault(path, threading.RLock())
        self._no_writer = threading.Event()
        self._no_writer.set()
        self._thread = _ThisThread()
        self.accept_as_ours()

    def accept_as_ours(self) -> None:
        """Take the file as it now is for the one to guard."""
        with self._raw() as file, connect(self.path) as db, db.atomic():
            self.revision = Revision(token_of(db), writes_to(file))
        self._our_tokens = {self.revision.token}

    def close(self) -> None:
        """Return once any write under way has ended."""
        self._is_closed = True
        with self._turn:
            self.on_change = lambda error: None

    @contextmanager
    def _raw(self) -> Iterator[BinaryIO]:
        # On Linux, closing any handle on a file drops the process's locks on it. So this one is opened
        # while no other thread writes, and outlives the connection that is used with it.
        with self._turn:
            try:
                with self.path.open("rb", buffering=0) as file:
                    yield file
            except OSError as error:
                raise unreadable(self.path, error) from error

    def _refuse(self) -> NoReturn:
        error = ChangedOnDisk(self.path, is_gone=not os.path.lexists(self.path))
        self.on_change(error)
        raise error

    @contextmanager
    def _blaming_any_change(self) -> Iterator[None]:
        """A file that was deleted or overwritten fails in many ways, which all have that one cause."""
        try:
            yield
        except (Busy, ChangedOnDisk):
            raise
        except InputError:
            if self._is_guarded and not self._has_our_header():
                self._refuse()
            raise

    def _has_our_header(self) -> bool:
        with suppress(InputError), self._raw() as file:
            return writes_to(file) == self.revision.writes
        # One that cannot be read for the moment, as under a scanner, is not known to have changed.
        return os.path.lexists(self.path)

    def _check_revision(self, db: Database, file: BinaryIO) -> None:
        if self._is_guarded and Revision(token_of(db), writes_to(file)) != self.revision:
            self._refuse()

    def check_unchanged(self) -> None:
        """Raise `ChangedOnDisk` unless the file is as we left it."""
        with self._blaming_any_change(), self._raw() as file, connect(self.path) as db, db.atomic():
            self._check_revision(db, file)

    @contextmanager
    def reading(self) -> Iterator[Database]:
        if self._thread.writer:
            yield self._thread.writer
            return
        self._no_writer.wait()
        with self._blaming_any_change(), connect(self.path) as db, db.atomic():
            if self._is_guarded and token_of(db) not in self._our_tokens:
                self._refuse()
            yield db

    @contextmanager
    def alone(self) -> Iterator[None]:
        """Hold up the other threads' writes."""
        with self._turn:
            yield

    @contextmanager
    def being_replaced(self, token: str) -> Iterator[None]:
        """Let us put a rewritten study, of that revision, in the file's place. The spare is dropped."""
        with self._turn:
            self.check_unchanged()
            self._our_tokens = {self.revision.token, token}
            yield
            self.spare = None
            self.accept_as_ours()

    @contextmanager
    def writing(self) -> Iterator[Database]:
        """Yield one transaction, which begins once nobody else uses the file. See `waiting`."""
        for _ in attempts(self.path):
            with ExitStack() as held:
                try:
                    db = held.enter_context(self._exclusive())
                except Busy:
                    continue
                with self._transaction(db):
                    yield db
                return

    @contextmanager
    def _exclusive(self) -> Iterator[Database]:
        if not self._turn.acquire(timeout=SECONDS_OF_AN_ATTEMPT):
            raise busy(self.path)
        with ExitStack() as held:
            held.callback(self._turn.release)
            if self._is_closed:
                raise InputError(Text("This study is open for reading only."))
            with self._blaming_any_change(), ExitStack() as opening:
                file = opening.enter_context(self._raw())
                db = opening.enter_context(connect(self.path, SECONDS_OF_AN_ATTEMPT, Recorder))
                # Asked for now, since a reader would otherwise refuse the commit of work already done.
                db.conn.execute("BEGIN EXCLUSIVE")
                self._check_revision(db, file)
                held.push(opening.pop_all())
            yield db

    @contextmanager
    def _transaction(self, db: Database) -> Iterator[None]:
        """Commit, and note the new revision. Closing the connection rolls back anything else."""
        recorder, statements = db.conn, list[bytes]()
        assert isinstance(recorder, Recorder) and self.revision.writes is not None
        recorder.statements = statements if self.spare else None
        self._thread.writer = db
        self._no_writer.clear()
        try:
            yield
            if recorder.total_changes:
                token = renew_token(db)
                # A reader on another thread may see the commit before this one has noted it.
                self._our_tokens = {self.revision.token, token}
                recorder.commit()
                self.revision = Revision(token, self.revision.writes + 1)
                self._our_tokens = {token}
                if self.spare:
                    self.spare.statements += statements
        finally:
            self._thread.writer = None
            self._no_writer.set()

    def keep_spare(self) -> None:
        """Read the whole file into memory. Writes wait meanwhile, and are added to the spare afterwards."""
        spare = Spare()
        with self._blaming_any_change(), self._raw() as file, connect(self.path) as db, db.atomic():
            # This read takes SQLite's shared lock, under which no other program can commit.
            token_of(db)
            self._check_revision(db, file)
            file.seek(0)
            while spare.read_block(file):
                if self._is_closed:
                    return
            self.spare = spare
