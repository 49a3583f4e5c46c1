"""The study's schema, which is the migrations of `db/` in the order of their names, and its checks."""

from functools import partial
from pathlib import Path
from typing import Any

from sqlite_utils import Database, Migrations

from frps_desktop.base import paths
from frps_desktop.base.errors import InputError
from frps_desktop.base.language import Text
from frps_desktop.closing.lists.kinds import dataset_kinds
from frps_desktop.storage.connection import APPLICATION_ID, Source, check_is_study, connect, damaged

FORMAT = 2


def _run_script(script: Path, db: Database) -> None:
    db.executescript(script.read_text(encoding="utf-8"))


def _scripts() -> dict[str, Path]:
    return {script.stem: script for script in sorted(paths.MIGRATIONS.glob("*.sql"))}


def _migrations() -> Migrations:
    migrations = Migrations("frps")
    for name, script in _scripts().items():
        migration: Any = partial(_run_script, script)
        migrations(name=name)(migration)
    return migrations


def needs_migration(path: Path) -> bool:
    """Tell whether migrations are pending. A study without a schema, or with a newer one, is refused."""
    known = set(_scripts())
    with connect(path) as db:
        applied = {migration.name for migration in _migrations().applied(db)}
        if applied - known or db.execute("PRAGMA user_version").fetchone()[0] > FORMAT:
            text = Text(
                "{file} comes from a newer FRPS Desktop. Install that version to open it.", file=path.name
            )
            raise InputError(text)
        if not applied:
            raise damaged(path)
    return applied != known


def migrate(path: Source) -> None:
    """Apply all the pending migrations, or none."""
    with connect(path) as db:
        # With keys on, rebuilding a table would delete its children.
        db.execute("PRAGMA foreign_keys = OFF")
        with db.atomic():
            _migrations().apply(db)
            db.execute(f"PRAGMA application_id = {APPLICATION_ID}")
            db.execute(f"PRAGMA user_version = {FORMAT}")
            if db.execute("PRAGMA foreign_key_check").fetchone():
                raise damaged(path)


def is_sound(db: Database) -> bool:
    return db.execute("PRAGMA quick_check(1)").fetchone()[0] == "ok"


def check_whole(path: Path) -> None:
    """Refuse a damaged study. This reads every page, so its time grows with every closing."""
    with connect(path) as db:
        if not is_sound(db):
            raise damaged(path)


def check_all_but_lists(path: Path) -> None:
    """Check the rest: the lists are most of the file, and their fingerprints check them when read."""
    query = "SELECT * FROM pragma_quick_check(?)"
    with connect(path) as db:
        for table in {"sqlite_master", *db.table_names()} - dataset_kinds().keys():
            if db.execute(query, [table]).fetchone()[0] != "ok":
                raise damaged(path)


def check_backup(path: Path) -> None:
    """Refuse a copy that is no study, comes from a newer version, or is damaged."""
    check_is_study(path)
    needs_migration(path)
    check_whole(path)
