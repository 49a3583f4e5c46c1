"""Blocks of lines one under another, each with headers of its own, brought under one header."""

import re
from collections.abc import Generator
from contextlib import closing

from frps_desktop.base.language import Text
from frps_desktop.closing.lists.dataset import Dataset
from frps_desktop.closing.lists.row_checks import listed
from frps_desktop.importers.files.sheets import Row, Sheet, Span, cell_text
from frps_desktop.importers.lists.mending.causes import located
from frps_desktop.importers.lists.sheet.matching import claim_of

_FEWEST_SHARED_HEADERS = 3
_LONGEST_SEARCHED = 200_000
"""In a longer sheet, a second header is reported as a row of errors."""
_FIGURE = re.compile(r"[-+(]?\d[\d\s.,/:%€)-]*")


def _names_in(row: Row) -> list[str]:
    return [cell_text(cell) for cell in row]


def _header_rows(kind: type[Dataset], sheet: Sheet) -> dict[int, list[str]]:
    """Return, by their index, the first row that names several columns and the rows that resemble it."""

    def known(row: Row) -> set[str]:
        names = _names_in(row)
        has_figures = any(map(_FIGURE.fullmatch, names))
        return set() if has_figures else {name for name in names if name and claim_of(kind, name[:200])}

    first = next((names for names in map(known, sheet.head) if len(names) > _FEWEST_SHARED_HEADERS), None)
    if first is None or sheet.height > _LONGEST_SEARCHED:
        return {}
    with closing(sheet.rows()) as rows:
        alike = (
            (index, row) for index, row in enumerate(rows) if len(first & set(row)) >= _FEWEST_SHARED_HEADERS
        )
        headers = {index: _names_in(row) for index, row in alike if known(row)}
    # Rows that touch are one header, written on several rows.
    return {} if any(index + 1 in headers for index in headers) else headers


class _Stacked(Sheet):
    def __init__(self, sheet: Sheet, headers: dict[int, list[str]]) -> None:
        super().__init__(sheet.file)
        self.name, self.separator, self.epoch = sheet.name, sheet.separator, sheet.epoch
        self._sheet, self._headers = sheet, headers
        self._names = list(dict.fromkeys(name for names in headers.values() for name in names if name))

    @property
    def height(self) -> int:
        return self._sheet.height

    @property
    def merged(self) -> list[Span]:
        return [span for span in self._sheet.merged if span.bottom < min(self._headers)]

    @property
    def notices(self) -> list[Text]:
        rows = listed(index + 1 for index in self._headers)
        reason = Text("The blocks that start on these rows are read as one list: {rows}.", rows=rows)
        return [located(self.place, reason), *self._sheet.notices]

    def rows(self) -> Generator[Row]:
        names: list[str] = []
        for index, row in enumerate(self._sheet.rows()):
            names = self._headers.get(index, names)
            if index in self._headers:
                yield [*self._names]
            elif not names or sum(cell != "" for cell in row) < 2:
                yield row
            else:
                cells = dict(zip(names, row, strict=False))
                yield [*(cells.get(name, "") for name in self._names), *row[len(names) :]]


def with_blocks_joined(kind: type[Dataset], sheet: Sheet) -> Sheet:
    """Return the sheet under one header, if its blocks have different ones that name each column once."""
    headers = _header_rows(kind, sheet)
    named = [tuple(name for name in names if name) for names in headers.values()]
    is_stacked = len(set(named)) > 1 and all(len(set(names)) == len(names) for names in named)
    return _Stacked(sheet, headers) if is_stacked else sheet
