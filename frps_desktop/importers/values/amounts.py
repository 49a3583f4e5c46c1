"""The amounts that have one possible reading, read many at a time. Any other cell gives NaN."""

import re
from itertools import compress

import numpy as np
from numpy.typing import NDArray

from frps_desktop.importers.files.packed import LONGEST_PACKED, PackedCells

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
_EXACT_DIGITS = 15
"""A float holds any whole number of that many digits, so one division rounds just as `float` does."""


class PlainAmounts:
    """`marks` gathers the decimal marks that the amounts read have proved."""

    def __init__(self) -> None:
        self.marks: set[str] = set()

    def of_texts(self, texts: list[str]) -> NDArray[np.float64]:
        """None of the texts is empty."""
        numbers, places = np.full(len(texts), np.nan), np.arange(len(texts))
        for mark in sorted(_GROUPING, key=lambda mark: mark not in self.marks):
            if texts:
                numbers[places] = self._read(texts, mark)
                is_left = np.isnan(numbers[places])
                places, texts = places[is_left], list(compress(texts, is_left.tolist()))
        return numbers

    def _read(self, texts: list[str], mark: str) -> list[float]:
        lines = "\n".join(texts).replace("\u00a0", " ").replace("\u202f", " ")
        if lines.count("\n") != len(texts) - 1:
            return [np.nan] * len(texts)
        lines = _OTHER_LINE[mark].sub("\nnan", f"\n{lines}\n").replace("€", "")
        if mark in lines:
            self.marks.add(mark)
        return list(map(float, lines.replace(" ", "").replace(_GROUPING[mark], "").replace(",", ".").split()))

    def divisors(self, shapes: list[str]) -> NDArray[np.float64]:
        """What turns the digits of each shape, as a whole number, into its amount: -100 for `-1 111,11 €`."""
        distinct = list(dict.fromkeys(shapes))
        found = dict(zip(distinct, map(_divisor, distinct, self.of_texts(distinct).tolist()), strict=True))
        return np.array([found[shape] for shape in shapes])


def _divisor(shape: str, amount: float) -> float:
    if np.isnan(amount) or sum(map(str.isdigit, shape)) > _EXACT_DIGITS:
        return np.nan
    decimals = re.search(r"[.,](\d+)\D*$", shape)
    return (-1 if shape.startswith("-") else 1) * (10 ** len(decimals[1]) if decimals else 1)


class PackedAmounts:
    """The same amounts, from bytes. A column has few shapes, such as `1 111,11 €`: each is judged once."""

    def __init__(self, plain: PlainAmounts) -> None:
        self._plain = plain

    def __call__(self, cells: PackedCells) -> NDArray[np.float64]:
        """None of the cells is empty."""
        numbers, short = np.full(len(cells.starts), np.nan), np.flatnonzero(cells.lengths <= LONGEST_PACKED)
        numbers[short] = self._by_shape(cells.take(short))
        left = np.flatnonzero(np.isnan(numbers))
        numbers[left] = self._plain.of_texts(cells.take(left).texts())
        return numbers

    def _by_shape(self, cells: PackedCells) -> NDArray[np.float64]:
        characters = cells.padded()
        digits = characters - np.uint8(ord("0"))
        is_digit = digits < 10
        digits *= is_digit
        shapes = characters - digits + is_digit
        # A leading zero, with or without a sign before it, is part of the shape: 012 345 is not an amount.
        np.minimum(shapes[:, :2], characters[:, :2], out=shapes[:, :2])
        whole, factors = np.zeros(len(digits)), is_digit * np.uint8(9) + np.uint8(1)
        for place in range(cells.lengths.max(initial=0)):
            whole *= factors[:, place]
            whole += digits[:, place]
        return whole / PackedCells.of_padded(shapes, cells.lengths).mapped(self._plain.divisors)
