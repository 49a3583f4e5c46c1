"""Whether a column of rates without percent signs holds percentages or decimals."""

from enum import Enum

import numpy as np
from numpy.typing import NDArray

from frps_desktop.closing.dataset import Column
from frps_desktop.units import Unit

_FINEST_QUOTE = 0.05
"""Rates are not quoted below 0.05 %, so a smaller value is a decimal."""
_UNUSUAL_DECIMAL = 0.1
_LARGEST_DECIMAL = {Unit.RATE: 0.5, Unit.SHARE: 2.0}


class Scale(Enum):
    DECIMAL = "decimal"
    PERCENT = "percent"


def scale_of(column: Column, values: NDArray[np.float64]) -> Scale | None:
    """None where the values could be either."""
    sizes = np.abs(values[np.isfinite(values) & (values != 0)])
    if not len(sizes):
        return Scale.DECIMAL
    is_rate = column.unit is Unit.RATE
    has_decimals = sizes.min() < _FINEST_QUOTE if is_rate else sizes.min() <= 1
    if sizes.max() > min(column.high, _LARGEST_DECIMAL[column.unit]):
        return None if has_decimals else Scale.PERCENT
    return None if is_rate and not has_decimals and sizes.max() >= _UNUSUAL_DECIMAL else Scale.DECIMAL
