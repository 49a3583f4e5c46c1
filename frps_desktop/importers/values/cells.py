"""One column's cells, gathered block by block. Each distinct cell is kept, and later read, once."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property
from itertools import chain, compress, count
from typing import cast

import numpy as np
from numpy.typing import NDArray

from frps_desktop.importers.files.blocks import Block, PackedBlock
from frps_desktop.importers.files.packed import PackedCells
from frps_desktop.importers.files.sheets import Cell, cell_text
from frps_desktop.importers.values.amounts import PackedAmounts, PlainAmounts


class Cells:
    def __init__(self) -> None:
        self._index: dict[Cell, int] = defaultdict(count().__next__)
        self._blocks: list[NDArray[np.integer]] = [np.empty(0, np.uint8)]

    def add(self, block: Block, position: int) -> None:
        if isinstance(block, PackedBlock):
            self._keep(block.packed(position).mapped(self._coded))
        else:
            self._keep(self._coded(block.column(position)))

    def _coded(self, cells: Sequence[Cell]) -> NDArray[np.int32]:
        return np.fromiter(map(self._index.__getitem__, cells), np.int32, len(cells))

    def _keep(self, codes: NDArray[np.int32]) -> None:
        self._blocks.append(codes.astype(np.min_scalar_type(len(self._index))))

    @cached_property
    def distinct(self) -> list[Cell]:
        distinct = list(self._index)
        self._index.clear()
        return distinct

    @cached_property
    def codes(self) -> NDArray[np.integer]:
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
        self._plain = PlainAmounts()
        self._packed = PackedAmounts(self._plain)
        self._numbers = [np.empty(0)]

    @property
    def marks(self) -> set[str]:
        return self._plain.marks

    def add(self, block: Block, position: int) -> None:
        codes = np.full(block.size, self._index[""], np.int32)
        if isinstance(block, PackedBlock):
            self._numbers.append(self._of_bytes(block.packed(position), codes))
        else:
            self._numbers.append(self._of_cells(block.column(position), codes))
        self._keep(codes)

    def _of_bytes(self, cells: PackedCells, codes: NDArray[np.int32]) -> NDArray[np.float64]:
        numbers, places = np.full(len(codes), np.nan), np.flatnonzero(cells.lengths)
        numbers[places] = self._packed(cells.take(places))
        left = places[np.isnan(numbers[places])]
        codes[left] = cells.take(left).mapped(self._coded)
        return numbers

    def _of_cells(self, cells: list[Cell], codes: NDArray[np.int32]) -> NDArray[np.float64]:
        if float in set(map(type, cells)):
            numbers = np.array([cell if isinstance(cell, float) else np.nan for cell in cells])
            texts = [cell if isinstance(cell, str) else "" for cell in cells]
        else:
            numbers, texts = np.full(len(cells), np.nan), cast(list[str], cells)
        places = np.fromiter(compress(count(), texts), np.intp)
        numbers[places] = self._plain.of_texts(list(filter(None, texts)))
        left = places[np.isnan(numbers[places])]
        codes[left] = self._coded([texts[at] for at in left.tolist()])
        return numbers

    @cached_property
    def numbers(self) -> NDArray[np.float64]:
        """NaN where the cell is still to be read."""
        numbers, self._numbers = np.concatenate(self._numbers), []
        return numbers

    def text_at(self, line: int) -> str:
        number = float(self.numbers[line])
        return super().text_at(line) if np.isnan(number) else cell_text(number)
