"""Finding the rows that are alike, among millions."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from frps_desktop.engine.core.arrays import Ints, blocks, is_constant

_FEW_VALUES, _SAMPLE = 16, 256
_SMALL_TABLE, _LARGEST_KEY = 2**19, 2**62


def distinct(*columns: NDArray[Any], compact: bool = False) -> tuple[Ints, Ints]:
    """One row of each distinct combination, in sorted order, and the combination that each row belongs to.

    The latter, if `compact`, is of the narrowest type: it is then for indexing only.
    """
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
    belongs = np.empty(size, np.min_scalar_type(len(examples)) if compact else np.int64)
    for block in blocks(size):
        belongs[block] = found = rank.take(key[block]).astype(np.intp)
        examples[found] = np.arange(block.start, block.stop)
    return examples, belongs


def _sort_key(columns: tuple[NDArray[Any], ...]) -> tuple[NDArray[Any], int]:
    """An integer for each row, which orders the rows as the columns do, and a bound on it."""
    key: NDArray[Any] = np.zeros(len(columns[0]), np.int32)
    span = 1
    for column in {id(each): each for each in columns if not is_constant(each)}.values():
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
    """Most columns hold a few rates. Comparing with each is several times faster than sorting."""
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
    """The same order, without gaps."""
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
