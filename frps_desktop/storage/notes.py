"""The user's note on each page of a closing. Notes are no inputs: they change no result or fingerprint."""

from sqlite_utils import Database

from frps_desktop.base.language import Text
from frps_desktop.storage import history
from frps_desktop.storage.filings import check_unlocked
from frps_desktop.storage.rows import NOTE

Page = tuple[str, int | None]
"""A page's name, and its canton's number if it has one."""


def notes_of(db: Database, year: int) -> dict[Page, str]:
    rows = db.execute("SELECT page, canton, text FROM notes WHERE year = ?", [year])
    return {(page, int(canton) if canton else None): str(text) for page, canton, text in rows}


def set_note(db: Database, year: int, page: Page, text: str) -> None:
    """Store a note, or remove it if the text is empty. The audit trail keeps every wording."""
    before, after = notes_of(db, year).get(page), text.strip() or None
    if before == after:
        return
    check_unlocked(db, year)
    name, canton = page[0], "" if page[1] is None else str(page[1])
    db.execute("DELETE FROM notes WHERE year = ? AND page = ? AND canton = ?", [year, name, canton])
    if after:
        db.execute("INSERT INTO notes VALUES (?, ?, ?, ?)", [year, name, canton, after])
    history.log(db, year, Text("Note"), [history.Change(year, NOTE, canton, name, before, after)], "final")
