"""A grid of cells, whatever the file that it comes from."""

from abc import ABC, abstractmethod
from collections.abc import Generator
from contextlib import closing
from datetime import date
from functools import cached_property
from itertools import islice
from typing import NamedTuple

from frps_desktop.base.errors import InputError
from frps_desktop.base.language import Text, Words

Cell = str | float
"""Text, or a workbook's number. A workbook's date is ISO text, and its error is text such as `#N/A`."""
Row = list[Cell]

LARGEST_FILE = 1 << 30
HEAD_ROWS = 200
BATCH_ROWS = 500
"""Few enough to stay in the processor's cache."""


class Percentage(float):
    """A workbook's number that is shown as a percentage, so that 0.5 can only be 50 %."""


class Span(NamedTuple):
    """A range of merged cells. Rows and columns count from 0, and both ends are included."""

    top: int
    left: int
    bottom: int
    right: int


def cell_text(cell: Cell) -> str:
    if isinstance(cell, str):
        return cell.strip()
    return f"{cell:.0f}" if cell.is_integer() and abs(cell) < 1e18 else f"{cell:.15g}"


def column_letters(index: int) -> str:
    """A, B, … as in a spreadsheet, from 0."""
    rest, letter = divmod(index, 26)
    return (column_letters(rest - 1) if rest else "") + chr(ord("A") + letter)


def too_large(name: Words) -> InputError:
    return InputError(Text("{file} holds more than 1 GB once unzipped, the limit for a file.", file=name))


class Sheet(ABC):
    """Rows are numbered from 1, as a spreadsheet shows them."""

    name = ""
    separator = ""
    """Empty in a workbook."""
    is_hidden = False
    epoch = date(1899, 12, 30)
    """Day 0 of the dates that are stored as plain numbers. Some workbooks count from 1904."""

    def __init__(self, file: Words) -> None:
        self.file = file

    @property
    def place(self) -> Words:
        """How messages name the sheet."""
        return Text("{file}, sheet “{sheet}”", file=self.file, sheet=self.name) if self.name else self.file

    def at(self, row: int) -> Text:
        return Text("{place}, row {row}", place=self.place, row=row)

    @property
    def merged(self) -> list[Span]:
        """The merged ranges. `rows` gives the value of each in all the rows of its first column."""
        return []

    @property
    def notices(self) -> list[Text]:
        """What the user must know of the sheet as a whole, such as its hidden rows. Each names the sheet."""
        return []

    @property
    @abstractmethod
    def height(self) -> int:
        """About how many rows there are, empty ones included."""

    @abstractmethod
    def rows(self) -> Generator[Row]:
        """Every row, from the first."""

    def batches(self, start: int) -> Generator[list[Row]]:
        """Yield the rows after the first `start`, a few hundred at a time."""
        with closing(self.rows()) as rows:
            rest = islice(rows, start, None)
            yield from iter(lambda: list(islice(rest, BATCH_ROWS)), [])

    def filled_height(self) -> int:
        return sum(any(cell != "" for cell in row) for row in self.rows())

    @cached_property
    def head(self) -> list[Row]:
        with closing(self.rows()) as rows:
            return list(islice(rows, HEAD_ROWS))
