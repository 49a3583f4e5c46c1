"""Consecutive rows of equal width, seen by column."""

import csv
from abc import ABC, abstractmethod
from functools import reduce
from operator import iadd
from typing import cast

import numpy as np
from numpy.typing import NDArray

from frps_desktop.importers.files.packed import LONGEST_PACKED, PackedCells

Cell = str | float
"""Text, or a workbook's number. A workbook's date is ISO text, and its error is text such as `#N/A`."""
Row = list[Cell]

_LINE_END, _QUOTE, _SPACE = b'\n" '


class Block(ABC):
    size: int

    @abstractmethod
    def column(self, position: int) -> list[Cell]: ...


class RowBlock(Block):
    def __init__(self, rows: list[Row]) -> None:
        self.size, self._width = len(rows), len(rows[0]) if rows else 1
        self._cells: list[Cell] = reduce(iadd, rows, [])

    def column(self, position: int) -> list[Cell]:
        return self._cells[position :: self._width]


class PackedBlock(Block):
    """Lines of delimited text, kept as bytes."""

    def __init__(self, data: bytes, ends: NDArray[np.intp]) -> None:
        self.size, self._ends = len(ends), ends.T.astype(np.int32, order="C")
        self._data = data + bytes(LONGEST_PACKED)

    @classmethod
    def of(cls, lines: str, separator: str, width: int) -> "PackedBlock | None":
        """None unless each line has `width` cells, and any quotation marks enclose whole cells."""
        data = lines.encode()
        if b"\r" in data:
            data = data.replace(b"\r\n", b"\n")
        if b"\r" in data or b"\0" in data:
            return None
        characters = np.frombuffer(data := data if data.endswith(b"\n") else data + b"\n", np.uint8)
        is_line_end, has_quotes = characters == _LINE_END, b'"' in data
        is_end = is_line_end | (characters == ord(separator))
        if has_quotes:
            is_quoted = _quoted(characters == _QUOTE, is_end)
            if is_quoted is None or (is_quoted & is_line_end).any():
                return None
            is_end &= ~is_quoted
        ends = np.flatnonzero(is_end)
        line_ends = ends[width - 1 :: width]
        if len(ends) != np.count_nonzero(is_line_end) * width or not is_line_end[line_ends].all():
            return None
        if has_quotes and np.diff(line_ends, prepend=0).max() > csv.field_size_limit():
            return None
        return cls(data, ends.reshape(-1, width))

    def column(self, position: int) -> list[Cell]:
        return cast(list[Cell], self.packed(position).texts())

    def packed(self, position: int) -> PackedCells:
        before = self._ends[position - 1] if position else np.append(-1, self._ends[-1, :-1])
        starts, ends = before.astype(np.intp) + 1, self._ends[position]
        characters = np.frombuffer(self._data, np.uint8)
        firsts = characters[starts]
        indented = np.flatnonzero(firsts == _SPACE)
        while len(indented):
            starts[indented] += 1
            indented = indented[characters[starts[indented]] == _SPACE]
        starts, ends = starts + (firsts == _QUOTE), ends - (firsts == _QUOTE)
        return PackedCells(self._data, starts, ends - starts)


def _quoted(is_quote: NDArray[np.bool_], is_end: NDArray[np.bool_]) -> NDArray[np.bool_] | None:
    """The characters from each opening mark to its closing one. None if a mark stands inside a cell.

    A doubled mark closes and opens again.
    """
    is_quoted, is_content = _is_odd_so_far(is_quote), ~(is_quote | is_end)
    opens_late = (is_quote & is_quoted)[1:] & is_content[:-1]
    closes_early = (is_quote & ~is_quoted)[:-1] & is_content[1:]
    return None if opens_late.any() or closes_early.any() else is_quoted


def _is_odd_so_far(flags: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """`np.logical_xor.accumulate`, which is slow, eight flags at a time."""
    bits = np.packbits(flags)
    for shift in (1, 2, 4):
        bits ^= bits >> shift
    bits[1:] ^= np.bitwise_xor.accumulate(bits[:-1] & 1) * np.uint8(0xFF)
    return np.unpackbits(bits, count=len(flags)).view(np.bool_)
