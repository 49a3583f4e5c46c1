"""A dataset as a CSV file with our own headers, which the reader gives back unchanged."""

import csv
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from frps_desktop.base.files import replacing
from frps_desktop.base.progress import Progress, no_progress
from frps_desktop.base.units import Unit
from frps_desktop.closing.lists.dataset import Column, Dataset
from frps_desktop.importers.values.formats import Format, scale_of
from frps_desktop.importers.values.user_text import guarded

_BLOCK = 10_000


def write_rows(path: Path, rows: Iterable[Sequence[str]]) -> None:
    # The byte-order mark makes Excel read the accents.
    with replacing(path) as draft, draft.open("w", encoding="utf-8-sig", newline="") as file:
        csv.writer(file).writerows(rows)


def write_csv(dataset: Dataset, path: Path, progress: Progress = no_progress) -> None:
    write_rows(path, _rows(dataset, progress))


def number_text(value: float) -> str:
    return "" if value != value else repr(value).removesuffix(".0")


def _rows(dataset: Dataset, progress: Progress) -> Iterator[Sequence[str]]:
    yield [column.name for column in dataset.columns]
    # Rates that could pass for percentages are written with their sign.
    signed = {
        c.name
        for c in dataset.columns
        if c.unit.is_percent and scale_of(c, dataset[c.name]) is not Format.DECIMAL
    }
    for start in range(0, len(dataset), _BLOCK):
        progress(start / len(dataset))
        block = [
            _texts(c, dataset[c.name][start : start + _BLOCK], c.name in signed) for c in dataset.columns
        ]
        yield from zip(*block, strict=True)


def _texts(column: Column, values: NDArray[Any], with_sign: bool) -> list[str]:
    if column.unit is Unit.TEXT:
        cells = values.tolist()
        return list(map({text: guarded(text) for text in set(cells)}.__getitem__, cells))
    distinct, places = np.unique(values, return_inverse=True)
    if column.unit is Unit.DATE:
        texts = [text.replace("NaT", "") for text in np.datetime_as_string(distinct).tolist()]
    else:
        texts = [number_text(value) for value in distinct.tolist()]
    if with_sign:
        texts = [text and f"{Decimal(text).scaleb(2):f}%" for text in texts]
    return np.array(texts, object)[places].tolist()
