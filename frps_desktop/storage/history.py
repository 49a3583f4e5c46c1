"""The log of edits, which drives undo and redo, and is read back as the audit trail."""

import getpass
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any, Literal, NamedTuple

from sqlite_utils import Database

from frps_desktop.base.language import Bilingual, Words, in_both_languages
from frps_desktop.closing.lists.kinds import dataset_kinds
from frps_desktop.closing.schema.events import DatasetVersion, Event
from frps_desktop.storage.filings import check_unlocked
from frps_desktop.storage.rows import DATA, NOTE, Rows, key_of, plain_value, stored_rows

_TRAIL = """
SELECT at, user, coalesce(changes.year, edits.year), label_en, label_fr, section, item, name, before, after
FROM edits LEFT JOIN changes ON edit = id ORDER BY id DESC, changes.rowid
"""

State = Literal["done", "undone", "final"]
"""A "final" edit is on record but can be neither undone nor redone."""


class Change(NamedTuple):
    """A change to one stored input. None stands for an absent one."""

    year: int
    section: str
    item: str
    name: str
    before: Any
    after: Any

    @property
    def place(self) -> tuple[int, str, str, str]:
        return self.year, self.section, self.item, self.name

    def reversed(self) -> "Change":
        return self._replace(before=self.after, after=self.before)


@dataclass(frozen=True)
class Edit:
    id: int
    year: int | None
    label_en: str
    label_fr: str

    def __str__(self) -> str:
        return str(Bilingual(self.label_en, self.label_fr))


def current_user() -> str:
    try:
        return getpass.getuser()
    except (OSError, KeyError, ImportError):
        return "?"


def now() -> str:
    return datetime.now().astimezone().isoformat(timespec="seconds")


def changes_to(db: Database, year: int, rows: Rows) -> list[Change]:
    stored = stored_rows(db, year)
    return [
        Change(year, *place, stored.get(place), rows.get(place))
        for place in {**rows, **stored}
        if stored.get(place) != rows.get(place)
    ]


def log(db: Database, year: int | None, label: Words, changes: Sequence[Change], state: State) -> None:
    edit = db.execute(
        "INSERT INTO edits (at, user, year, label_en, label_fr, state) VALUES (?, ?, ?, ?, ?, ?)",
        [now(), current_user(), year, *in_both_languages(label), state],
    ).lastrowid
    rows = [(edit, *change) for change in changes]
    db.conn.executemany("INSERT INTO changes VALUES (?, ?, ?, ?, ?, ?, ?)", rows)


def record(db: Database, year: int | None, label: Words, changes: Sequence[Change], state: State) -> None:
    """Apply `changes` and log them: the only way in which inputs change. The caller holds the transaction."""
    check_unlocked(db, *{change.year for change in changes})
    log(db, year, label, changes, state)
    db.conn.executemany(
        "DELETE FROM inputs WHERE year = ? AND section = ? AND item = ? AND name = ?",
        [change.place for change in changes],
    )
    db.conn.executemany(
        "INSERT INTO inputs VALUES (?, ?, ?, ?, ?)",
        [(*change.place, change.after) for change in changes if change.after is not None],
    )


def forget_redo(db: Database) -> None:
    db.execute("UPDATE edits SET state = 'final' WHERE state = 'undone'")


def forget_undo_and_redo(db: Database) -> None:
    db.execute("UPDATE edits SET state = 'final'")


def next_in_state(db: Database, state: State) -> Edit | None:
    """Return the latest edit that is done, or the earliest that is undone."""
    order = "DESC" if state == "done" else "ASC"
    query = f"SELECT id, year, label_en, label_fr FROM edits WHERE state = ? ORDER BY id {order} LIMIT 1"
    row = db.execute(query, [state]).fetchone()
    return Edit(row[0], row[1], str(row[2]), str(row[3])) if row else None


def changes_of(db: Database, edit: Edit) -> list[Change]:
    query = "SELECT year, section, item, name, before, after FROM changes WHERE edit = ?"
    return [Change(*row) for row in db.execute(query, [edit.id])]


def set_state(db: Database, edit: Edit, state: State) -> None:
    db.execute("UPDATE edits SET state = ? WHERE id = ?", [state, edit.id])


def events(db: Database) -> list[Event]:
    """Return an event for each value changed, and for each edit that changed none, the latest edit first."""
    versions = _dataset_versions(db)
    trail = []
    for at, user, year, english, french, section, item, name, *values in db.execute(_TRAIL):
        head = (str(at), str(user), year, Bilingual(str(english), str(french)))
        if section is None:
            trail.append(Event(*head))
        elif section == NOTE:
            trail.append(Event(*head, (NOTE, name, *([int(item)] if item else [])), *values))
        elif section == DATA:
            trail.append(Event(*head, (name,), *map(versions.get, values)))
        else:
            trail.append(Event(*head, key_of((section, item, name)), *map(plain_value, values)))
    return trail


def _dataset_versions(db: Database) -> dict[str, DatasetVersion]:
    versions = {}
    for identifier, kind, fingerprint in db.execute("SELECT id, kind, fingerprint FROM datasets").fetchall():
        if kind in dataset_kinds():
            query = f'SELECT coalesce(max(line), 0) FROM "{kind}" WHERE dataset = ?'
            versions[fingerprint] = DatasetVersion(db.execute(query, [identifier]).fetchone()[0], fingerprint)
    return versions
