"""A column's cells kept as bytes. Most cells repeat, and never need to become Python strings."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

_WORD = 8
LONGEST_PACKED = 6 * _WORD
"""Of a longer cell, `padded` gives only the start."""
_FIRST_BYTES = np.tri(LONGEST_PACKED + 1, LONGEST_PACKED, -1, np.uint8) * np.uint8(0xFF)
_SLOT_BITS = 17
_MIXER = np.uint64(0x9E3779B97F4A7C15)


@dataclass(frozen=True)
class PackedCells:
    """Slices of UTF-8 text, without line ends, in which a quotation mark is written twice.

    At least `LONGEST_PACKED` bytes follow the last one.
    """

    data: bytes
    starts: NDArray[np.intp]
    lengths: NDArray[np.intp]

    @classmethod
    def of_padded(cls, padded: NDArray[np.uint8], lengths: NDArray[np.intp]) -> "PackedCells":
        return cls(
            padded.tobytes() + bytes(LONGEST_PACKED), np.arange(len(padded)) * padded.shape[1], lengths
        )

    def take(self, rows: NDArray[np.intp]) -> "PackedCells":
        return PackedCells(self.data, self.starts[rows], self.lengths[rows])

    def texts(self) -> list[str]:
        if not len(self.starts):
            return []
        ends = np.cumsum(self.lengths + 1)
        places = np.repeat(self.starts + self.lengths + 1 - ends, self.lengths + 1) + np.arange(ends[-1])
        characters = np.frombuffer(self.data, np.uint8)[places]
        characters[ends - 1] = ord("\n")
        return characters[:-1].tobytes().decode().replace('""', '"').split("\n")

    def padded(self) -> NDArray[np.uint8]:
        """One row of bytes for each cell, filled with zeros up to a whole number of words."""
        width = min(-(-int(self.lengths.max(initial=1)) // _WORD) * _WORD, LONGEST_PACKED)
        slices = np.ndarray(len(self.data) - width + 1, f"V{width}", self.data, strides=(1,))
        padded = slices[self.starts].view(np.uint8).reshape(-1, width)
        padded &= _FIRST_BYTES[:, :width].take(self.lengths, axis=0, mode="clip")
        return padded


class Memo:
    """What `function` gives for each cell. It is asked, in their order, for the cells not remembered.

    A hash only chooses where to look: a result is reused for the very same bytes and no others.
    """

    def __init__(self, function: Callable[[list[str]], NDArray[Any]], kind: DTypeLike) -> None:
        self._function = function
        self._results = np.zeros(1 << _SLOT_BITS, kind)
        self._lengths = np.full(1 << _SLOT_BITS, -1, np.int8)
        self._words: list[NDArray[np.uint64]] = []

    def __call__(self, cells: PackedCells) -> NDArray[Any]:
        words = cells.padded().view(np.uint64).T
        self._words += [np.zeros(1 << _SLOT_BITS, np.uint64) for _ in words[len(self._words) :]]
        slots = _slots(words)
        is_new = self._lengths[slots] != cells.lengths
        for known, word in zip(self._words, words, strict=False):
            is_new |= known[slots] != word
        results, new = self._results[slots], np.flatnonzero(is_new)
        if len(new):
            results[new] = self._function(cells.take(new).texts())
            new = new[cells.lengths[new] <= LONGEST_PACKED]
            slots, firsts = np.unique(slots[new], return_index=True)
            kept = new[firsts]
            self._results[slots], self._lengths[slots] = results[kept], cells.lengths[kept]
            for known, word in zip(self._words, words, strict=False):
                known[slots] = word[kept]
        return results


def _slots(words: NDArray[np.uint64]) -> NDArray[np.intp]:
    """From the last word, so that words of padding change nothing."""
    hashes = words[-1] * _MIXER
    for word in words[-2::-1]:
        hashes = (hashes ^ hashes >> 32 ^ word) * _MIXER
    return (hashes >> 64 - _SLOT_BITS).astype(np.intp)
