"""Going back to a backup, as one more edit: the audit trail and the filings lose nothing."""

from pathlib import Path

from sqlite_utils import Database

from frps_desktop.base.language import Text
from frps_desktop.base.progress import Progress, no_progress
from frps_desktop.storage import history
from frps_desktop.storage.datasets import repair_dataset
from frps_desktop.storage.filings import add_filing, filed_rows, filings_of, locked_years
from frps_desktop.storage.notes import notes_of, set_note
from frps_desktop.storage.rows import Rows, stored_rows
from frps_desktop.storage.study import Study


def restore(study: Study, backup: Path, progress: Progress = no_progress) -> list[int]:
    """Restore the backup, and return the locked closings that differ in it and were left as they are."""
    study.back_up()
    with Study(backup, writable=False) as source, source.reading() as old, study.writing() as db:

        def with_datasets(rows: Rows) -> Rows:
            for dataset in source.closing_from(rows, progress).data if rows else ():
                repair_dataset(db, dataset, progress)
            return rows

        locked, changes, kept = locked_years(db), [], []
        for year in sorted({*source.years(), *study.years()}):
            differences = history.changes_to(db, year, with_datasets(stored_rows(old, year)))
            if year not in locked:
                changes += differences
                _restore_notes(old, db, year)
            elif differences:
                kept.append(year)
        history.forget_redo(db)
        label = Text("Restore the backup {file}", file=backup.name)
        history.record(db, None, label, changes, "done" if changes else "final")
        known = {(filing.year, filing.at, filing.fingerprint) for filing in filings_of(db)}
        for filing in reversed(filings_of(old)):
            is_missing = (filing.year, filing.at, filing.fingerprint) not in known
            if is_missing and not (filing.is_in_force and filing.year in locked):
                add_filing(db, filing, with_datasets(filed_rows(old, filing)))
        for table in ("preferences", "stored_results"):
            _add_missing_rows(old, db, table)
    return kept


def _restore_notes(old: Database, db: Database, year: int) -> None:
    notes = notes_of(old, year)
    for page in {**notes_of(db, year), **notes}:
        set_note(db, year, page, notes.get(page, ""))


def _add_missing_rows(old: Database, db: Database, table: str) -> None:
    for row in old.execute(f"SELECT * FROM {table}"):
        db.execute(f"INSERT OR IGNORE INTO {table} VALUES ({', '.join('?' * len(row))})", row)
