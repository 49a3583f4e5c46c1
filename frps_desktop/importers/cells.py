"""One column's cells, gathered block by block. Each distinct cell is kept, and later read, once."""

import re
from collections import defaultdict
from functools import cached_property
from itertools import count

import numpy as np
from numpy.typing import NDArray

from frps_desktop.importers.sheets import Cell, cell_text

# An amount that can be read only one way, or else the whole line unread.
_AMOUNT = re.compile(
    r"^(?:(-?(?:[0-9]{1,15}|[1-9][0-9]{0,2}([ .,])[0-9]{3}(?:\2[0-9]{3}){0,3}(?=[.,]|(?<= [0-9]{3}))))"
    r"(?:(?!\2)([.,])([0-9]{1,2}|[0-9]{4,20}))?(?: ?€)?|.*)$",
    re.MULTILINE,
)
_NOT_PLAIN = re.compile(r"[^0-9.\n]|\.[0-9]{3}$", re.MULTILINE)


class Cells:
    def __init__(self) -> None:
        self._index: dict[Cell, int] = defaultdict(count().__next__)
        self._blocks = [np.empty(0, np.int32)]

    def add(self, cells: list[Cell]) -> None:
        self._blocks.append(np.fromiter(map(self._index.__getitem__, cells), np.int32, len(cells)))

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


class Amounts(Cells):
    """Amounts are mostly distinct, so the plain ones are read at once and their text is let go."""

    def __init__(self) -> None:
        super().__init__()
        self.marks: set[str] = set()
        self._numbers = [np.empty(0)]

    def add(self, cells: list[Cell]) -> None:
        block = Cells()
        block.add(cells)
        numbers = np.array(self._read(block.distinct), np.float64)
        left = np.flatnonzero(np.isnan(numbers))
        codes = np.full(len(numbers), self._index[""], np.int32)
        codes[left] = [self._index[block.distinct[index]] for index in left.tolist()]
        self._blocks.append(codes[block.codes])
        self._numbers.append(numbers[block.codes])

    def _read(self, cells: list[Cell]) -> list[float]:
        texts = [cell for cell in cells if isinstance(cell, str)]
        numbers = self._read_texts(texts)
        if len(texts) == len(cells):
            return numbers
        read = iter(numbers)
        return [next(read) if isinstance(cell, str) else cell for cell in cells]

    def _read_texts(self, texts: list[str]) -> list[float]:
        lines = "\n".join(texts)
        if lines.count("\n") != len(texts) - 1:
            return [np.nan] * len(texts)
        if not _NOT_PLAIN.search(lines):
            try:
                numbers = [float(text or "nan") for text in texts]
            except ValueError:
                pass
            else:
                self.marks.update("." if "." in lines else "")
                return numbers
        found = _AMOUNT.findall(lines.replace("\u00a0", " ").replace("\u202f", " "))
        self.marks.update(mark for _, _, mark, _ in found if mark)
        return [
            float(f"{whole.replace(group, '')}.{fraction}") if whole else np.nan
            for whole, group, _, fraction in found
        ]

    @cached_property
    def numbers(self) -> NDArray[np.float64]:
        """NaN where the cell is still to be read."""
        numbers, self._numbers = np.concatenate(self._numbers), []
        return numbers

    def text_at(self, line: int) -> str:
        return super().text_at(line) if np.isnan(self.numbers[line]) else cell_text(float(self.numbers[line]))
