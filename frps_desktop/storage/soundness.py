"""SQLite's checks of a study's structure."""

from pathlib import Path

from sqlite_utils import Database

from frps_desktop.closing.lists.kinds import dataset_kinds
from frps_desktop.storage.connection import connect, damaged


def is_sound(db: Database) -> bool:
    return db.execute("PRAGMA quick_check(1)").fetchone()[0] == "ok"


def check_whole(path: Path) -> None:
    """It reads every page, so its time grows with every closing."""
    with connect(path) as db:
        if not is_sound(db):
            raise damaged(path)


def check_all_but_lists(path: Path) -> None:
    """The lists are most of the file, and each is checked against its fingerprint when it is read."""
    query = "SELECT * FROM pragma_quick_check(?)"
    with connect(path) as db:
        for table in {"sqlite_master", *db.table_names()} - dataset_kinds().keys():
            if db.execute(query, [table]).fetchone()[0] != "ok":
                raise damaged(path)
