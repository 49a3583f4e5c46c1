"""Array types and helpers shared by the calculations."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]


def padded(values: Sequence[float] | Floats, size: int) -> Floats:
    """The first `size` values, then zeros."""
    result = np.zeros(size)
    kept = min(size, len(values))
    result[:kept] = values[:kept]
    return result


def present_value(flows: Floats, rate: float, first_year: int = 0) -> float:
    """Of yearly flows, the first of which falls `first_year` years from now."""
    return float(flows @ (1.0 + rate) ** -np.arange(first_year, first_year + len(flows), dtype=float))
