"""Finds the tables of a sheet: their ages, down a column or along a row, their headers and their titles."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from frps_desktop.base.language import Text
from frps_desktop.closing.lists.row_checks import listed
from frps_desktop.closing.lists.tables import OLDEST_AGE
from frps_desktop.importers.files.sheets import column_letters
from frps_desktop.importers.sources.mortality.grid import Entry, Grid
from frps_desktop.importers.sources.mortality.headers import (
    age_in,
    is_age_header,
    is_label_header,
    year_in,
    years_meant,
)

_LEAST_RUN = 10
"""So many consecutive whole numbers are taken for ages, even under no known header."""
_MOST_HEADER_ROWS = 4
_MOST_BLOCKS = 500


@dataclass(eq=False)
class Column:
    """One cell for each of a block's ages. It is a row of the sheet if the ages run along a row."""

    headers: list[str]
    """From the highest to the lowest."""
    name: str
    """Its letter, or its row's number."""
    entries: list[Entry]

    @property
    def header(self) -> str:
        return self.headers[-1] if self.headers else ""


@dataclass(eq=False)
class Block:
    ages: Column
    columns: list[Column]
    titles: list[list[Entry]]
    """The rows between the block and the one before it."""
    notes: list[str]
    span: range
    """The columns of the sheet that it takes."""

    @property
    def title(self) -> str:
        """The nearest text above the block, which tells it from the others of its sheet."""
        own = (entry.text for row in reversed(self.titles) for entry in row if entry.column in self.span)
        return next(own, "")


def find_blocks(grid: Grid) -> list[Block]:
    if headers := _age_headers(grid):
        return list(_blocks_down(grid, headers))
    if blocks := list(_blocks_across(grid)):
        return blocks
    return list(_blocks_down(grid, _unnamed_ages(grid)))


def _is_metadata(grid: Grid, row: int) -> bool:
    return grid.entries(row)[0].text.endswith(":")


def _age_headers(grid: Grid) -> list[Entry]:
    """Return the cells that say “age” and do head ages. A line of metadata may say it too."""
    numbers = list(grid.rows)
    headers: list[Entry] = []
    for index, row in enumerate(numbers):
        for entry in grid.entries(row):
            if entry.text[0].isdigit() or not is_age_header(entry.text) or _is_metadata(grid, row):
                continue
            is_merged_down = grid.entry(row - 1, entry.column).text == entry.text
            if not is_merged_down and _heads_ages(grid, entry, numbers[index + 1 : index + 1 + _LEAST_RUN]):
                headers.append(entry)
    return headers[: _MOST_BLOCKS + 1]


def _heads_ages(grid: Grid, header: Entry, rows: Sequence[int]) -> bool:
    """Tell whether ages, with figures beside them, soon follow a header."""
    for row in rows[:_MOST_HEADER_ROWS]:
        below = grid.entry(row, header.column)
        others = [entry for entry in grid.entries(row) if entry.column != header.column]
        if age_in(below.text) is not None:
            is_value_of_a_key = (
                len(others) == 1 and not others[0].is_number and others[0].column < header.column
            )
            return not is_value_of_a_key
    return False


def _has_run(entries: Sequence[Entry], least: int) -> bool:
    ages = [age for entry in entries if (age := age_in(entry.text)) is not None]
    steps = [abs(after - before) for before, after in pairwise(ages)]
    return steps.count(1) >= max(least - 1, len(entries) / 2)


def _unnamed_ages(grid: Grid) -> list[Entry]:
    """Return the header of the only column that counts like ages, whatever it says."""
    width = max(map(len, grid.rows.values()), default=0)
    columns = [[grid.entry(row, at) for row in grid.rows] for at in range(min(width, 5))]
    runs = [column for column in columns if _has_run([each for each in column if each.is_number], _LEAST_RUN)]
    if len(runs) != 1:
        return []
    for above, first, second in zip(runs[0], runs[0][1:], runs[0][2:], strict=False):
        if age_in(above.text) is None and _has_run([first, second], 2):
            grid.notice(Text("Column {column} is read as the ages.", column=column_letters(above.column)))
            return [above]
    return []


