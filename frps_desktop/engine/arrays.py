"""Array types and helpers shared by the calculations."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]
Amounts = Floats | float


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


def sort_key(*columns: NDArray[Any]) -> Ints:
    """One integer for each row, which orders the rows as the columns do, the first foremost."""
    key, size = np.zeros(len(columns[0]), np.int64), 1
    for column in columns if len(key) else ():
        if column.dtype.kind == "f":
            column = np.searchsorted(np.unique(column), column)
        column = column.astype(np.int64) - int(column.min())
        span = int(column.max()) + 1
        if size * span >= 2**62:
            key, size = np.unique(key, return_inverse=True)[1], len(key)
        key, size = key * span + column, size * span
    return key


def stable_order(key: Ints) -> Ints:
    """The order that sorts a `sort_key`."""
    size = len(key)
    if (int(key.max(initial=0)) + 1) * size >= 2**62:
        return np.argsort(key, kind="stable")
    # numpy sorts values several times faster than it finds their order, so each value carries its position.
    return np.sort(key * size + np.arange(size)) % max(size, 1)


def distinct(*columns: NDArray[Any]) -> tuple[Ints, Ints]:
    """One row of each distinct combination, in sorted order, and the combination that each row belongs to."""
    key = sort_key(*columns)
    if key.max(initial=0) <= 8 * len(key):
        # Counting is several times faster than sorting.
        belongs = (np.cumsum(np.bincount(key) > 0) - 1)[key]
    else:
        order, belongs = stable_order(key), np.empty_like(key)
        belongs[order] = np.cumsum(np.diff(key[order], prepend=key[order[0]]) > 0)
    examples = np.zeros(belongs.max(initial=-1) + 1, np.int64)
    examples[belongs] = np.arange(len(belongs))
    return examples, belongs


def sum_by(owner: Ints, values: Floats, size: int) -> Floats:
    """The total of each owner from 0 to `size` - 1."""
    return np.bincount(owner, values, size).astype(float, copy=False)
