"""An open study held in memory, so that it can still be copied once its file is gone or overwritten.

It is the file as it was opened, and every statement written since, both compressed. None of it is on disk.
"""

import pickle
import sqlite3
import zlib
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any, BinaryIO

from frps_desktop.base.files import replacing
from frps_desktop.storage.connection import connect, damaged
from frps_desktop.storage.schema import is_sound

_BYTES_A_BLOCK = 1 << 20
_FASTEST = 1


class Recorder(sqlite3.Connection):
    """A connection that keeps its writing statements, once it is given a list for them."""

    statements: list[bytes] | None = None

    def execute(self, sql: str, parameters: Any = (), /) -> sqlite3.Cursor:
        cursor = super().execute(sql, parameters)
        if not sql.lstrip().upper().startswith(("SELECT", "PRAGMA")):
            self._keep(sql, [parameters])
        return cursor

    def executemany(self, sql: str, parameters: Iterable[Any], /) -> sqlite3.Cursor:
        rows = list(parameters)
        cursor = super().executemany(sql, rows)
        self._keep(sql, rows)
        return cursor

    def _keep(self, sql: str, rows: Sequence[Any]) -> None:
        if self.statements is not None:
            self.statements.append(zlib.compress(pickle.dumps((sql, rows)), _FASTEST))


class Spare:
    def __init__(self) -> None:
        self._blocks: list[bytes] = []
        self.statements: list[bytes] = []

    def read_block(self, file: BinaryIO) -> bool:
        """Add the file's next block, and return whether there was one."""
        block = file.read(_BYTES_A_BLOCK)
        if block:
            self._blocks.append(zlib.compress(block, _FASTEST))
        return bool(block)

    def write_to(self, target: Path) -> None:
        with replacing(target) as draft:
            with draft.open("wb") as file:
                file.writelines(map(zlib.decompress, self._blocks))
            with connect(draft) as db:
                db.execute("PRAGMA journal_mode = MEMORY")
                with db.atomic():
                    for statement in list(self.statements):
                        # These bytes were made by this process, and have never left its memory.
                        sql, rows = pickle.loads(zlib.decompress(statement))
                        for row in rows:
                            db.conn.execute(sql, row)
                if not is_sound(db):
                    raise damaged(target)
