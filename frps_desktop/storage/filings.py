"""Closings as they were filed. A filing is never deleted. Only unlocking it and removing members alter it."""

import json
from dataclasses import astuple, dataclass, fields
from typing import Any

from sqlite_utils import Database

from frps_desktop.base.errors import InputError
from frps_desktop.base.language import Text
from frps_desktop.storage.rows import Rows


class Locked(InputError):
    """The closing is filed, and cannot change."""

    def __init__(self, year: int) -> None:
        super().__init__(Text("Closing {year} is locked. Unlock it before you change it.", year=year))


@dataclass(frozen=True)
class Filing:
    id: int | None
    year: int
    at: str
    user: str
    version: str
    fingerprint: str
    headlines: dict[str, float]
    results: dict[str, Any]
    rules: dict[str, float]
    unlocked_at: str | None = None
    unlocked_by: str | None = None
    reason: str | None = None
    pseudonymised_at: str | None = None
    erased_at: str | None = None

    @property
    def is_in_force(self) -> bool:
        return self.unlocked_at is None


_COLUMNS = [field.name for field in fields(Filing)]
_JSON_COLUMNS = ("headlines", "results", "rules")


def locked_years(db: Database) -> set[int]:
    return {year for (year,) in db.execute("SELECT year FROM filings WHERE unlocked_at IS NULL")}


def check_unlocked(db: Database, *years: int) -> None:
    for year in sorted(locked_years(db).intersection(years)):
        raise Locked(year)


def filings_of(db: Database, year: int | None = None) -> list[Filing]:
    """Return the filings, the latest first. Raise `ValueError` if one is damaged."""
    query = f"SELECT {', '.join(_COLUMNS)} FROM filings WHERE year = coalesce(?, year) ORDER BY id DESC"
    return [_filing(dict(zip(_COLUMNS, row, strict=True))) for row in db.execute(query, [year])]


def _filing(row: dict[str, Any]) -> Filing:
    contents = {name: json.loads(row[name]) for name in _JSON_COLUMNS}
    if not all(isinstance(content, dict) for content in contents.values()):
        raise ValueError("a filing's content is no JSON object")
    for name in ("headlines", "rules"):
        contents[name] = {key: float(value) for key, value in contents[name].items()}
    return Filing(**row | contents)


def filed_rows(db: Database, filing: Filing) -> Rows:
    query = "SELECT section, item, name, value FROM filed_inputs WHERE filing = ?"
    return {(section, item, name): value for section, item, name, value in db.execute(query, [filing.id])}


def add_filing(db: Database, filing: Filing, rows: Rows) -> None:
    values = [json.dumps(value) if isinstance(value, dict) else value for value in astuple(filing)[1:]]
    insert = f"INSERT INTO filings ({', '.join(_COLUMNS[1:])}) VALUES ({', '.join('?' * len(values))})"
    identifier = db.execute(insert, values).lastrowid
    db.conn.executemany(
        "INSERT INTO filed_inputs VALUES (?, ?, ?, ?, ?)",
        [(identifier, *place, value) for place, value in rows.items()],
    )
