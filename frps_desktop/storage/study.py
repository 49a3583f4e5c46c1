"""An open study. Each edit is one transaction, saved at once."""

import json
import os
import threading
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any, Self
from weakref import WeakValueDictionary

from filelock import FileLock, Timeout
from sqlite_utils import Database

from frps_desktop.base.errors import InputError
from frps_desktop.base.files import check_name_length, is_read_only, replacing
from frps_desktop.base.language import Text, Words
from frps_desktop.base.progress import Progress, no_progress
from frps_desktop.closing.lists.dataset import Dataset, Datasets
from frps_desktop.closing.model import Closing
from frps_desktop.closing.schema.building import build_closing
from frps_desktop.storage import backups, connection, history
from frps_desktop.storage.connection import Busy, InMemory, NotWritable, connect, damaged, decoding, read_only
from frps_desktop.storage.datasets import load_dataset, store_dataset
from frps_desktop.storage.filings import Filing, check_unlocked, filed_rows, filings_of, locked_years
from frps_desktop.storage.guard.file import GuardedFile
from frps_desktop.storage.guard.revision import ChangedOnDisk
from frps_desktop.storage.guard.waiting import without_waiting
from frps_desktop.storage.history import Edit
from frps_desktop.storage.rows import Rows, document_of, list_fingerprints, rows_of, stored_rows
from frps_desktop.storage.schema import check_all_but_lists, check_whole, migrate, needs_migration

SUFFIX = ".frps"
ONE_BACKUP_AT_A_TIME = threading.RLock()
_LONGEST_ENDING = len("-journal")
"""The journal, the lock and the backups' folder are named after the study."""