def _blocks_down(grid: Grid, headers: list[Entry]) -> Iterator[Block]:
    """Yield the blocks that stand side by side or under one another, each with its column of ages."""
    if len(headers) > _MOST_BLOCKS:
        grid.refuse(Text("It is too large to be a mortality table."))
        return
    numbers = list(grid.rows)
    width = max(map(len, grid.rows.values()), default=0)
    tops = sorted({header.row for header in headers})
    title_start = 0
    previous: Block | None = None
    for top, next_top in pairwise([*tops, max(numbers, default=0) + 1]):
        rows = numbers[bisect_right(numbers, top) : bisect_left(numbers, next_top)]
        titles = [
            grid.entries(row)
            for row in numbers[bisect_right(numbers, title_start) : bisect_left(numbers, top)]
        ]
        beside = [header for header in headers if header.row == top]
        edges = [0, *(header.column for header in beside[1:]), width]
        for header, (left, right) in zip(beside, pairwise(edges), strict=True):
            block = _block_down(grid, header, rows, range(left, right), titles, next_top in tops)
            title_start = max([title_start, *(entry.row for entry in block.ages.entries)])
            if not block.columns and header is not beside[-1]:
                letter = column_letters(beside[beside.index(header) + 1].column)
                grid.notice(Text("Column {column} is read as the ages.", column=letter))
            elif previous and len(beside) == 1 and _continues(previous, block):
                for column, rest in zip(
                    [previous.ages, *previous.columns], [block.ages, *block.columns], strict=True
                ):
                    column.entries += rest.entries
            else:
                previous = block
                yield block


def _continues(block: Block, following: Block) -> bool:
    """Tell whether a header is only repeated, as it is at the top of each printed page."""
    is_alike = [(each.name, each.header) for each in block.columns] == [
        (each.name, each.header) for each in following.columns
    ]
    return is_alike and _has_run(block.ages.entries[-1:] + following.ages.entries[:1], 2)


def _block_down(
    grid: Grid, header: Entry, rows: list[int], span: range, titles: list[list[Entry]], is_followed: bool
) -> Block:
    header_rows = [header.row]
    while len(header_rows) < _MOST_HEADER_ROWS - 1 and _is_header_row(grid, header_rows[0] - 1, header, span):
        header_rows.insert(0, header_rows[0] - 1)
    while rows and _is_header_row(grid, rows[0], header, span):
        header_rows.append(rows[0])
        rows = rows[1:]
    aged = [row for row in rows if age_in(grid.entry(row, header.column).text) is not None]
    strays = _strays(grid, header, sorted({*rows} - {*aged}), max(aged, default=0), span)
    # What follows a block that has another under it is the title of that one.
    if skipped := [row for row in strays if not (is_followed and row > max(aged, default=0))]:
        grid.notice(Text("Rows skipped as totals, notes or headers: {rows}.", rows=listed(skipped)))
    lines = {at: [grid.entry(row, at) for row in aged] for at in span}
    used = [at for at, entries in lines.items() if at != header.column and any(each.text for each in entries)]
    own_headers = [grid.entry(header_rows[-1], at).text for at in used]
    levels = [_spread(grid, row, used, own_headers, header.column) for row in header_rows[:-1]] + [
        own_headers
    ]
    columns = [
        Column([level[index] for level in levels if level[index]], column_letters(at), lines[at])
        for index, at in enumerate(used)
    ]
    corner = [text for row in header_rows if (text := grid.entry(row, header.column).text)]
    ages = Column(corner, column_letters(header.column), lines[header.column])
    above = [row for row in titles if row[0].row not in header_rows]
    return Block(ages, columns, above, [entry.text for row in strays for entry in grid.entries(row)], span)


