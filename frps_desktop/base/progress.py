"""The one callback through which long work reports progress and learns that it is cancelled."""

from collections.abc import Callable, Collection, Iterator
from itertools import accumulate, pairwise
from typing import TypeVar

T = TypeVar("T")
Progress = Callable[[float], None]
"""Called with the share done, from 0 to 1. It raises `Cancelled` to stop the work."""


class Cancelled(Exception):
    """The user stopped the work."""


def no_progress(share: float) -> None:
    """Ignore the progress, for a caller that neither shows it nor cancels."""


def portion(progress: Progress, start: float, end: float) -> Progress:
    """Return the callback for a step that takes `progress` from `start` to `end`."""
    return lambda share: progress(start + (end - start) * share)


def in_steps(items: Collection[T], progress: Progress) -> Iterator[tuple[T, Progress]]:
    """Yield each item, with the callback for its equal share of the work."""
    for done, item in enumerate(items):
        yield item, portion(progress, done / len(items), (done + 1) / len(items))


def steps_by_size(progress: Progress, sizes: list[int]) -> list[Progress]:
    """Split the progress between steps, in proportion to their sizes."""
    ends = [end / sum(sizes) for end in accumulate(sizes)]
    return [portion(progress, start, end) for start, end in pairwise([0.0, *ends])]
