"""The one reader of users' tables, for any dataset."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from frps_desktop.closing.dataset import Column, Dataset, Fault
from frps_desktop.closing.model import Closing
from frps_desktop.closing.row_checks import faults_in, listed
from frps_desktop.errors import LISTED_IN_FULL, Message
from frps_desktop.i18n import Text, Words
from frps_desktop.importers.files.blocks import RowBlock
from frps_desktop.importers.files.sheets import Sheet, cell_text
from frps_desktop.importers.lists.layout import Layout, ranked_layouts, rival_sheets
from frps_desktop.importers.lists.layout_review import review_columns, review_rows
from frps_desktop.importers.lists.outcome import (
    ImportRefused,
    Outcome,
    RateQuestion,
    RowProblem,
    about_column,
    located,
)
from frps_desktop.importers.lists.rows import RowSorter
from frps_desktop.importers.values.cells import Amounts, Cells, Identifiers
from frps_desktop.importers.values.conversion import Conversion, Habits
from frps_desktop.importers.values.rate_scale import Scale
from frps_desktop.progress import Progress, in_steps, no_progress, portion
from frps_desktop.units import Quantity, Unit


@dataclass(frozen=True)
class Answers:
    """By column: how to read its bare rates, and its value if the file lacks it."""

    scales: Mapping[str, Scale] = field(default_factory=dict)
    fixed: Mapping[str, str] = field(default_factory=dict)


def read_dataset(
    kind: type[Dataset], sheets: Sequence[Sheet], closing: Closing, progress: Progress = no_progress
) -> tuple[Dataset, list[Message]]:
    """With nobody to ask: the dataset and the report on its reading, or else `ImportRefused`."""
    layouts = ranked_layouts(kind, sheets)
    if fitting := rival_sheets(layouts):
        reason = Text(
            "Several sheets could be the one to read: {names}. Keep only one.", names=listed(fitting)
        )
        raise ImportRefused(located(sheets[0].file, reason))
    outcome = read_layout(layouts[0], closing, Answers(), progress)
    if not outcome.is_valid:
        raise ImportRefused(outcome.problems())
    return outcome.dataset, outcome.report()


def read_layout(
    layout: Layout, closing: Closing, answers: Answers, progress: Progress = no_progress
) -> Outcome:
    """Reads every row, and lists what is wrong rather than stop at it."""
    outcome = Outcome(layout, layout.kind({}))
    review_columns(outcome, answers.fixed)
    if not layout.mapping or any(column.name not in answers.fixed for column in layout.missing):
        return outcome
    sorter = RowSorter(layout)
    rows, cells = _gather(outcome, sorter, answers.fixed, portion(progress, 0, 0.8))
    conversions = _convert(outcome, cells, closing, answers, portion(progress, 0.8, 0.92))
    loose = review_rows(outcome, sorter)
    if not len(rows):
        outcome.file_problems.append(Text("There is no data under the header."))
    faults = _faults(outcome.dataset, conversions, closing)
    progress(0.98)
    _list_problems(outcome, faults, loose, rows, cells)
    for remark in outcome.dataset.remarks(closing):
        if remark.where.any():
            where = Text("{reason} Rows: {rows}.", reason=remark.reason, rows=listed(rows[remark.where][:20]))
            outcome.notices.append(about_column(_title(layout, remark.column), where))
    progress(1.0)
    return outcome


def _title(layout: Layout, name: str) -> Words:
    return layout.title(layout.mapping[name]) if name in layout.mapping else layout.kind.column(name).label


def _cells_for(kind: type[Dataset], column: Column) -> Cells:
    if column.unit is Unit.TEXT and kind.unique == (column.name,):
        return Identifiers()
    return Amounts() if column.unit.is_money else Cells()


def _gather(
    outcome: Outcome, sorter: RowSorter, fixed: Mapping[str, str], progress: Progress
) -> tuple[NDArray[np.int64], dict[str, Cells]]:
    layout, rows = outcome.layout, [np.empty(0, np.int64)]
    columns = [column for column in layout.kind.columns if column.name in {*layout.mapping, *fixed}]
    cells = {column.name: _cells_for(layout.kind, column) for column in columns}
    fills = {
        column.name: value
        for column in columns
        for header, value in column.blank_under.items()
        if header in layout.heading(column.name).upper()
    }
    for numbers, block in sorter.blocks(progress):
        rows.append(numbers)
        for name, gathered in cells.items():
            if name not in layout.mapping:
                gathered.add(RowBlock([[fixed[name]]] * block.size), 0)
            elif name in fills:
                own = block.column(layout.mapping[name])
                gathered.add(RowBlock([[cell if cell_text(cell) else fills[name]] for cell in own]), 0)
            else:
                gathered.add(block, layout.mapping[name])
    for name, value in fills.items():
        outcome.notices.append(
            about_column(_title(layout, name), Text("An empty cell is read as {value}.", value=value))
        )
    return np.concatenate(rows), cells


def _convert(
    outcome: Outcome, cells: Mapping[str, Cells], closing: Closing, answers: Answers, progress: Progress
) -> list[Conversion]:
    layout, kind = outcome.layout, outcome.layout.kind
    habits = Habits.of(((kind.column(name), each) for name, each in cells.items()), layout.sheet.separator)
    conversions = [
        Conversion(kind.column(name), each, layout.heading(name), habits, closing, answers.scales.get(name))
        for name, each in cells.items()
    ]
    arrays: dict[str, NDArray[Any]] = {}
    for each, step in in_steps(conversions, progress):
        column, title = each.column, _title(layout, each.column.name)
        arrays[column.name] = each.values(step)
        for name, implied in each.implied().items():
            if name not in cells:
                arrays[name] = np.where(implied == "", arrays.get(name, implied), implied)
        outcome.notices += [about_column(title, notice) for notice in each.notices]
        if each.bare_rates:
            outcome.questions.append(RateQuestion(column, each.bare_rates, each.scale))
        if each.is_in_doubt:
            reason = Text(
                "Values such as {values} could be percentages or decimals. Write each with a % sign.",
                values=" … ".join(each.bare_rates),
            )
            outcome.file_problems.append(about_column(title, reason))
    outcome.dataset = kind(arrays)
    return conversions


def _faults(dataset: Dataset, conversions: list[Conversion], closing: Closing) -> list[Fault]:
    """A cell gets one error: the first that applies."""
    found = [*(fault for each in conversions for fault in each.faults), *faults_in(dataset, closing)]
    in_doubt = [each.column.name for each in conversions if each.is_in_doubt]
    blamed = {name: dataset.given(name) for name in in_doubt}
    faults = []
    for fault in found:
        earlier = blamed.get(fault.column, np.zeros(len(dataset), np.bool_))
        faults.append(Fault(fault.column, fault.where & ~earlier, fault.reason))
        blamed[fault.column] = earlier | fault.where
    return faults


def _list_problems(
    outcome: Outcome,
    faults: list[Fault],
    loose: list[RowProblem],
    rows: NDArray[np.int64],
    cells: Mapping[str, Cells],
) -> None:
    problems = list(loose)
    counts: dict[tuple[Words, Words], int] = {}
    unknown: dict[str, list[object]] = {}
    for fault in faults:
        lines, name = np.flatnonzero(fault.where), fault.column
        title = _title(outcome.layout, name)
        counts[title, fault.reason] = len(lines)
        for line in lines[:LISTED_IN_FULL].tolist():
            value = cells[name].text_at(line)[:60] if name in cells else ""
            problems.append(RowProblem(int(rows[line]), title, value, fault.reason))
        if outcome.dataset.column(name).names and len(lines):
            named = outcome.dataset[name][fault.where & outcome.dataset.given(name)]
            unknown[name] = list(dict.fromkeys([*unknown.get(name, []), *named.tolist()]))
    for each in loose:
        counts["", each.reason] = counts.get(("", each.reason), 0) + 1
    outcome.error_count, outcome.unknown = sum(counts.values()), unknown
    outcome.row_problems = sorted(problems, key=lambda problem: problem.row)[:LISTED_IN_FULL]
    for each in outcome.row_problems:
        counts[each.column, each.reason] -= 1
    for (title, reason), count in counts.items():
        if count:
            more = Text("{reason} Further rows: {count}.", reason=reason, count=Quantity(count, Unit.COUNT))
            outcome.further_problems.append(about_column(title, more) if title else more)
