"""Array types and helpers shared by the calculations."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]
Amounts = Floats | float
Positions = NDArray[np.integer[Any]]
"""For indexing only: their type may be too narrow for arithmetic."""

BLOCK = 16_384
"""Lines worked on at once: few enough to stay in the processor's cache, and to bound the memory used."""


def blocks(size: int, each: int | None = None) -> Iterator[slice]:
    each = min(each or BLOCK, BLOCK)
    return (slice(first, min(size, first + each)) for first in range(0, size, each))


def by_blocks(compute: Callable[[slice], ArrayLike], size: int, kind: DTypeLike = float) -> NDArray[Any]:
    results = np.empty(size, kind)
    for block in blocks(size):
        results[block] = compute(block)
    return results


def is_constant(column: NDArray[Any]) -> bool:
    """Whether it is one value broadcast to every line, which takes neither memory nor time."""
    return column.strides == (0,)


def padded(values: Sequence[float] | Floats, size: int) -> Floats:
    """The first `size` values, then zeros."""
    result = np.zeros(size)
    kept = min(size, len(values))
    result[:kept] = values[:kept]
    return result


def sums_to_end(flows: Floats) -> Floats:
    """For each position, the sum from there to the end."""
    return np.cumsum(flows[::-1])[::-1]


def calendar_years(dates: NDArray[np.datetime64]) -> Ints:
    return dates.astype("datetime64[Y]").astype(np.int64) + 1970


def present_value(flows: Floats, rate: float, first_year: int = 0) -> float:
    """Of yearly flows, the first of which falls `first_year` years from now."""
    return float(flows @ (1.0 + rate) ** -np.arange(first_year, first_year + len(flows), dtype=float))


def ratio(numerator: ArrayLike, denominator: ArrayLike, otherwise: float = 0.0) -> Floats:
    """A division that gives `otherwise` where the denominator is zero."""
    is_zero = np.equal(denominator, 0)
    return np.where(is_zero, otherwise, np.divide(numerator, np.where(is_zero, 1.0, denominator)))


def sum_by(owner: Positions, values: Floats, size: int) -> Floats:
    """The total of each owner from 0 to `size` - 1."""
    return np.bincount(owner, values, size).astype(float, copy=False)
