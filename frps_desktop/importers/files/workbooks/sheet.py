"""A workbook's sheet, whatever its format: its cells, and what is merged, hidden or not calculated."""

from bisect import bisect_left
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import contextmanager
from functools import cached_property

from frps_desktop.base.errors import InputError
from frps_desktop.base.language import Text, Words
from frps_desktop.closing.lists.row_checks import listed
from frps_desktop.importers.files.sheets import Cell, Row, Sheet, Span, column_letters
from frps_desktop.importers.files.workbooks.cells import (
    EMPTY_DATE,
    FROM_1899,
    NOT_CALCULATED,
    DateSystem,
)

MOST_CELLS = 50_000_000
_LEAST_WIDTH = 26
"""A row takes memory even if it is narrow."""
_DUMMIES = ("", 0.0, EMPTY_DATE)


class TooManyCells(Exception):
    """The rectangle that holds a sheet's cells is past the limit."""


@contextmanager
def as_bad_input(file: Words, place: Words | None = None) -> Iterator[None]:
    """Turn whatever a damaged workbook raises, which may be anything, into an error for the user."""
    try:
        yield
    except InputError:
        raise
    except TooManyCells:
        text = Text(
            "{place} spans too many cells. Delete what lies far from the table, or use CSV.",
            place=place or file,
        )
        raise InputError(text) from None
    except Exception as error:
        text = Text(
            "{file} is damaged, protected by a password, or not a workbook. Save it again as xlsx or CSV.",
            file=file,
        )
        raise InputError(text) from error


class Contents:
    """What a format's reader finds in a sheet. Rows and columns count from 0."""

    def __init__(self) -> None:
        self.rows: dict[int, Row] = {}
        self.height = 0
        self.width = 0
        self.merged: list[Span] = []
        self.hidden_rows: list[range] = []
        self.hidden_columns: list[range] = []
        self.doubtful_zeros: list[Span] = []
        self._maybe_dummies: list[Span] = []
        self._calculated_columns: set[int] = set()

    def reach(self, row: int, column: int) -> None:
        """Extend the sheet to a cell, before any memory is taken for it."""
        self.height = max(self.height, row + 1)
        self.width = max(self.width, column + 1)
        if self.height * max(self.width, _LEAST_WIDTH) > MOST_CELLS:
            raise TooManyCells

    def put(self, row: int, column: int, cell: Cell) -> None:
        if cell == "":
            return
        if row < 0 or column < 0:
            raise ValueError("a cell lies outside its sheet")
        if row >= self.height or column >= self.width:
            self.reach(row, column)
        cells = self.rows.setdefault(row, [])
        if column == len(cells):
            cells.append(cell)
        else:
            cells += [""] * (column + 1 - len(cells))
            cells[column] = cell

    def get(self, row: int, column: int) -> Cell:
        cells = self.rows.get(row, ())
        return cells[column] if column < len(cells) else ""

    def fill(self, span: Span, cell: Cell) -> None:
        self.reach(span.bottom, span.right)
        for row in range(span.top, span.bottom + 1):
            for column in range(span.left, span.right + 1):
                self.put(row, column, cell)

    def doubt(self, formula: Span, stored: Cell) -> None:
        """Note a formula's stored value, in a workbook that says that it has yet to be calculated."""
        if stored in _DUMMIES or (isinstance(stored, str) and not stored.strip("0")):
            self._maybe_dummies.append(formula)
        else:
            self._calculated_columns.add(formula.left)

    def settle_formulas(self) -> None:
        """Mark as not calculated the 0 or the empty text that scripts store in place of a result.

        A script may store true results too. If it did so elsewhere in the column, its zeros are believed.
        """
        for formula in self._maybe_dummies:
            if formula.left in self._calculated_columns:
                self.doubtful_zeros.append(formula)
            else:
                self.fill(formula, NOT_CALCULATED)

    def settle_merges(self) -> list[Span]:
        """Leave each merged value in the first column of its range. Return the ranges filled down."""
        indexes = sorted(self.rows)

        def rows_of(span: Span) -> list[int]:
            return indexes[bisect_left(indexes, span.top) : bisect_left(indexes, span.bottom + 1)]

        values = [self.get(span.top, span.left) for span in self.merged]
        for span, value in zip(self.merged, values, strict=True):
            for index in rows_of(span):
                covered = slice(span.left, span.right + 1)
                self.rows[index][covered] = [""] * len(self.rows[index][covered])
            self.put(span.top, span.left, value)
        # A row with no cell of its own is only the lower half of a tall line. Filled, it would count twice.
        lines = {index for index in indexes if any(cell != "" for cell in self.rows[index])}
        filled_down = []
        for span, value in zip(self.merged, values, strict=True):
            below = [index for index in rows_of(span) if index > span.top and index in lines]
            for index in below:
                self.put(index, span.left, value)
            if below and value != "":
                filled_down.append(span)
        return filled_down


