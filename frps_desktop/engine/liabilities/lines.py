"""The members as columns of numbers."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from frps_desktop.closing.dataset import mapped
from frps_desktop.closing.members import PHASES, Members
from frps_desktop.closing.product import Product
from frps_desktop.engine.arrays import Bools, Floats, Ints, calendar_years, sort_key, stable_order

SAVING, DEFERRED, ANNUITY = range(3)
BLOCK = 16_384
"""Lines projected at once: it bounds the memory used."""

Small = NDArray[np.int16]


@dataclass(frozen=True)
class Lines:
    """Amounts are for one member. Dates are in years from the closing: 0 is the next 1 January."""

    row: Ints
    """Where the line is in the members. A saver who retires over several years has one line for each."""
    product: Ints
    phase: Small
    female: Bools
    birth_year: Small
    count: Floats
    savings: Floats
    unit_linked: Floats
    premium: Floats
    unit_linked_share: Floats
    annuity: Floats
    current_rate: Floats
    """What the reserve earns today: a saver's guaranteed rate, or else the technical rate."""
    technical_rate: Floats
    reserving_table: Small
    conversion_table: Small
    """Tables are positions in a list of names."""
    early_share: Floats
    """w: the share of a year's annuity that counts as paid at its start."""
    reversion_rate: Floats
    spouse_female: Bools
    spouse_birth_year: Small
    guaranteed_years: Small
    start: Small
    """When the annuity starts: 0 if it is in payment."""
    entry: Small
    """When a future member joins: -1 for today's members."""

    def __len__(self) -> int:
        return len(self.row)

    @property
    def saves(self) -> Bools:
        return self.phase == SAVING

    @property
    def unit_premium(self) -> Floats:
        """The part of the premium that goes to units."""
        return self.premium * self.unit_linked_share

    def take(self, kept: NDArray[Any] | slice) -> "Lines":
        return Lines(*(getattr(self, field.name)[kept] for field in fields(self)))

    def followed_by(self, other: "Lines") -> "Lines":
        return Lines(*(np.concatenate([getattr(self, f.name), getattr(other, f.name)]) for f in fields(self)))


def blocks(size: int) -> Iterator[slice]:
    return (slice(first, first + BLOCK) for first in range(0, size, BLOCK))


def early_share(frequency: Floats, in_advance: Bools) -> Floats:
    """(m - 1) / 2m in arrears and (m + 1) / 2m in advance, which gives the market's a(x) + (m - 1) / 2m."""
    return (frequency + np.where(in_advance, 1, -1)) / (2 * frequency)


def per_product(products: Sequence[Product], term: str) -> Floats:
    return np.array([getattr(product, term) for product in products], float)


def lines_of(members: Members, products: Sequence[Product], tables: Sequence[str], year: int) -> Lines:
    """Of valid members, sorted so that lines of the same lives fall in the same block."""
    product = _positions(members["product"], [each.name for each in products])
    phase = _positions(members["phase"], list(PHASES)).astype(np.int16)
    birth, female = _years(members["birth_date"]), members.holds("sex", "F")
    reverts = members["reversion_rate"] > 0
    spouse_birth = np.where(reverts, _years(members["spouse_birth_date"]), birth)
    own_age = members["retirement_age"]
    retires_at = np.where(np.isnan(own_age), per_product(products, "retirement_age")[product], own_age)
    wait = np.where(phase == ANNUITY, 0, retires_at - (year - birth)).astype(np.int16)
    overdue_years = per_product(products, "overdue_years").astype(np.int64)[product]
    pieces = np.where((phase == SAVING) & (wait < 0), overdue_years, 1)
    row, piece = _repeated(stable_order(sort_key(birth, female, spouse_birth)), pieces)

    saves = phase[row] == SAVING
    reserving = np.array([tables.index(each.reserving_table) for each in products], np.int16)[product[row]]
    conversion = _positions(members["conversion_table"], tables)[row].astype(np.int16)

    def column(name: str) -> Floats:
        """One that is blank throughout takes no memory."""
        if members.given(name).any():
            return members.filled(name)[row]
        return np.broadcast_to(members.filled(name)[:1], len(row))

    def amount(name: str, applies: Bools) -> Floats:
        return column(name) * applies if applies.any() else np.broadcast_to(0.0, len(row))

    return Lines(
        row=row,
        product=product[row],
        phase=phase[row],
        female=female[row],
        birth_year=birth[row],
        count=column("count") / pieces[row],
        savings=amount("savings", saves),
        unit_linked=amount("unit_linked", saves),
        premium=amount("premium", saves),
        unit_linked_share=column("unit_linked_share"),
        annuity=amount("annuity", ~saves),
        current_rate=np.where(saves, column("guaranteed_rate"), column("technical_rate")),
        technical_rate=column("technical_rate"),
        reserving_table=reserving,
        conversion_table=np.where(saves & (conversion >= 0), conversion, reserving),
        early_share=early_share(column("frequency"), members.holds("timing", "advance")[row]),
        reversion_rate=column("reversion_rate"),
        spouse_female=members.holds("spouse_sex", "F")[row],
        spouse_birth_year=spouse_birth[row],
        guaranteed_years=column("guaranteed_years").astype(np.int16),
        start=(np.maximum(wait[row], 0) + piece).astype(np.int16),
        entry=np.full(len(row), -1, np.int16),
    )


def joining_later(lines: Lines, years: int) -> Lines:
    """One cohort of each line for each of the coming years, all of the same age when they join."""
    kept, delay = _repeated(np.arange(len(lines)), np.full(len(lines), years))
    cohorts, entry = lines.take(kept), delay.astype(np.int16)
    return replace(
        cohorts,
        birth_year=cohorts.birth_year + entry,
        spouse_birth_year=cohorts.spouse_birth_year + entry,
        start=cohorts.start + entry,
        entry=entry,
    )


def _repeated(order: Ints, times: Ints) -> tuple[Ints, Ints]:
    """Each row of `order` its number of times, and the rank of each copy."""
    counts = times[order]
    rows = np.repeat(order, counts)
    return rows, np.arange(len(rows)) - np.repeat(np.cumsum(counts) - counts, counts)


def _positions(values: NDArray[Any], names: Sequence[str]) -> Ints:
    """-1 for a blank."""
    position = {"": -1} | {name: index for index, name in enumerate(names)}
    return mapped(position.__getitem__, values, np.int64)


def _years(dates: NDArray[np.datetime64]) -> Small:
    return calendar_years(dates).astype(np.int16)
