"""A sheet's cells as a plain grid, whatever file they were read from."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from frps_desktop.filings.filing import WORKINGS_TITLE
from frps_desktop.importers.files.sheets import column_letters

Place = tuple[int, int]
"""Row and column, from 0."""


def address_of(place: Place) -> str:
    """Return `B3` for row 2 and column 1."""
    return f"{column_letters(place[1])}{place[0] + 1}"


@dataclass(frozen=True)
class Grid:
    """A sheet's cells that are not empty. `boxed` ones have a border, as a cell meant for a value does."""

    name: str
    values: Mapping[Place, object]
    merged: Sequence[tuple[Place, Place]] = ()
    boxed: Collection[Place] = ()

    def area(self, place: Place) -> tuple[Place, Place]:
        """Return the first and last cells of the merged area that holds `place`."""
        for first, last in self._merged_by_row.get(place[0], ()):
            if first[1] <= place[1] <= last[1]:
                return first, last
        return place, place

    def after(self, place: Place) -> Place:
        return self.area((place[0], self.area(place)[1][1] + 1))[0]

    def under(self, place: Place) -> Place:
        return self.area((self.area(place)[1][0] + 1, place[1]))[0]

    @cached_property
    def _merged_by_row(self) -> dict[int, list[tuple[Place, Place]]]:
        rows = defaultdict(list)
        lowest = max((row for row, _ in self.values), default=0) + 1
        for first, last in self.merged:
            for row in range(first[0], min(last[0], lowest) + 1):
                rows[row].append((first, last))
        return rows

    @cached_property
    def workings_column(self) -> int | None:
        """Return the column where the workings start, if this sheet is one of ours."""
        return next((place[1] for place, value in self.values.items() if value == WORKINGS_TITLE), None)

    @cached_property
    def workings(self) -> dict[object, object]:
        """Return the values that our own workbook shows beside the template, by their labels."""
        if self.workings_column is None:
            return {}
        return {
            label: self.values[self.after(place)]
            for place, label in self.values.items()
            if place[1] >= self.workings_column and self.after(place) in self.values
        }


@dataclass(frozen=True)
class Spot:
    """A cell of a given sheet."""

    grid: Grid
    place: Place

    @property
    def value(self) -> object:
        return self.grid.values.get(self.place)

    def __str__(self) -> str:
        return f"{self.grid.name}!{address_of(self.place)}"