class WorkbookSheet(Sheet):
    """A sheet that is parsed when it is first looked at."""

    def __init__(
        self,
        file: Words,
        name: str,
        read: Callable[[], Contents],
        dates: DateSystem = FROM_1899,
        is_hidden: bool = False,
    ) -> None:
        super().__init__(file)
        self.name = name
        self.epoch = dates.epoch
        self.is_hidden = is_hidden
        self._read = read
        self._filled_down: list[Span] = []

    @cached_property
    def _contents(self) -> Contents:
        with as_bad_input(self.file, self.place):
            contents = self._read()
            contents.settle_formulas()
            self._filled_down = contents.settle_merges()
        return contents

    @property
    def height(self) -> int:
        return self._contents.height

    @property
    def merged(self) -> list[Span]:
        return self._contents.merged

    def rows(self) -> Generator[Row]:
        contents = self._contents
        for index in range(contents.height):
            cells = contents.rows.get(index, [])
            yield cells + [""] * (contents.width - len(cells))

    @property
    def notices(self) -> list[Text]:
        notices = list(self.notices_on_cells)
        if self._filled_down:
            ranges = listed(map(_reference, sorted(self._filled_down)))
            notices.append(
                self._located(Text("A merged cell counts in each of its rows: {ranges}.", ranges=ranges))
            )
        return notices

    @cached_property
    def notices_on_cells(self) -> list[Text]:
        """The notices that hold for a form too, in which a merged range is one cell."""
        contents = self._contents
        hidden_rows = _within(contents.hidden_rows, contents.height)
        hidden_columns = _within(contents.hidden_columns, contents.width)
        rows = [row for row in hidden_rows if row in contents.rows]
        columns = [at for at in hidden_columns if any(contents.get(row, at) != "" for row in contents.rows)]
        reasons = []
        if rows:
            numbers = listed(row + 1 for row in rows)
            reasons.append(
                Text("Hidden or filtered rows are read too ({count}): {rows}.", count=len(rows), rows=numbers)
            )
        if columns:
            letters = listed(map(column_letters, columns))
            reasons.append(Text("Hidden columns are read too: {columns}.", columns=letters))
        if contents.doubtful_zeros:
            reasons.append(
                Text(
                    "The workbook asks to be calculated again, and these formulas hold 0 or nothing: "
                    "{cells}. They are read so. If in doubt, calculate it in Excel and save it.",
                    cells=listed(map(_reference, contents.doubtful_zeros)),
                )
            )
        return [self._located(reason) for reason in reasons]

    def _located(self, reason: Text) -> Text:
        return Text("{place}: {reason}", place=self.place, reason=reason)


def _within(ranges: Iterable[range], size: int) -> list[int]:
    return sorted({index for each in ranges for index in range(max(each.start, 0), min(each.stop, size))})


def _reference(span: Span) -> str:
    first = f"{column_letters(span.left)}{span.top + 1}"
    last = f"{column_letters(span.right)}{span.bottom + 1}"
    return first if first == last else f"{first}:{last}"
