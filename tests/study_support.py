"""Closings and migrations made up for the tests of the study."""

import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing as closed_after
from contextlib import contextmanager
from subprocess import PIPE

import numpy as np

from frps_desktop.base import paths

REBUILD_MEMBERS = """
CREATE TABLE rebuilt AS SELECT *, 'added' AS region FROM members;
DROP TABLE members;
ALTER TABLE rebuilt RENAME TO members;
CREATE TABLE last_step (done);
"""


def with_many_members(closing, count, seed=0):
    members = closing.members.take(np.arange(count) % len(closing.members))
    scale = np.random.default_rng(seed).uniform(0.5, 1.5, count)
    columns = {name: (members[name] * scale).round(2) for name in ("savings", "annuity")}
    ids = [f"{line:07d}" for line in range(count)]
    return closing.with_data(members.with_columns({**columns, "id": ids, "count": np.ones(count)}))


def migrations_with(folder, script):
    """A copy of our migrations, with one more."""
    shutil.copytree(paths.MIGRATIONS, folder)
    (folder / "999_test.sql").write_text(script, encoding="utf-8")
    return folder


def sql(path, statement, *values):
    """As another program would."""
    with closed_after(sqlite3.connect(path)) as connection, connection:
        return connection.execute(statement, values).fetchall()


def damage_page_holding(path, text):
    """Zeroes the first page of the file in which `text` is found."""
    ((size,),), content = sql(path, "PRAGMA page_size"), bytearray(path.read_bytes())
    start = content.index(text) // size * size
    content[start : start + size] = bytes(size)
    path.write_bytes(content)


def content_of(path):
    """Every row of every table."""
    names = [name for (name,) in sql(path, "SELECT name FROM sqlite_master WHERE type = 'table'")]
    return {name: sql(path, f'SELECT * FROM "{name}"') for name in names}


@contextmanager
def read_elsewhere(path):
    """Another process is in the middle of reading the study, and holds SQLite's shared lock."""
    code = (
        "import sqlite3, sys; db = sqlite3.connect(sys.argv[1]); db.execute('BEGIN');"
        "db.execute('SELECT * FROM inputs').fetchall(); print(flush=True); sys.stdin.read()"
    )
    with subprocess.Popen([sys.executable, "-c", code, path], stdin=PIPE, stdout=PIPE) as reader:
        reader.stdout.readline()
        yield
