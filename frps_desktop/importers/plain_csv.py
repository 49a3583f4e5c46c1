"""A dataset as a CSV file with our own headers and formats."""

import csv
from pathlib import Path

from frps_desktop.closing.dataset import D, Dataset
from frps_desktop.files import replacing


def read_csv(kind: type[D], path: Path) -> D:
    with path.open(encoding="utf-8-sig", newline="") as file:
        return kind.from_rows({k: v or None for k, v in row.items()} for row in csv.DictReader(file))


def write_csv(dataset: Dataset, path: Path) -> None:
    cells = [
        [str(v) if g else "" for v, g in zip(dataset[c.name], dataset.given(c.name), strict=True)]
        for c in dataset.columns
    ]
    with replacing(path) as draft, draft.open("w", encoding="utf-8-sig", newline="") as file:
        csv.writer(file).writerows([[c.name for c in dataset.columns], *zip(*cells, strict=True)])
