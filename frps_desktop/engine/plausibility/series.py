"""The year that breaks with the years around it, in a typed list such as the future payments."""

from collections.abc import Iterator, Sequence
from statistics import median

BREAK = 50
"""A year that is this many times above or below the years around it has probably slipped."""
FIRST_YEAR_BREAK = 20
"""The first entry often covers only a part of a year. It may be as small as it likes, but not as large."""
NEGLIGIBLE_TAIL = 0.01
"""Below this share of its usual level, a run-off may fall as steeply as it likes."""
NEIGHBOURHOOD = 3


def breaks(series: Sequence[float]) -> Iterator[tuple[int, float]]:
    """Yield the place of each entry that breaks with those around it, and their level. Zeros do not count."""
    years = [(place, abs(value)) for place, value in enumerate(series) if value]
    if len(years) < NEIGHBOURHOOD:
        return
    if years[0][0] == 0 and len(years) > NEIGHBOURHOOD:
        first = years.pop(0)[1]
        level = median(size for _, size in years[:NEIGHBOURHOOD])
        if first > FIRST_YEAR_BREAK * level:
            yield 0, level
    sizes = [size for _, size in years]
    upper_quartile = sorted(sizes)[len(sizes) * 3 // 4 - 1]
    negligible = NEGLIGIBLE_TAIL * upper_quartile
    for rank, (place, size) in enumerate(years):
        start = min(max(rank - 1, 0), len(sizes) - NEIGHBOURHOOD)
        level = median(sizes[start : start + NEIGHBOURHOOD])
        is_too_large = size > BREAK * level and size > negligible
        is_too_small = size < level / BREAK and level > negligible and place > 0
        if is_too_large or is_too_small:
            yield place, level
