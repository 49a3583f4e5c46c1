"""One pass over a sheet, which keeps the cells of the columns that we need."""

from dataclasses import dataclass
from functools import reduce
from operator import iadd

import numpy as np
from numpy.typing import NDArray

from frps_desktop.base.progress import Progress
from frps_desktop.base.units import Unit
from frps_desktop.importers.files.sheets import Cell
from frps_desktop.importers.lists.sheet.layout import Layout
from frps_desktop.importers.lists.sheet.matching import positions_of
from frps_desktop.importers.lists.sheet.rows import RowSorter
from frps_desktop.importers.values.cells import AmountGatherer, Cells, Gatherer, IdentifierGatherer


@dataclass(frozen=True)
class Gathered:
    rows: NDArray[np.int64]
    """The number of each line's row in the sheet."""
    ours: dict[str, Cells]
    """By our column's name."""
    filters: dict[int, Cells]
    """By position, the columns in which we look for rows to skip."""
    sorter: RowSorter


def filter_positions(layout: Layout) -> dict[str, list[int]]:
    """Return, for each header named by a rule that skips rows, the columns that it may be."""
    found = {header: positions_of(layout.headers, header) for header in layout.rules.skip}
    # A rule may also name one of our columns, whatever its header.
    ours = {header: [layout.mapping[header]] for header in found if header in layout.mapping}
    return {header: positions or ours.get(header, []) for header, positions in found.items()}


def status_positions(layout: Layout) -> list[int]:
    return [at for at, name in layout.match.passed_over.items() if name == "phase"]


def _searched(layout: Layout) -> list[int]:
    return sorted(
        {*status_positions(layout), *(at for each in filter_positions(layout).values() for at in each)}
    )


def what_is_gathered(layout: Layout) -> object:
    """Return all that decides what `gather` gives, so that a new rule need not read the file again."""
    row_rules = [rule for rule in layout.rules.lines if not rule.column]
    filters = _searched(layout)
    return layout.sheet, layout.first_row, layout.mapping, filters, row_rules, layout.rules.accept


def gather(layout: Layout, progress: Progress) -> Gathered:
    sorter, width = RowSorter(layout), len(layout.headers)
    ours = {name: _gatherer_for(layout, name) for name in layout.mapping}
    filters = {at: Gatherer() for at in _searched(layout)}
    gatherers = [*((layout.mapping[name], each) for name, each in ours.items()), *filters.items()]
    rows = [np.empty(0, np.int64)]
    for numbers, batch in sorter.batches(progress):
        rows.append(numbers)
        end_to_end: list[Cell] = reduce(iadd, batch, [])
        for position, gatherer in gatherers:
            gatherer.add(end_to_end[position::width])
    return Gathered(
        np.concatenate(rows),
        {name: ours.pop(name).cells() for name in list(ours)},
        {at: each.cells() for at, each in filters.items()},
        sorter,
    )


def _gatherer_for(layout: Layout, name: str) -> Gatherer:
    column = layout.column(name)
    if column.unit is Unit.TEXT and layout.kind.unique == (name,):
        return IdentifierGatherer()
    return AmountGatherer() if column.unit.is_money else Gatherer()
