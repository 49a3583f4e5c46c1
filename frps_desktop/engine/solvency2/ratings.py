"""From agencies' ratings to credit quality steps."""

import re

import numpy as np
from numpy.typing import NDArray

from frps_desktop.engine.core.arrays import Ints

UNRATED = 7
"""The row after steps 0 to 6 in the scales."""

_LETTERS = {
    **{"AAA": 0, "AA": 1, "A": 2, "BBB": 3, "BB": 4, "B": 5, "CCC": 6, "CC": 6, "C": 6},
    **{"BAA": 3, "BA": 4, "CAA": 6, "CA": 6, "D": 6, "SD": 6, "RD": 6},
}
_NO_RATING = {
    "",
    "-",
    "NR",
    "NA",
    "N/A",
    "NONNOTÉ",
    "NONNOTE",
    "NONNOTÉE",
    "UNRATED",
    "NOTRATED",
    "9",
    "WR",
    "WD",
}
# An agency's name, an outlook, a watch, or the mark of a provisional, unsolicited or structured rating.
_REMARKS = re.compile(
    r"S&P|MOODY['’]?S|FITCH|DBRS|STABLE|POSITIVE|N[EÉ]GATIVE|\*[-+−–]?|\((?:P|EXP)\)|[().]|SF|(?<!^)U\b"
)
_NOTCH = re.compile(r"(?:[-+−–123HL]|HIGH|LOW)$")
_WITH_SHORT_TERM = re.compile(r"BB[-+−–]?/B")
"""How S&P and Fitch write a long-term rating of BB beside its short-term one."""


def step_of(rating: str) -> int | None:
    """An agency's long-term scale, or the step itself. None if the text is neither.

    Of several ratings, the second best counts (article 4).
    """
    text = re.sub(r"\s", "", rating.upper())
    if found := re.fullmatch(r"(?:CQS)?([0-6])(?:[.,]0)?", text):
        return int(found[1])
    if (text := _REMARKS.sub("", text)) in _NO_RATING:
        return UNRATED
    parts = text.split("/")[: 1 if _WITH_SHORT_TERM.fullmatch(text) else None]
    letters = [_NOTCH.sub("", part) for part in parts if part not in _NO_RATING]
    if not set(letters) <= _LETTERS.keys():
        return None
    return max(sorted(_LETTERS[each] for each in letters)[:2], default=UNRATED)


def steps_of(ratings: NDArray[np.object_]) -> Ints:
    """A rating that cannot be read counts as none."""
    known = {rating: step_of(rating) for rating in set(ratings)}
    return np.array([UNRATED if known[each] is None else known[each] for each in ratings], np.int64)
