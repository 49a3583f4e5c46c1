"""The filled cells of a sheet of mortality tables, and what is to be said of them."""

import re
from functools import cached_property
from itertools import islice, pairwise
from typing import NamedTuple

from frps_desktop.base.errors import InputError
from frps_desktop.base.language import Text, Words
from frps_desktop.closing.lists.row_checks import cell_message
from frps_desktop.closing.schema.fields import Refusal
from frps_desktop.importers.files.sheets import Cell, Row, Sheet, cell_text, column_letters
from frps_desktop.importers.sources.mortality.headers import is_age_header
from frps_desktop.importers.values.numbers import decimal_mark, parse_number, possible_marks

_MOST_ROWS = 100_000
_MOST_CELLS = 2_000_000
_NO_VALUE = ("", "-", "–", "—", ".", "..", "...", "…", "/", "///", "na", "nd", "n.d.", "n/a", "nan")


class Entry(NamedTuple):
    """A cell, with its row from 1 and its column from 0."""

    cell: Cell
    row: int
    column: int

    @property
    def text(self) -> str:
        return cell_text(self.cell)

    @property
    def is_blank(self) -> bool:
        return isinstance(self.cell, str) and self.text.lower() in _NO_VALUE

    @property
    def is_number(self) -> bool:
        return not isinstance(self.cell, str) or bool(possible_marks(self.cell))


class Grid:
    def __init__(self, sheet: Sheet) -> None:
        self.sheet = sheet
        self.problems: list[Text] = []
        self.notices: list[Text] = []
        """They do not name the sheet, since several sheets often share them."""
        self.rows: dict[int, Row] = {}
        """The rows that hold something, by number, without their last empty cells."""
        size = 0
        for number, row in enumerate(sheet.rows(), 1):
            if filled := [at for at, cell in enumerate(row) if cell_text(cell)]:
                self.rows[number] = row[: filled[-1] + 1]
                size += filled[-1] + 1
            if len(self.rows) > _MOST_ROWS or size > _MOST_CELLS:
                raise InputError(self._located(Text("It is too large to be a mortality table.")))
        self._split_aligned_rows()

    def _split_aligned_rows(self) -> None:
        """Cut into cells the lines of a table that is aligned with spaces, as the HMD's are."""

        def pieces(number: int) -> list[str]:
            return self.sheet.separator.join(map(cell_text, self.rows[number])).split()

        for header, first in islice(pairwise(self.rows), 200):
            names = pieces(header)
            is_aligned = len(self.rows[header]) == 1 and len(names) == len(pieces(first)) > 1
            has_figures = all(re.fullmatch(r"[\d.,+eE-]+", piece) for piece in pieces(first))
            if is_aligned and has_figures and any(map(is_age_header, names)):
                for number in self.rows:
                    if number >= header and len(pieces(number)) == len(names):
                        self.rows[number] = list(pieces(number))
                return

    def entry(self, row: int, column: int) -> Entry:
        cells = self.rows.get(row, ())
        return Entry(cells[column] if column < len(cells) else "", row, column)

    def entries(self, row: int) -> list[Entry]:
        """Return the filled cells of a row."""
        return [Entry(cell, row, at) for at, cell in enumerate(self.rows.get(row, ())) if cell_text(cell)]

    @cached_property
    def _decimal_mark(self) -> str:
        texts = (cell for row in self.rows.values() for cell in row if isinstance(cell, str))
        return decimal_mark(islice(texts, 20_000), "." if self.sheet.separator == "," else "")

    def number(self, entry: Entry) -> float:
        if not isinstance(entry.cell, str):
            return entry.cell
        text = entry.cell.replace("‰", "")
        if not self._decimal_mark and parse_number(text, ",") != parse_number(text, "."):
            raise Refusal(
                Text("This could be thousands or decimals. Write it as 1234 or with 2 or 4 decimals.")
            )
        return parse_number(text, self._decimal_mark)

    def _located(self, reason: Words) -> Text:
        return Text("{place}: {reason}", place=self.sheet.place, reason=reason)

    def notice(self, reason: Text) -> None:
        self.notices.append(reason)

    def refuse(self, reason: Words) -> None:
        self.problems.append(self._located(reason))

    def refuse_cell(self, entry: Entry, header: str, reason: Words) -> None:
        column = header or column_letters(entry.column)
        self.problems.append(cell_message(self.sheet.at(entry.row), column, entry.text[:60], reason))
