"""The ways in which a column may be written, where its own cells cannot always tell."""

from enum import Enum

import numpy as np
from numpy.typing import NDArray

from frps_desktop.base.language import Text
from frps_desktop.base.units import Unit
from frps_desktop.closing.lists.dataset import Column

_FINEST_QUOTE = 0.05
"""Rates are not quoted below 0.05 %, so a smaller value is a decimal."""
_UNUSUAL_DECIMAL = 0.1
_LARGEST_DECIMAL = {Unit.RATE: 0.5, Unit.SHARE: 2.0}


class Format(Enum):
    """The values are those of `import.toml`."""

    DECIMAL = "decimal"
    PERCENT = "percent"
    BASIS_POINTS = "basis_points"
    EUROS = "euros"
    THOUSANDS = "thousands"
    MILLIONS = "millions"
    CENTS = "cents"
    DECIMAL_COMMA = "decimal_comma"
    DECIMAL_POINT = "decimal_point"
    DAY_FIRST = "day_first"
    MONTH_FIRST = "month_first"
    YEAR_FIRST = "year_first"

    @property
    def label(self) -> Text:
        return _LABELS[self]


_LABELS = {
    Format.PERCENT: Text("Percentages: 3.5 is 3.5 %"),
    Format.DECIMAL: Text("Decimals: 0.035 is 3.5 %"),
    Format.BASIS_POINTS: Text("Basis points: 350 is 3.5 %"),
    Format.EUROS: Text("In euros"),
    Format.THOUSANDS: Text("In k€"),
    Format.MILLIONS: Text("In M€"),
    Format.CENTS: Text("In cents"),
    Format.DECIMAL_COMMA: Text("The comma marks decimals"),
    Format.DECIMAL_POINT: Text("The point marks decimals"),
    Format.DAY_FIRST: Text("Day, month, year"),
    Format.MONTH_FIRST: Text("Month, day, year"),
    Format.YEAR_FIRST: Text("Year, month, day"),
}
RATE_POWERS = {Format.PERCENT: -2, Format.DECIMAL: 0, Format.BASIS_POINTS: -4}
MONEY_POWERS = {Format.EUROS: 0, Format.THOUSANDS: 3, Format.MILLIONS: 6, Format.CENTS: -2}
"""The power of ten that turns what is written into decimals, or into euros."""
MARKS = {Format.DECIMAL_COMMA: ",", Format.DECIMAL_POINT: "."}
DATE_ORDERS = (Format.DAY_FIRST, Format.MONTH_FIRST, Format.YEAR_FIRST)


def formats_for(column: Column) -> list[Format]:
    """Return the formats that mean something for this column."""
    if column.unit.is_percent:
        return list(RATE_POWERS)
    if column.unit.is_money:
        return [*MONEY_POWERS, *MARKS]
    if column.unit is Unit.DATE:
        return list(DATE_ORDERS)
    return list(MARKS) if column.unit.is_numeric else []


def scale_of(column: Column, values: NDArray[np.float64]) -> Format | None:
    """Tell whether rates without percent signs are percentages or decimals. None if they could be either."""
    sizes = np.abs(values[np.isfinite(values) & (values != 0)])
    if not len(sizes):
        return Format.DECIMAL
    is_rate = column.unit is Unit.RATE
    has_decimals = sizes.min() < _FINEST_QUOTE if is_rate else sizes.min() <= 1
    if sizes.max() > min(column.high, _LARGEST_DECIMAL[column.unit]):
        return None if has_decimals else Format.PERCENT
    return None if is_rate and not has_decimals and sizes.max() >= _UNUSUAL_DECIMAL else Format.DECIMAL
