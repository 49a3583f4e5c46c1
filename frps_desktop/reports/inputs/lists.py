"""A dataset's lines as the columns of a table."""

from collections.abc import Collection

import numpy as np

from frps_desktop.base.units import Unit
from frps_desktop.closing.lists.dataset import Dataset
from frps_desktop.reports.blocks import TableColumn


def dataset_columns(lines: Dataset, without: Collection[str] = ()) -> list[TableColumn]:
    """Return the columns that hold something, with each choice under its label."""
    shown = []
    for column in lines.columns:
        if column.name in without or not lines.given(column.name).any():
            continue
        values = lines.filled(column.name)
        if column.unit is Unit.TEXT and column.choices:
            values = np.array([column.choices.get(value, value) for value in values.tolist()], object)
        shown.append(TableColumn(column.label, column.unit, values))
    return shown
