"""What the user must hear about a sheet's columns and about the rows that were left out."""

from collections.abc import Collection, Iterator
from contextlib import suppress

from frps_desktop.closing.fields import Refusal
from frps_desktop.closing.row_checks import listed
from frps_desktop.i18n import Text
from frps_desktop.importers.files.sheets import Row, cell_text
from frps_desktop.importers.lists.layout import Layout
from frps_desktop.importers.lists.outcome import ControlTotal, Outcome, RowProblem, about_column
from frps_desktop.importers.lists.rows import RowSorter, Skip
from frps_desktop.importers.values.numbers import parse_number
from frps_desktop.importers.values.spelling import money_scale
from frps_desktop.units import Quantity, Unit


def review_columns(outcome: Outcome, fixed: Collection[str]) -> None:
    layout = outcome.layout
    if not any(layout.headers):
        outcome.file_problems.append(Text("It is empty."))
        return
    if not layout.mapping:
        names = listed(column.name for column in layout.kind.columns if column.required)
        outcome.file_problems.append(
            Text("No header was recognised. These are required: {names}.", names=names)
        )
        return
    for column in layout.missing:
        if column.name not in fixed:
            text = Text(
                "The column “{label}” is missing. Add it, headed “{name}”.",
                label=column.label,
                name=column.name,
            )
            outcome.file_problems.append(text)
    for text, is_serious in _doubts(layout):
        (outcome.file_problems if is_serious and not layout.is_confirmed else outcome.notices).append(text)
    if ignored := layout.ignored:
        outcome.notices.append(
            Text("Columns not used: {names}.", names=", ".join(map(layout.title, ignored)))
        )


def _doubts(layout: Layout) -> Iterator[tuple[Text, bool]]:
    for position in layout.ignored:
        if rival := layout.rival_of(position):
            reason = Text(
                "It is not used, since “{other}” means the same. Keep only the right one.",
                other=layout.title(rival[0]),
            )
            yield about_column(layout.title(position), reason), rival[1]
        elif lookalike := layout.lookalike_of(position):
            reason = Text(
                "It is not used, yet it resembles “{label}”. Head it “{name}”, or else remove it.",
                label=lookalike[0].label,
                name=lookalike[0].name,
            )
            yield about_column(layout.title(position), reason), lookalike[1]


def review_rows(outcome: Outcome, sorter: RowSorter) -> list[RowProblem]:
    """Adds the notices, and returns the problems."""
    skipped, notices = sorter.skipped, outcome.notices
    outcome.skipped = sum(map(len, skipped.values()))
    if rows := sorted([*skipped[Skip.NOTE], *skipped[Skip.HEADER], *sorter.totals]):
        notices.append(Text("Rows skipped as totals, notes or headers: {rows}.", rows=listed(rows)))
    if sorter.uneven:
        notices.append(
            Text("Check these rows, which are not as long as the others: {rows}.", rows=listed(sorter.uneven))
        )
    if outcome.layout.sheet.has_multiline_cells:
        notices.append(Text("Some quoted cells span several lines. Check the number of rows."))
    too_long = Text(
        "This row has more cells than the header. Put quotes around any value that holds the separator."
    )
    problems = [RowProblem(row, "", "", too_long) for row in skipped[Skip.TOO_LONG]]
    totals, unnamed = outcome.totals if sorter.totals else [], set(skipped[Skip.UNNAMED_TOTAL])
    for row in sorted(unnamed):
        if any(_gaps(outcome.layout, totals, sorter.totals[row])):
            reason = Text("This row has only amounts, and they are not the totals. Complete it or remove it.")
            problems.append(RowProblem(row, "", "", reason))
    if skipped[Skip.TOTAL]:
        notices += _gaps(outcome.layout, totals, sorter.totals[skipped[Skip.TOTAL][-1]])
    return problems


def _gaps(layout: Layout, totals: list[ControlTotal], row: Row) -> Iterator[Text]:
    for each in (each for each in totals if each.column.name in layout.mapping):
        position = layout.mapping[each.column.name]
        scale = 10 ** money_scale(layout.heading(each.column.name))
        with suppress(Refusal):
            stated = [scale * parse_number(cell_text(row[position]), mark) for mark in ".,"]
            if not any(abs(one - ours) <= scale for one in stated for ours in (each.total, each.weighted)):
                reason = Text(
                    "The file's last total is {stated}, but its rows add up to {total}.",
                    stated=cell_text(row[position]),
                    total=Quantity(each.total, Unit.CENTS if each.column.unit.is_money else Unit.COUNT),
                )
                yield about_column(layout.title(position), reason)
