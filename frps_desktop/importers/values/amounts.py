"""The amounts that have one possible reading, read many at a time. Any other cell gives NaN."""

import re
from itertools import compress

import numpy as np
from numpy.typing import NDArray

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
