"""Finds the rows that are alike, among millions.

This is the engine's one file written for speed, and it holds no formula: an auditor may skip it.
`distinct` groups rows as `np.unique(rows, axis=0)` does, and its tests check it against plain Python.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from frps_desktop.engine.core.arrays import Ints, blocks

_FEW_VALUES, _SAMPLE = 16, 256
_SMALL_TABLE, _LARGEST_KEY = 2**19, 2**62


def distinct(*columns: NDArray[Any]) -> tuple[Ints, Ints]:
    """Return one row of each distinct combination, in sorted order, and the combination of each row."""
    size = len(columns[0])
    if not size:
        return np.zeros(0, np.int64), np.zeros(0, np.int64)
    key, span = _sort_key(columns)
    if span > max(8 * size, min(100 * size, _SMALL_TABLE)):
        key, span = _ranks_of(key, span)
    # Ticking off a table is several times faster than sorting.
    is_used, rank = np.zeros(span, np.bool_), np.empty(span, np.int32)
    for block in blocks(size):
        is_used[key[block].astype(np.intp, copy=False)] = True
    used = np.flatnonzero(is_used)
    rank[used], examples = np.arange(len(used)), np.empty(len(used), np.int64)
    belongs = np.empty(size, np.int64)
    for block in blocks(size):
        belongs[block] = rank.take(key[block])
        examples[belongs[block]] = np.arange(block.start, block.stop)
    return examples, belongs


def _sort_key(columns: tuple[NDArray[Any], ...]) -> tuple[NDArray[Any], int]:
    """Return an integer for each row, which orders the rows as the columns do, and a bound on it."""
    key: NDArray[Any] = np.zeros(len(columns[0]), np.int32)
    span = 1
    for column in columns:
        digits = _float_ranks(column) if column.dtype.kind == "f" else column
        low = int(digits.min())
        width = int(digits.max()) - low + 1
        if width == 1:
            continue
        if span * (width + abs(low)) >= _LARGEST_KEY:
            key, span = _ranks_of(key, span)
        if span * (width + abs(low)) >= 2**31:
            key = key.astype(np.int64, copy=False)
        key *= width
        np.add(key, digits, out=key, casting="unsafe")
        key -= low
        span *= width
    return key, span


def _float_ranks(column: NDArray[np.float64]) -> NDArray[Any]:
    """Rank the values. Most columns hold a few rates, and comparing with each is faster than sorting."""
    values, ranks = np.unique(column[:: len(column) // _SAMPLE + 1]), np.empty(len(column), np.uint8)
    while len(values) <= _FEW_VALUES:
        for block in blocks(len(column)):
            some = column[block]
            (some > values[:-1, None]).view(np.uint8).sum(axis=0, out=ranks[block])
            if (is_new := values.take(ranks[block]) != some).any():
                break
        else:
            return ranks
        values = np.unique(np.append(values, some[is_new]), equal_nan=False)
    return np.unique(column, return_inverse=True)[1]


def _ranks_of(key: NDArray[Any], span: int) -> tuple[Ints, int]:
    """Return keys in the same order but without gaps, and their number."""
    size = len(key)
    shift = size.bit_length()
    if span << shift >= _LARGEST_KEY:
        values, ranks = np.unique(key, return_inverse=True)
        return ranks, len(values)
    # numpy sorts values several times faster than it finds their order, so each value carries its position.
    tagged = np.sort(key.astype(np.int64) << shift | np.arange(size))
    ordered, ranks = tagged >> shift, np.zeros(size, np.int64)
    ranks[tagged[1:] & (1 << shift) - 1] = np.cumsum(ordered[1:] > ordered[:-1])
    return ranks, int(ranks.max()) + 1
