"""Survival year by year after the closing, for every table, sex and birth year."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from frps_desktop.closing.model import Closing
from frps_desktop.engine.core.arrays import Bools, Floats, Ints
from frps_desktop.engine.members.model_points import ModelPoints, Small
from frps_desktop.rules.mortality import table_named

IMMORTAL = 0
"""The life that stands for "whatever happens", in a status that depends on fewer than two lives."""


@dataclass(frozen=True, eq=False)
class Lives:
    tables: tuple[str, ...]
    births: range
    q: Floats
    """By [year from N+1, life]: the chance of dying in that year. NaN where the table says nothing."""

    def life(self, table: Small, female: Bools, birth_year: Small) -> Ints:
        return 1 + (2 * table.astype(np.int64) + female) * len(self.births) + birth_year - self.births.start

    def members(self, lines: ModelPoints, table: Small | None = None) -> Ints:
        """On the reserving table, unless another is given."""
        return self.life(lines.reserving_table if table is None else table, lines.female, lines.birth_year)

    def spouses(self, lines: ModelPoints, table: Small | None = None) -> Ints:
        table = lines.reserving_table if table is None else table
        return self.life(table, lines.spouse_female, lines.spouse_birth_year)

    def reach_start(self, lines: ModelPoints) -> Floats:
        return self.alive[lines.start, self.members(lines)]

    @cached_property
    def p(self) -> Floats:
        """By [year, life]: the chance of living through that year."""
        return 1 - np.nan_to_num(self.q)

    @cached_property
    def alive(self) -> Floats:
        """By [date, life]: the chance of living from the closing to that date."""
        return from_one(self.p)

    @cached_property
    def extinct(self) -> Ints:
        """By life: the first date at which nobody is left."""
        return np.where((self.q == 1).any(axis=0), (self.q == 1).argmax(axis=0) + 1, 0)

    def scaled(self, factor: float) -> "Lives":
        """Every q below 1 times `factor`."""
        if factor == 1:
            return self
        return replace(self, q=np.where(self.q == 1, 1.0, np.minimum(1.0, self.q * factor)))


def from_one(yearly: Floats) -> Floats:
    """The running product of yearly factors, with a first row of ones."""
    running = np.ones((len(yearly) + 1, *yearly.shape[1:]))
    for year, factor in enumerate(yearly):
        np.multiply(running[year], factor, out=running[year + 1])
    return running


def lives_of(closing: Closing, tables: Sequence[str], births: range) -> Lives:
    loaded = [table_named(closing, name, sex) for name in tables for sex in "MF"]
    # Long enough for a guarantee that starts at the last age.
    oldest = max([int(closing.members.column("retirement_age").high), *(len(each.lx) for each in loaded)])
    years = (
        oldest + int(closing.members.column("guaranteed_years").high) + max(0, births.stop - closing.year) + 2
    )
    ages = closing.year + np.arange(years)[:, None] - np.array(births)
    q = np.hstack([np.zeros((years, 1)), *(table.q(ages, np.array(births)) for table in loaded)])
    return Lives(tuple(tables), births, q)
