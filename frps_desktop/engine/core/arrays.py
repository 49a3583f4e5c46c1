"""Array types and helpers shared by the calculations."""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from frps_desktop.base.progress import Progress, no_progress

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
ShortInts = NDArray[np.int16]
Bools = NDArray[np.bool_]
Amounts = Floats | float

BLOCK = 16_384
"""The most lines that are worked on at once, which bounds the memory used."""


def blocks(size: int, most: int | None = None, progress: Progress = no_progress) -> Iterator[slice]:
    """Cut `size` lines into blocks of at most `most`, and report the progress through them."""
    step = min(most or BLOCK, BLOCK)
    for first in range(0, size, step):
        progress(first / size)
        yield slice(first, min(size, first + step))


def padded(values: Sequence[float] | Floats, size: int) -> Floats:
    """Return the first `size` values, followed by zeros if there are fewer."""
    result = np.zeros(size)
    kept = min(size, len(values))
    result[:kept] = values[:kept]
    return result


def sums_to_end(flows: Floats) -> Floats:
    """Return for each position the sum from there to the end."""
    return np.cumsum(flows[::-1])[::-1]


def running_product(yearly: Floats) -> Floats:
    """Return the product of yearly factors up to each date. The first row, for date 0, is of ones."""
    running = np.ones((len(yearly) + 1, *yearly.shape[1:]))
    for year, factor in enumerate(yearly):
        running[year + 1] = running[year] * factor
    return running


def calendar_years(dates: NDArray[np.datetime64]) -> Ints:
    return dates.astype("datetime64[Y]").astype(np.int64) + 1970


def present_value(flows: Floats, rate: float, first_year: int = 0) -> float:
    """Return the value of yearly flows, the first of which falls `first_year` years from now."""
    return float(flows @ (1.0 + rate) ** -np.arange(first_year, first_year + len(flows), dtype=float))


def ratio(numerator: ArrayLike, denominator: ArrayLike, otherwise: float = 0.0) -> Floats:
    """Divide, and give `otherwise` where the denominator is zero."""
    is_zero = np.equal(denominator, 0)
    return np.where(is_zero, otherwise, np.divide(numerator, np.where(is_zero, 1.0, denominator)))


def sum_by(owner: Ints, values: Floats, size: int) -> Floats:
    """Return the total of each owner from 0 to `size` - 1."""
    return np.bincount(owner, values, size).astype(float, copy=False)
