"""The audit trail: the log of edits, read back."""

from sqlite_utils import Database

from frps_desktop.base.language import Bilingual
from frps_desktop.closing.lists.kinds import dataset_kinds
from frps_desktop.closing.schema.events import DatasetVersion, Event
from frps_desktop.storage.notes import NOTE
from frps_desktop.storage.rows import DATA, key_of, plain_value

_QUERY = """
SELECT at, user, coalesce(changes.year, edits.year), label_en, label_fr, section, item, name, before, after
FROM edits LEFT JOIN changes ON edit = id ORDER BY id DESC, changes.rowid
"""


def events(db: Database) -> list[Event]:
    """One for each value changed, and one for each edit that changed none. The latest edit first."""
    versions, found = _dataset_versions(db), []
    for at, user, year, english, french, section, item, name, *values in db.execute(_QUERY):
        head = (str(at), str(user), year, Bilingual(str(english), str(french)))
        if section is None:
            found.append(Event(*head))
        elif section == NOTE:
            found.append(Event(*head, (NOTE, name, *([int(item)] if item else [])), *values))
        elif section == DATA:
            found.append(Event(*head, (name,), *map(versions.get, values)))
        else:
            found.append(Event(*head, key_of((section, item, name)), *map(plain_value, values)))
    return found


def _dataset_versions(db: Database) -> dict[str, DatasetVersion]:
    versions = {}
    for identifier, kind, fingerprint in db.execute("SELECT id, kind, fingerprint FROM datasets").fetchall():
        if kind in dataset_kinds():
            query = f'SELECT coalesce(max(line), 0) FROM "{kind}" WHERE dataset = ?'
            versions[fingerprint] = DatasetVersion(db.execute(query, [identifier]).fetchone()[0], fingerprint)
    return versions