class Study:
    """Only one program at a time has a study open for writing. Any thread may call its methods."""

    def __init__(self, path: Path, *, writable: bool = True, check_later: bool = False) -> None:
        """Open the file. With `check_later`, it can be read before `check` has gone through all of it."""
        check_name_length(path, _LONGEST_ENDING if writable else 0)
        self.path = path.resolve()
        self.writable = writable
        self.is_checked = False
        self._checking = threading.Lock()
        self._migrated: InMemory | None = None
        self._waiting_preferences: dict[str, str] = {}
        self._datasets: WeakValueDictionary[str, Dataset] = WeakValueDictionary()
        connection.check_is_study(self.path)
        with ExitStack() as resources:
            is_old = needs_migration(self.path)
            if check_later and not is_old:
                check_all_but_lists(self.path)
            else:
                self.check()
            if writable:
                self._lock_out_other_writers(resources)
            if is_old:
                self._bring_up_to_date(resources)
            self.file = GuardedFile(self.path, writable=writable)
            self._resources = resources.pop_all()

    @classmethod
    def create(cls, path: Path, closings: Sequence[Closing], progress: Progress = no_progress) -> Self:
        """Create a study. The file appears whole or not at all, and never replaces another."""
        _check_is_free(path)
        with replacing(path) as draft:
            migrate(draft)
            with connect(draft) as db, db.atomic():
                for closing in closings:
                    _store(db, closing, Text("Add closing {year}", year=closing.year), progress, "final")
        return cls(path)

    def check(self) -> None:
        """Refuse a damaged file. Nothing is written or backed up until this has passed once."""
        with self._checking:
            if not self.is_checked:
                check_whole(self.path)
                self.is_checked = True

    def _lock_out_other_writers(self, resources: ExitStack) -> None:
        if is_read_only(self.path):
            raise read_only(self.path)
        # The system releases this lock if we crash, so a stale lock file blocks nobody.
        lock = FileLock(self.path.with_name(f".{self.path.name}.lock"), blocking=False, thread_local=False)
        try:
            resources.enter_context(lock)
        except Timeout:
            # On Windows, a folder that refuses the lock's file also looks like a lock that is held.
            refusal = read_only if is_read_only(self.path.parent) else connection.open_elsewhere
            raise refusal(self.path) from None
        except OSError as error:
            raise read_only(self.path) from error
        try:
            connection.check_takes_writes(self.path)
        except NotWritable:
            raise
        except InputError as error:
            # On a full disk, say, it can still be read.
            raise NotWritable(error.problems) from error

    def _bring_up_to_date(self, resources: ExitStack) -> None:
        if self.writable:
            backups.back_up(self.path)
        else:
            self._migrated = backups.copy_into_memory(self.path)
            resources.callback(self._migrated.close)
        migrate(self._migrated or self.path)

    def close(self) -> None:
        if self._waiting_preferences:
            with suppress(InputError), without_waiting(self.path), self.writing():
                pass
        self.writable = False
        self.file.close()
        self._resources.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, failure: object, *details: object) -> None:
        try:
            # A script can wait for the study to be free, which the window cannot do when it closes one.
            if self._waiting_preferences and failure is None:
                with self.writing():
                    pass
        finally:
            self.close()

    @contextmanager
    def reading(self) -> Iterator[Database]:
        source = connect(self._migrated) if self._migrated else self.file.reading()
        with source as db, decoding(self.path):
            yield db

    @contextmanager
    def writing(self) -> Iterator[Database]:
        # First, since the study may be closed during the check.
        self.check()
        if not self.writable:
            raise InputError(Text("This study is open for reading only."))
        with self.file.writing() as db:
            preferences = self._waiting_preferences.copy()
            db.conn.executemany("REPLACE INTO preferences VALUES (?, ?)", preferences.items())
            yield db
        self._waiting_preferences = dict(self._waiting_preferences.items() - preferences.items())

    def years(self) -> list[int]:
        with self.reading() as db:
            return [year for (year,) in db.execute("SELECT year FROM closings ORDER BY year")]

    def funds(self) -> dict[int, str]:
        """Return the fund's name in each closing."""
        with self.reading() as db:
            rows = db.execute("SELECT year, fund FROM closings ORDER BY year")
            return {year: str(fund) for year, fund in rows}

    def latest_year(self) -> int:
        years = self.years()
        if not years:
            raise InputError(Text("{file} holds no closing.", file=self.path.name))
        return years[-1]

    def load(self, year: int, progress: Progress = no_progress) -> Closing:
        with self.reading() as db:
            rows = stored_rows(db, year)
        if not rows:
            years = ", ".join(map(str, self.years())) or "–"
            text = Text(
                "{file} has no closing {year}. It holds: {years}.",
                file=self.path.name,
                year=year,
                years=years,
            )
            raise InputError(text)
        return self.closing_from(rows, progress)

    def closing_from(self, rows: Rows, progress: Progress = no_progress) -> Closing:
        with decoding(self.path):
            datasets = [self._dataset(fingerprint, progress) for fingerprint in list_fingerprints(rows)]
            document = document_of(rows)
        return build_closing(document, Datasets(*datasets))

    def _dataset(self, fingerprint: str, progress: Progress) -> Dataset:
        dataset = self._datasets.get(fingerprint)
        if dataset is None:
            with self.reading() as db:
                dataset = load_dataset(db, fingerprint, progress)
            if dataset is None:
                raise damaged(self.path)
            self._datasets[fingerprint] = dataset
        return dataset

    def locked_years(self) -> set[int]:
        with self.reading() as db:
            return locked_years(db)

    def filings(self, year: int) -> list[Filing]:
        """Return the filings of that year, the latest first."""
        with self.reading() as db:
            return filings_of(db, year)

    def filing_in_force(self, year: int) -> Filing | None:
        filings = self.filings(year) if year in self.locked_years() else []
        return next((filing for filing in filings if filing.is_in_force), None)

    def load_filed(self, filing: Filing, progress: Progress = no_progress) -> Closing:
        with self.reading() as db:
            rows = filed_rows(db, filing)
        return self.closing_from(rows, progress)

    def save(self, closing: Closing, label: Words, progress: Progress = no_progress) -> None:
        """Add or replace the closing of that year, as one edit that can be undone."""
        with self.writing() as db:
            _store(db, closing, label, progress, "done")
        self._datasets.update({dataset.fingerprint: dataset for dataset in closing.data})

    def delete(self, year: int) -> None:
        with self.writing() as db:
            _replace_rows(db, year, {}, Text("Delete closing {year}", year=year), "done")

    def next_undo(self) -> Edit | None:
        with self.reading() as db:
            return history.next_in_state(db, "done")

    def next_redo(self) -> Edit | None:
        with self.reading() as db:
            return history.next_in_state(db, "undone")

    def undo(self) -> Edit | None:
        with self.writing() as db:
            edit = history.next_in_state(db, "done")
            if edit:
                changes = [change.reversed() for change in history.changes_of(db, edit)]
                history.record(db, edit.year, Text("Undo: {edit}", edit=edit), changes, "final")
                history.set_state(db, edit, "undone")
            return edit

    def redo(self) -> Edit | None:
        with self.writing() as db:
            edit = history.next_in_state(db, "undone")
            if edit:
                changes = history.changes_of(db, edit)
                history.record(db, edit.year, Text("Redo: {edit}", edit=edit), changes, "final")
                history.set_state(db, edit, "done")
            return edit

    def preference(self, name: str) -> Any:
        """Return a JSON value that is no input, such as an import's mapping, or None if it was never set."""
        if (waiting := self._waiting_preferences.get(name)) is not None:
            return json.loads(waiting)
        with self.reading() as db:
            row = db.execute("SELECT value FROM preferences WHERE name = ?", [name]).fetchone()
            return json.loads(row[0]) if row else None

    def set_preference(self, name: str, value: Any) -> None:
        """Store a preference without waiting. If the study is in use, it is saved with the next write."""
        text = json.dumps(value, ensure_ascii=False)
        self._waiting_preferences.pop(name, None)
        try:
            with without_waiting(self.path), self.writing() as db:
                db.execute("REPLACE INTO preferences VALUES (?, ?)", [name, text])
        except Busy:
            self._waiting_preferences[name] = text

    def stored_result(self, year: int, part: str) -> tuple[str, Any] | None:
        """Return the fingerprint of a stored result's inputs, and its JSON content."""
        query = "SELECT fingerprint, content FROM stored_results WHERE year = ? AND part = ?"
        with self.reading() as db:
            row = db.execute(query, [year, part]).fetchone()
        return (row[0], json.loads(row[1])) if row else None

    def store_result(self, year: int, part: str, fingerprint: str, content: Any) -> None:
        """Store a result, unless the closing is locked: it then keeps those that it was filed with."""
        text = json.dumps(content)
        with self.writing() as db:
            if year in locked_years(db):
                return
            db.execute("REPLACE INTO stored_results VALUES (?, ?, ?, ?)", [year, part, fingerprint, text])

    def keep_spare(self) -> None:
        """Hold the study in memory from now on, so that `save_copy` no longer needs its file."""
        if not self._migrated:
            self.file.keep_spare()

    def save_copy(self, target: Path) -> None:
        """Write the study as it was last saved here, even if its file has since been replaced or deleted."""
        _check_is_free(target)
        try:
            if not self._migrated:
                self.file.check_unchanged()
            backups.copy_study(self._migrated or self.path, target)
        except InputError:
            if self.file.spare is None:
                raise
            self.file.spare.write_to(target)

    def back_up(self) -> None:
        """Back up the study, unless its latest backup is of this revision. Edits can be made meanwhile."""
        self.check()
        with ONE_BACKUP_AT_A_TIME:
            token = self.file.revision.token
            known = backups.backups_of(self.path)
            try:
                self.file.check_unchanged()
            except ChangedOnDisk:
                # Our version now exists only in memory, and would be lost on closing.
                if self.file.spare is None or not os.path.lexists(self.path.parent):
                    raise
                if not any(backups.is_of_revision(backup, token) for backup in known):
                    self.file.spare.write_to(backups.new_backup_path(self.path))
                return
            if not (known and backups.is_of_revision(known[0], token)):
                backups.back_up(self.path)
            backups.thin_out(self.path)


def _check_is_free(path: Path) -> None:
    check_name_length(path, _LONGEST_ENDING)
    # SQLite would play the journal of a former study of that name into the new one.
    for taken in filter(os.path.lexists, (path, connection.journal_of(path))):
        raise InputError(Text("{file} already exists. Choose another name.", file=taken.name))


def _store(db: Database, closing: Closing, label: Words, progress: Progress, state: history.State) -> None:
    check_unlocked(db, closing.year)
    for dataset in closing.data:
        store_dataset(db, dataset, progress)
    _replace_rows(db, closing.year, rows_of(closing), label, state)


def _replace_rows(db: Database, year: int, rows: Rows, label: Words, state: history.State) -> None:
    if changes := history.changes_to(db, year, rows):
        history.forget_redo(db)
        history.record(db, year, label, changes, state)
