"""A rate that breaks with its neighbours, in a curve or in a monthly history."""

from collections.abc import Iterator

import numpy as np

from frps_desktop.base.language import Text
from frps_desktop.closing.lists.dataset import Dataset, Fault

USUAL_MARKET_RATES = (-0.015, 0.12)
WIDEST_STEP = 0.015
SLIP = 30
NEAR_ZERO = 0.003
"""Between neighbours this low, a rate may well be next to nothing."""


def breaks_in(dataset: Dataset, column: str, along: str) -> Iterator[Fault]:
    """Yield the lines whose rate is far from the median of itself and its two nearest lines."""
    rows = np.flatnonzero(dataset.given(column) & dataset.given(along))
    rows = rows[np.argsort(dataset[along][rows])]
    if len(rows) < 3:
        return
    rates = dataset[column][rows]
    medians = np.median([rates[:-2], rates[1:-1], rates[2:]], axis=0)
    level = np.concatenate([medians[:1], medians, medians[-1:]])
    has_jumped = np.abs(rates - level) > WIDEST_STEP
    has_shrunk = (np.abs(level) > NEAR_ZERO) & (np.abs(rates) < np.abs(level) / SLIP)
    # A rate outside its usual range is already reported.
    is_usual = (USUAL_MARKET_RATES[0] <= rates) & (rates <= USUAL_MARKET_RATES[1])
    where = np.zeros(len(dataset), np.bool_)
    where[rows] = (has_jumped | has_shrunk) & is_usual
    yield Fault(column, where, Text("This rate is far from those around it. Check it and its unit."))
