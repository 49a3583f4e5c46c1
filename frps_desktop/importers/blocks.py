"""Consecutive rows of equal width, seen by column."""

from abc import ABC, abstractmethod
from collections import defaultdict
from functools import reduce
from itertools import count
from operator import iadd

import numpy as np
from numpy.typing import NDArray

Cell = str | float
"""Text, or a workbook's number. A workbook's date is ISO text, and its error is text such as `#N/A`."""
Row = list[Cell]

_WORD = 8
_LONGEST_CODE = 4 * _WORD
_FIRST_BYTES = np.array([(1 << 8 * length) - 1 for length in range(_WORD + 1)], np.uint64)
_LINE_END = ord("\n")


def _factorized(words: list[NDArray[np.uint64]]) -> NDArray[np.intp]:
    """Numbers the rows from 0, alike where all their words are alike."""
    from pandas import factorize

    codes = factorize(words[0])[0]
    for word in words[1:]:
        codes = factorize(codes * len(word) + factorize(word)[0])[0]
    return codes


class Block(ABC):
    size: int

    @abstractmethod
    def column(self, position: int) -> list[Cell]: ...

    def coded(self, position: int) -> tuple[list[Cell], NDArray[np.intp]]:
        """A column's distinct cells, and the place of each row's among them."""
        index: dict[Cell, int] = defaultdict(count().__next__)
        codes = np.fromiter(map(index.__getitem__, self.column(position)), np.intp, self.size)
        return list(index), codes


class RowBlock(Block):
    def __init__(self, rows: list[Row]) -> None:
        self.size, self._width = len(rows), len(rows[0]) if rows else 1
        self._cells: list[Cell] = reduce(iadd, rows, [])

    def column(self, position: int) -> list[Cell]:
        return self._cells[position :: self._width]


class PackedBlock(Block):
    """Unquoted lines kept as bytes. Most cells repeat, and never become Python strings."""

    def __init__(self, data: bytes, ends: NDArray[np.intp]) -> None:
        self.size = len(ends)
        self._data = data + bytes(_LONGEST_CODE)
        starts = np.concatenate([[0], ends.ravel()[:-1] + 1]).reshape(ends.shape)
        self._starts, self._lengths = starts.T.copy(), (ends - starts).T.copy()

    @classmethod
    def of(cls, lines: list[str], separator: str, width: int) -> "PackedBlock | None":
        """None unless each line has `width` cells, and no quotes."""
        data = ("".join(lines).replace("\r\n", "\n").removesuffix("\n") + "\n").encode()
        if any(special in data for special in (b'"', b"\r", b"\0")):
            return None
        characters = np.frombuffer(data, np.uint8)
        ends = np.flatnonzero((characters == ord(separator)) | (characters == _LINE_END))
        if len(ends) != len(lines) * width or (characters[ends[width - 1 :: width]] != _LINE_END).any():
            return None
        return cls(data, ends.reshape(-1, width))

    def column(self, position: int) -> list[Cell]:
        return self._texts(self._starts[position], self._lengths[position])

    def coded(self, position: int) -> tuple[list[Cell], NDArray[np.intp]]:
        starts, lengths = self._starts[position], self._lengths[position]
        longest = int(lengths.max())
        if longest > _LONGEST_CODE:
            return super().coded(position)
        word_at = np.ndarray(len(self._data) - _WORD + 1, "<u8", self._data, strides=(1,))
        words = [
            word_at[starts + offset] & _FIRST_BYTES[np.clip(lengths - offset, 0, _WORD)]
            for offset in range(0, max(longest, 1), _WORD)
        ]
        codes = _factorized(words)
        examples = np.empty(codes.max() + 1, np.intp)
        examples[codes] = np.arange(self.size)
        return self._texts(starts[examples], lengths[examples]), codes

    def _texts(self, starts: NDArray[np.intp], lengths: NDArray[np.intp]) -> list[Cell]:
        ends = np.cumsum(lengths + 1)
        places = np.repeat(starts + lengths + 1 - ends, lengths + 1) + np.arange(ends[-1])
        characters = np.frombuffer(self._data, np.uint8)[places]
        characters[ends - 1] = _LINE_END
        return list(characters[:-1].tobytes().decode().split("\n"))
