"""From agencies' ratings to credit quality steps."""

import re

import numpy as np
from numpy.typing import NDArray

from frps_desktop.engine.arrays import Ints

UNRATED = 7
"""The row after steps 0 to 6 in the scales."""

_LETTERS = {
    **{"AAA": 0, "AA": 1, "A": 2, "BBB": 3, "BB": 4, "B": 5, "CCC": 6, "CC": 6, "C": 6},
    **{"BAA": 3, "BA": 4, "CAA": 6, "CA": 6, "D": 6, "SD": 6, "RD": 6},
}
_NO_RATING = {"", "-", "NR", "NA", "N/A", "NONNOTÉ", "NONNOTE", "NONNOTÉE", "UNRATED", "NOTRATED", "9"}


def step_of(rating: str) -> int | None:
    """S&P's, Fitch's or Moody's scale, or the step itself. None if the text is none of these."""
    text = re.sub(r"\s", "", rating.upper())
    if text in _NO_RATING:
        return UNRATED
    if found := re.fullmatch(r"(?:CQS)?([0-6])(?:[.,]0)?", text):
        return int(found[1])
    return _LETTERS.get(re.sub(r"[-+−–123]$", "", text))


def steps_of(ratings: NDArray[np.object_]) -> Ints:
    """A rating that cannot be read counts as none."""
    known = {rating: step_of(rating) for rating in set(ratings)}
    return np.array([UNRATED if known[each] is None else known[each] for each in ratings], np.int64)
