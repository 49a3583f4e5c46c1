"""The members, the assets and the other lists in their tables. Each version is stored once."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from sqlite_utils import Database

from frps_desktop.base.progress import Progress
from frps_desktop.base.units import Unit
from frps_desktop.closing.lists.dataset import Column, Dataset
from frps_desktop.closing.lists.kinds import dataset_kinds

_BLOCK = 5_000


def store_dataset(db: Database, dataset: Dataset, progress: Progress) -> None:
    if db.execute("SELECT 1 FROM datasets WHERE fingerprint = ?", [dataset.fingerprint]).fetchone():
        return
    insert = "INSERT INTO datasets (kind, fingerprint) VALUES (?, ?)"
    identifier = db.execute(insert, [dataset.name, dataset.fingerprint]).lastrowid
    used = [column for column in dataset.columns if not column.is_blank(dataset[column.name]).all()]
    names = "".join(f', "{column.name}"' for column in used)
    insert = (
        f'INSERT INTO "{dataset.name}" (dataset, line{names}) VALUES ({identifier}, ?{", ?" * len(used)})'
    )
    for start in range(0, len(dataset), _BLOCK):
        progress(start / len(dataset))
        stop = min(start + _BLOCK, len(dataset))
        columns = [_for_sql(column, dataset[column.name][start:stop]) for column in used]
        db.conn.executemany(insert, zip(range(start + 1, stop + 1), *columns, strict=True))


def repair_dataset(db: Database, dataset: Dataset, progress: Progress) -> None:
    """Store a list, in place of any copy whose lines were altered."""
    try:
        is_sound = load_dataset(db, dataset.fingerprint, progress) is not None
    except (TypeError, ValueError):
        is_sound = False
    if not is_sound:
        delete_dataset(db, dataset.name, dataset.fingerprint)
        store_dataset(db, dataset, progress)


def delete_dataset(db: Database, table: str, fingerprint: str) -> None:
    owner = "(SELECT id FROM datasets WHERE fingerprint = ?)"
    db.execute(f'DELETE FROM "{table}" WHERE dataset = {owner}', [fingerprint])
    db.execute("DELETE FROM datasets WHERE fingerprint = ?", [fingerprint])


def _for_sql(column: Column, values: NDArray[Any]) -> list[Any]:
    cells = (np.datetime_as_string(values) if column.unit is Unit.DATE else values).astype(object)
    cells[column.is_blank(values)] = None
    return cells.tolist()


def load_dataset(db: Database, fingerprint: str, progress: Progress) -> Dataset | None:
    """Return the list with this fingerprint, or None if its lines are no longer those that were stored."""
    row = db.execute("SELECT id, kind FROM datasets WHERE fingerprint = ?", [fingerprint]).fetchone()
    identifier, name = row or (0, "")
    kind = dataset_kinds().get(name)
    if kind is None:
        return None
    source = f'FROM "{kind.name}" WHERE dataset = {int(identifier)}'
    counts = ", ".join(f"count([{column.name}])" for column in kind.columns)
    size, *filled = db.execute(f"SELECT count(*), {counts} {source}").fetchone()
    used = [column for column, count in zip(kind.columns, filled, strict=True) if count]
    if not used:
        return None
    arrays = {column.name: np.empty(size, column.dtype) for column in used}
    cursor = db.execute(f"SELECT {', '.join(f'[{column.name}]' for column in used)} {source} ORDER BY line")
    record = np.dtype([(column.name, column.dtype) for column in used])
    for start in range(0, size, _BLOCK):
        progress(start / size)
        lines = np.fromiter(cursor, record, min(_BLOCK, size - start))
        for column in used:
            cells = lines[column.name]
            arrays[column.name][start : start + _BLOCK] = (
                _shared(cells.tolist()) if column.unit is Unit.TEXT else cells
            )
    dataset = kind(arrays)
    return dataset if dataset.fingerprint == fingerprint else None


def _shared(cells: list[Any]) -> NDArray[np.object_]:
    # One object for each distinct text keeps a million members small.
    distinct: dict[str | None, str] = {None: ""}
    return np.fromiter(map(distinct.setdefault, cells, cells), object, len(cells))
