"""Helpers for long columns of texts."""

from collections import defaultdict
from collections.abc import Callable
from itertools import count
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import DTypeLike, NDArray


def mapped(function: Callable[[Any], Any], values: NDArray[Any], kind: DTypeLike) -> NDArray[Any]:
    """Return the function's result on each value."""
    return np.fromiter(map(function, values.tolist()), kind, len(values))


def equal_to(texts: NDArray[Any], text: str) -> NDArray[np.bool_]:
    return np.equal(texts, text)


class Coded(NamedTuple):
    """A column as its distinct texts, and each line's position among them."""

    texts: list[str]
    codes: NDArray[Any]

    def mapped(self, function: Callable[[str], Any], kind: DTypeLike) -> NDArray[Any]:
        """Return the function's result on each line, calling it once for each distinct text."""
        return np.array([function(text) for text in self.texts], kind).take(self.codes)


def coded(texts: NDArray[Any]) -> Coded:
    """Number the distinct texts in the order in which they first appear."""
    code_of: dict[str, int] = defaultdict(count().__next__)
    codes = mapped(code_of.__getitem__, texts, np.int32)
    return Coded(list(code_of), codes)
