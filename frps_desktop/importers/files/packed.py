"""A column's cells kept as bytes. Most cells repeat, and never need to become Python strings."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

_WORD = 8
LONGEST_PACKED = 6 * _WORD
"""Of a longer cell, `padded` gives only the start."""
_FIRST_BYTES = np.tri(LONGEST_PACKED + 1, LONGEST_PACKED, -1, np.uint8) * np.uint8(0xFF)
_WORTH_PANDAS = 2_000
"""Fewer cells do not repay the time it takes to import."""


@dataclass(frozen=True)
class PackedCells:
    """Slices of UTF-8 text, without line ends or NULs, in which a quotation mark is written twice.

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

    def mapped(self, function: Callable[[list[str]], NDArray[Any]]) -> NDArray[Any]:
        """What `function` gives for each cell. It gets them in their order, but may be spared the repeats."""
        if len(self.starts) < _WORTH_PANDAS or self.lengths.max() > LONGEST_PACKED:
            return function(self.texts())
        codes = _factorized(self.padded().view(np.uint64).T)
        examples = np.empty(codes.max() + 1, np.intp)
        examples[codes] = np.arange(len(codes))
        return function(self.take(examples).texts())[codes]


def _factorized(words: NDArray[np.uint64]) -> NDArray[np.intp]:
    """Numbers the cells as they first appear, alike where all their words are alike."""
    from pandas import factorize

    codes = factorize(words[0])[0]
    for word in words[1:]:
        codes = factorize(codes * len(word) + factorize(word)[0])[0]
    return codes
