"""Work on long columns of texts. It keeps Python's lock, so it goes in blocks, to let the window run."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import DTypeLike, NDArray

_BLOCK = 8_192
_FEW = 8


def in_blocks(values: NDArray[Any]) -> Iterator[tuple[slice, NDArray[Any]]]:
    for start in range(0, len(values), _BLOCK):
        yield slice(start, start + _BLOCK), values[start : start + _BLOCK]


def mapped(function: Callable[[Any], Any], values: NDArray[Any], kind: DTypeLike) -> NDArray[Any]:
    results = np.empty(len(values), kind)
    for where, block in in_blocks(values):
        results[where] = np.fromiter(map(function, block.tolist()), kind, len(block))
    return results


def equal_to(texts: NDArray[Any], text: str) -> NDArray[np.bool_]:
    results = np.empty(len(texts), np.bool_)
    for where, block in in_blocks(texts):
        results[where] = block == text
    return results


class Coded(NamedTuple):
    """A column as its distinct texts, and each line's position among them."""

    texts: list[str]
    codes: NDArray[Any]

    def mapped(self, function: Callable[[str], Any], kind: DTypeLike) -> NDArray[Any]:
        """One call for each distinct text. If they all give the same result, it takes no memory."""
        results = np.array([function(text) for text in self.texts], kind)
        if (results == results[:1]).all():
            return np.broadcast_to(results[:1], len(self.codes))
        found = np.empty(len(self.codes), kind)
        for where, block in in_blocks(self.codes):
            found[where] = results.take(block)
        return found


class _Positions(dict[str, int]):
    def __missing__(self, text: str) -> int:
        return self.setdefault(text, len(self))


def coded(texts: NDArray[Any]) -> Coded:
    position, varying = _Positions(), texts[:1] if texts.strides == (0,) else texts
    parts = [_codes(block, position) for _, block in in_blocks(varying)]
    codes = np.concatenate(parts) if len(position) > 1 else np.zeros(1, np.uint8)
    return Coded(list(position), np.broadcast_to(codes, len(texts)))


def _codes(block: NDArray[Any], position: _Positions) -> NDArray[Any]:
    # The readers give equal texts one object, and its address compares several times faster than its letters.
    addresses = np.frombuffer(block.tobytes(), np.intp)
    codes = np.zeros(len(block), np.min_scalar_type(len(position) + _FEW))
    left = np.ones(len(block), np.bool_)
    for _ in range(_FEW):
        first = left.argmax()
        if not left[first]:
            return codes
        same = addresses == addresses[first]
        codes += same * codes.dtype.type(position[block[first]])
        left ^= same
    others = mapped(position.__getitem__, block[left], np.int64)
    codes = codes.astype(np.min_scalar_type(len(position)))
    codes[left] = others
    return codes
