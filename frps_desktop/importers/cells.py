"""One column's cells, gathered block by block. Each distinct cell is kept, and later read, once."""

import re
from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property
from itertools import chain, compress, count
from typing import cast

import numpy as np
from numpy.typing import NDArray

from frps_desktop.importers.blocks import Block, RowBlock
from frps_desktop.importers.sheets import Cell, cell_text

_GROUPING = {".": ",", ",": "."}
# By decimal mark, a line that is not an amount with one possible reading.
_OTHER_LINE = {
    mark: re.compile(
        rf"\n(?!-?(?:(?:\d{{1,15}}+|[1-9]\d{{0,2}}+(?:(?: \d\d\d)++|(?:[{group}]\d\d\d)++(?=[{mark}])))"
        rf"(?:[{mark}](?:\d\d?|\d{{4,20}}))?|\d{{4,15}}[{mark}]\d\d\d)(?: ?€)?\n)[^\n]+",
        re.ASCII,
    )
    for mark, group in _GROUPING.items()
}


class Cells:
    def __init__(self) -> None:
        self._index: dict[Cell, int] = defaultdict(count().__next__)
        self._blocks = [np.empty(0, np.int32)]

    def add(self, block: Block, position: int) -> None:
        distinct, codes = block.coded(position)
        self._blocks.append(self._coded(distinct)[codes])

    def _coded(self, cells: Sequence[Cell]) -> NDArray[np.int32]:
        return np.fromiter(map(self._index.__getitem__, cells), np.int32, len(cells))

    @cached_property
    def distinct(self) -> list[Cell]:
        distinct = list(self._index)
        self._index.clear()
        return distinct

    @cached_property
    def codes(self) -> NDArray[np.int32]:
        """For each line, the place of its cell in `distinct`."""
        codes, self._blocks = np.concatenate(self._blocks), []
        return codes

    @property
    def texts(self) -> list[str]:
        return [cell for cell in self.distinct if isinstance(cell, str)]

    def text_at(self, line: int) -> str:
        return cell_text(self.distinct[self.codes[line]])


class Identifiers(Cells):
    """All distinct, so there is nothing to look up."""

    def __init__(self) -> None:
        super().__init__()
        # The garbage collector stops visiting tuples of strings, but never lists.
        self._cells: list[tuple[Cell, ...]] = []

    def add(self, block: Block, position: int) -> None:
        self._cells.append(tuple(block.column(position)))

    @cached_property
    def distinct(self) -> list[Cell]:
        return list(chain.from_iterable(self._cells))

    @cached_property
    def codes(self) -> NDArray[np.int32]:
        return np.arange(len(self.distinct), dtype=np.int32)


class Amounts(Cells):
    """Amounts are mostly distinct, so the plain ones are read at once and their text is let go."""

    def __init__(self) -> None:
        super().__init__()
        self.marks: set[str] = set()
        self._numbers = [np.empty(0)]

    def add(self, block: Block, position: int) -> None:
        cells = block.column(position)
        if isinstance(block, RowBlock) and float in set(map(type, cells)):
            numbers = np.array([cell if isinstance(cell, float) else np.nan for cell in cells])
            texts = [cell if isinstance(cell, str) else "" for cell in cells]
        else:
            numbers, texts = np.full(len(cells), np.nan), cast(list[str], cells)
        places, texts = np.fromiter(compress(count(), texts), np.intp), list(filter(None, texts))
        for mark in sorted(_GROUPING, key=lambda mark: mark not in self.marks):
            if texts:
                numbers[places] = self._read(texts, mark)
                is_left = np.isnan(numbers[places])
                places, texts = places[is_left], list(compress(texts, is_left.tolist()))
        codes = np.full(len(cells), self._index[""], np.int32)
        codes[places] = self._coded(texts)
        self._blocks.append(codes)
        self._numbers.append(numbers)

    def _read(self, texts: list[str], mark: str) -> list[float]:
        lines = "\n".join(texts).replace("\u00a0", " ").replace("\u202f", " ")
        if lines.count("\n") != len(texts) - 1:
            return [np.nan] * len(texts)
        lines = _OTHER_LINE[mark].sub("\nnan", f"\n{lines}\n").replace("€", "")
        if mark in lines:
            self.marks.add(mark)
        return list(map(float, lines.replace(" ", "").replace(_GROUPING[mark], "").replace(",", ".").split()))

    @cached_property
    def numbers(self) -> NDArray[np.float64]:
        """NaN where the cell is still to be read."""
        numbers, self._numbers = np.concatenate(self._numbers), []
        return numbers

    def text_at(self, line: int) -> str:
        number = float(self.numbers[line])
        return super().text_at(line) if np.isnan(number) else cell_text(number)