def _is_header_row(grid: Grid, row: int, age_header: Entry, span: range) -> bool:
    corner = grid.entry(row, age_header.column).text
    others = [each for each in grid.entries(row) if each.column in span and each.column > age_header.column]
    is_about_columns = is_label_header(corner) or (len(corner) < 25 and bool(years_meant([corner], [])))
    fits = (
        corner in ("", age_header.text)
        or is_age_header(corner)
        or is_about_columns
        or corner.strip("()") == "ans"
    )
    is_text = all(not each.is_number or year_in(each.text) for each in others)
    return bool(others) and fits and is_text and age_in(corner) is None and not _is_metadata(grid, row)


def _strays(grid: Grid, header: Entry, rows: list[int], last: int, span: range) -> list[int]:
    """Return the rows without an age that are notes. Any other row without an age is an error."""
    strays = []
    for row in rows:
        age = grid.entry(row, header.column)
        entries = [entry for entry in grid.entries(row) if entry.column in span]
        has_figures = any(entry.is_number for entry in entries)
        is_total = grid.entries(row)[0].text.lower().startswith("total")
        if has_figures and not is_total and (row < last or (age.text[:1].isdigit() and len(entries) > 1)):
            grid.refuse_cell(age, header.text, Text("Write a whole age, from 0 to {age}.", age=OLDEST_AGE))
        elif entries:
            strays.append(row)
    return strays


def _spread(grid: Grid, row: int, used: list[int], own_headers: list[str], age_column: int) -> list[str]:
    """Return the upper header of each column in use: the last one written at or before it."""
    texts = {each.column: each.text for each in grid.entries(row) if each.column != age_column}
    placed = [index for index, at in enumerate(used) if at in texts]
    size = len(used) // max(len(placed), 1)
    is_centred = [index // size for index in placed] == list(range(len(placed)))
    if len(placed) > 1 and is_centred and own_headers == own_headers[:size] * len(placed):
        return [texts[used[placed[index // size]]] for index in range(len(used))]
    # A header over the columns that precede the ages stops at the ages.
    starts = [[start for start in texts if start <= at and not start < age_column < at] for at in used]
    return [texts[before[-1]] if before else "" for before in starts]


def _blocks_across(grid: Grid) -> Iterator[Block]:
    """Yield the blocks whose ages run along a row, with one row for each year, as INSEE's long series do."""
    numbers = list(grid.rows)
    tops = [row for row in numbers if _is_row_of_ages(grid.entries(row))][:_MOST_BLOCKS]
    title_start = 0
    for top, next_top in pairwise([*tops, max(numbers, default=0) + 1]):
        ages = [entry for entry in grid.entries(top) if age_in(entry.text) is not None]
        left = ages[0].column
        corner = [each.text for row in (top - 1, top) for each in grid.entries(row) if each.column < left]
        titles = [grid.entries(row) for row in numbers if title_start < row < top]
        block = Block(Column([], str(top), ages), [], titles, [], range(ages[-1].column + 1))
        # The corner says what the rows are, unless it is a title.
        block.ages.headers = [text for text in corner if len(text) < 30]
        for row in numbers[bisect_right(numbers, top) : bisect_left(numbers, next_top)]:
            headers = [entry.text for entry in grid.entries(row) if entry.column < left]
            entries = [grid.entry(row, age.column) for age in ages]
            if any(entry.is_number for entry in entries):
                block.columns.append(Column(headers, str(row), entries))
                title_start = row
            elif block.columns:
                block.notes += headers
            else:
                block.ages.headers += headers
        yield block


def _is_row_of_ages(entries: list[Entry]) -> bool:
    is_named = is_age_header(entries[0].text) or any(each.text.endswith(" ans") for each in entries[1:4])
    return len(entries) > 2 and _has_run(entries, 2 if is_named else _LEAST_RUN)
