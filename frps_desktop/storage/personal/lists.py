"""Rewriting every version of the members' list, and whatever refers to it by its fingerprint."""

import numpy as np
from sqlite_utils import Database

from frps_desktop.base.progress import Progress, in_steps, portion
from frps_desktop.base.units import Unit
from frps_desktop.closing.lists.dataset import Dataset
from frps_desktop.closing.lists.members import Members
from frps_desktop.closing.schema.building import build_closing
from frps_desktop.closing.schema.carried import mark_on
from frps_desktop.closing.schema.fingerprint import fingerprint_of_parts
from frps_desktop.storage import history
from frps_desktop.storage.datasets import delete_dataset, load_dataset, store_dataset
from frps_desktop.storage.filings import filed_rows, filings_of
from frps_desktop.storage.personal.pseudonyms import Pseudonyms, is_pseudonym
from frps_desktop.storage.personal.request import Request
from frps_desktop.storage.rows import DATA, Rows, document_of, list_fingerprints, stored_rows

_CARRIED = "carried"
_DAYS_TO_MID_YEAR = np.timedelta64(181, "D")
_REFERENCES = (
    ("inputs", "value", "year"),
    ("changes", "before", "year"),
    ("changes", "after", "year"),
    ("filed_inputs", "value", "(SELECT year FROM filings WHERE id = filing)"),
)
"""Each table and column that may name a list, and the year that the row belongs to."""


def years_by_version(db: Database) -> dict[str, set[int]]:
    """Return the fingerprint of each stored members' list, with the closings that hold or once held it."""
    stored = db.execute("SELECT fingerprint FROM datasets WHERE kind = ?", [Members.name])
    versions: dict[str, set[int]] = {fingerprint: set() for (fingerprint,) in stored}
    for table, column, year in _REFERENCES:
        query = f"SELECT {column}, {year} FROM {table} WHERE section = ? AND name = ?"
        for fingerprint, closing_year in db.execute(query, [DATA, Members.name]):
            if fingerprint in versions:
                versions[fingerprint].add(closing_year)
    return versions


def identifiers_in(db: Database, fingerprint: str) -> set[str]:
    query = "SELECT members.id FROM members JOIN datasets ON dataset = datasets.id WHERE fingerprint = ?"
    return {str(identifier) for (identifier,) in db.execute(query, [fingerprint])}


def scrubbed(members: Dataset, request: Request, pseudonyms: Pseudonyms) -> Dataset:
    identifiers = members["id"].tolist()
    chosen = request.identifiers
    is_concerned = np.array([chosen is None or identifier in chosen for identifier in identifiers], bool)
    if request.erases:
        return members.take(~is_concerned)
    is_concerned &= ~np.array([is_pseudonym(identifier) for identifier in identifiers], bool)
    if not is_concerned.any():
        return members
    renamed = members["id"].copy()
    renamed[is_concerned] = [pseudonyms.of(identifier) for identifier in renamed[is_concerned]]
    columns = {"id": renamed}
    for column in members.columns:
        if column.unit is Unit.DATE and members.given(column.name).any():
            dates = members[column.name]
            new_year = dates.astype("datetime64[Y]").astype("datetime64[D]")
            # The engine uses only the year, except that an annuity begun on 1 January has run for all of it.
            matters = (dates == new_year) & (column.name == "start_date")
            columns[column.name] = np.where(is_concerned & ~matters, new_year + _DAYS_TO_MID_YEAR, dates)
    # A line's place would give its identifier away, since files come sorted by it.
    moved = sorted(np.flatnonzero(is_concerned).tolist(), key=renamed.__getitem__)
    return members.with_columns(columns).take([*np.flatnonzero(~is_concerned).tolist(), *moved])


def scrub_lists(db: Database, request: Request, pseudonyms: Pseudonyms, progress: Progress) -> set[int]:
    """Return the closings in which a list changed. Raise `ValueError` if a list is damaged."""
    years = [year for (year,) in db.execute("SELECT DISTINCT year FROM stored_results")]
    before = {year: _fingerprint(stored_rows(db, year)) for year in years}
    filed = {filing.id: filed_rows(db, filing) for filing in filings_of(db)}
    changed: set[int] = set()
    for (fingerprint, holders), step in in_steps(years_by_version(db).items(), progress):
        if covered := set(filter(request.covers, holders)):
            old = load_dataset(db, fingerprint, portion(step, 0.0, 0.4))
            if old is None:
                raise ValueError("a list no longer has its fingerprint")
            new = scrubbed(old, request, pseudonyms)
            if new != old:
                _substitute(db, covered, old, new, portion(step, 0.4, 1.0))
                changed |= covered
    _delete_unused_versions(db)
    _follow_in_filings(db, filed, request)
    for year in changed:
        # A former fingerprint must go too: with the rest of the list, it would confirm a guess at a member.
        still_valid = None if request.erases else before.get(year)
        db.execute(
            "UPDATE stored_results SET fingerprint = CASE fingerprint WHEN ? THEN ? ELSE '' END "
            "WHERE year = ?",
            [still_valid, _fingerprint(stored_rows(db, year)), year],
        )
    return changed


def _substitute(db: Database, years: set[int], old: Dataset, new: Dataset, progress: Progress) -> None:
    if len(new):
        store_dataset(db, new, progress)
    replacements = (
        (DATA, old.fingerprint, new.fingerprint if len(new) else None),
        # A list carried over from last year must stay marked as such.
        (_CARRIED, mark_on(old), mark_on(new)),
    )
    for section, before, after in replacements:
        for table, column, year in _REFERENCES:
            rows = f"section = ? AND name = ? AND {column} = ? AND {year} IN ({', '.join('?' * len(years))})"
            values = [section, Members.name, before, *years]
            if after is None and table != "changes":
                db.execute(f"DELETE FROM {table} WHERE {rows}", values)
            else:
                db.execute(f"UPDATE {table} SET {column} = ? WHERE {rows}", [after, *values])


def _delete_unused_versions(db: Database) -> None:
    for fingerprint, holders in years_by_version(db).items():
        if not holders:
            delete_dataset(db, Members.name, fingerprint)


def _follow_in_filings(db: Database, before: dict[int | None, Rows], request: Request) -> None:
    """A filing keeps its results, takes the fingerprint of its new inputs, and records why."""
    column = "erased_at" if request.erases else "pseudonymised_at"
    for filing in filings_of(db):
        rows = filed_rows(db, filing)
        if rows != before[filing.id]:
            update = f"UPDATE filings SET fingerprint = ?, {column} = ? WHERE id = ?"
            db.execute(update, [_fingerprint(rows), history.now(), filing.id])


def _fingerprint(rows: Rows) -> str:
    if not rows:
        return ""
    return fingerprint_of_parts(build_closing(document_of(rows)).document(), list_fingerprints(rows))
