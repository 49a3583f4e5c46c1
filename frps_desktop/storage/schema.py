"""The study's schema: the migrations in `db/`, applied in the order of their names."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from sqlite_utils import Database, Migrations

from frps_desktop.base import paths
from frps_desktop.base.errors import InputError
from frps_desktop.base.language import Text
from frps_desktop.storage.connection import APPLICATION_ID, Source, connect, damaged

FORMAT = 2


def _migration(script: Path) -> Callable[[Database], None]:
    def run(db: Database) -> None:
        db.executescript(script.read_text(encoding="utf-8"))

    return run


def _migrations() -> tuple[Migrations, set[str]]:
    migrations = Migrations("frps")
    scripts = sorted(paths.MIGRATIONS.glob("*.sql"))
    for script in scripts:
        migration: Any = _migration(script)
        migrations(name=script.stem)(migration)
    return migrations, {script.stem for script in scripts}


def needs_migration(path: Path) -> bool:
    """Refuses a study that has no schema, or a newer one than this version's."""
    migrations, known = _migrations()
    with connect(path) as db:
        applied = {migration.name for migration in migrations.applied(db)}
        if applied - known or db.execute("PRAGMA user_version").fetchone()[0] > FORMAT:
            text = Text(
                "{file} comes from a newer FRPS Desktop. Install that version to open it.", file=path.name
            )
            raise InputError(text)
        if not applied:
            raise damaged(path)
    return applied != known


def migrate(path: Source) -> None:
    """All pending migrations, or none."""
    with connect(path) as db:
        # With keys on, rebuilding a table would delete its children.
        db.execute("PRAGMA foreign_keys = OFF")
        with db.atomic():
            _migrations()[0].apply(db)
            db.execute(f"PRAGMA application_id = {APPLICATION_ID}")
            db.execute(f"PRAGMA user_version = {FORMAT}")
            if db.execute("PRAGMA foreign_key_check").fetchone():
                raise damaged(path)
