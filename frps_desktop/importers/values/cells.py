"""One column's cells. Each distinct cell is kept, and later read, once."""

from collections import defaultdict
from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import chain, compress, count
from typing import cast

import numpy as np
from numpy.typing import NDArray

from frps_desktop.closing.schema.fields import Refusal
from frps_desktop.importers.files.sheets import Cell, cell_text
from frps_desktop.importers.values.amounts import PlainAmounts
from frps_desktop.importers.values.dates import parse_date
from frps_desktop.importers.values.numbers import parse_number
from frps_desktop.importers.values.spelling import plain
from frps_desktop.importers.values.user_text import unguarded

Mask = NDArray[np.bool_]
_FEW_DISTINCT = 50_000


def comparable(text: str) -> object:
    """Return what a person sees in a cell, so that `Décédé` is `DECEDE` and `1,50` is `1.5`."""
    words = " ".join(plain(unguarded(text)).replace("’", "'").split())
    is_code = len(words) > 1 and words.startswith("0") and words.isdecimal()
    with suppress(Refusal):
        return words if is_code else parse_number(words, "," if "," in words else ".")
    with suppress(Refusal):
        return parse_date(words) if len(words) >= len("1/1/2000") and words[0].isdecimal() else words
    return words


@dataclass(frozen=True)
class Cells:
    """`codes` gives, for each line, the place of its cell in `distinct`.

    Plain amounts are read as they come, into `numbers`, and count as empty cells in `distinct`.
    """

    distinct: list[Cell]
    codes: NDArray[np.integer]
    numbers: NDArray[np.float64] | None = None
    marks: frozenset[str] = frozenset()
    """The decimal marks that those amounts proved."""

    @classmethod
    def of(cls, cells: list[Cell]) -> "Cells":
        return cls(cells, np.arange(len(cells), dtype=np.int32))

    @property
    def texts(self) -> list[str]:
        return [cell for cell in self.distinct if isinstance(cell, str)]

    def text_at(self, line: int) -> str:
        if self.numbers is not None and not np.isnan(self.numbers[line]):
            return cell_text(float(self.numbers[line]))
        return cell_text(self.distinct[self.codes[line]])

    def where(self, is_wanted: list[bool]) -> Mask:
        """Return the lines whose cell is wanted, given one answer for each distinct cell."""
        found = np.array(is_wanted, np.bool_)[self.codes]
        return found if self.numbers is None else found & np.isnan(self.numbers)

    def holding(self, texts: Collection[str]) -> Mask:
        """Return the lines that hold one of these texts, whatever its case, accents or number format."""
        if len(self.distinct) > _FEW_DISTINCT:
            # So many distinct cells are identifiers, which are written in one way.
            exact = {text.strip() for text in texts}
            return self.where([cell_text(cell) in exact for cell in self.distinct])
        wanted = set(map(comparable, texts))
        found = self.where([comparable(cell_text(cell)) in wanted for cell in self.distinct])
        if self.numbers is not None:
            found |= np.isin(self.numbers, [each for each in wanted if isinstance(each, float)])
        return found

    def emptied(self, lines: Mask) -> "Cells":
        """Return the column without what these lines hold, so that it proves nothing about the others."""
        if not lines.any():
            return self
        codes = np.where(lines, np.int32(len(self.distinct)), self.codes)
        is_used = np.bincount(codes, minlength=len(self.distinct)).astype(bool).tolist()
        distinct = [cell if used else "" for cell, used in zip(self.distinct, is_used, strict=False)]
        numbers = None if self.numbers is None else np.where(lines, np.nan, self.numbers)
        return replace(self, distinct=[*distinct, ""], codes=codes, numbers=numbers)


class Gatherer:
    """Collects a column whose cells repeat, one batch of rows at a time."""

    def __init__(self) -> None:
        self._places: dict[Cell, int] = defaultdict(count().__next__)
        self._codes = [np.empty(0, np.int32)]

    def add(self, cells: list[Cell]) -> None:
        self._codes.append(self._coded(cells))

    def _coded(self, cells: list[Cell]) -> NDArray[np.int32]:
        return np.fromiter(map(self._places.__getitem__, cells), np.int32, len(cells))

    def cells(self) -> Cells:
        codes = np.concatenate(self._codes).astype(np.min_scalar_type(len(self._places)))
        return Cells(list(self._places), codes)


class IdentifierGatherer(Gatherer):
    """Collects a column whose cells are all distinct, so that there is nothing to look up."""

    def __init__(self) -> None:
        # The garbage collector stops visiting tuples of strings, but never lists.
        self._batches: list[tuple[Cell, ...]] = []

    def add(self, cells: list[Cell]) -> None:
        self._batches.append(tuple(cells))

    def cells(self) -> Cells:
        return Cells.of(list(chain.from_iterable(self._batches)))


class AmountGatherer(Gatherer):
    """Collects amounts. They are mostly distinct, so plain ones are read at once and their text let go."""

    def __init__(self) -> None:
        super().__init__()
        self._plain = PlainAmounts()
        self._numbers = [np.empty(0)]

    def add(self, cells: list[Cell]) -> None:
        if set(map(type, cells)) == {str}:
            numbers = np.full(len(cells), np.nan)
            texts = cast(list[str], cells)
        else:
            numbers = np.array([cell if isinstance(cell, float) else np.nan for cell in cells], np.float64)
            texts = [cell if isinstance(cell, str) else "" for cell in cells]
        filled = np.fromiter(compress(count(), texts), np.intp)
        numbers[filled] = self._plain.of_texts(list(filter(None, texts)))
        unread = filled[np.isnan(numbers[filled])]
        codes = np.full(len(cells), self._places[""], np.int32)
        codes[unread] = self._coded([texts[at] for at in unread.tolist()])
        self._numbers.append(numbers)
        self._codes.append(codes)

    def cells(self) -> Cells:
        numbers = np.concatenate(self._numbers)
        return replace(super().cells(), numbers=numbers, marks=frozenset(self._plain.marks))
