"""The members as columns of numbers."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields, replace
from typing import Any, Self

import numpy as np
from numpy.typing import DTypeLike, NDArray

from frps_desktop.closing.inputs.product import Product
from frps_desktop.closing.lists.members import PHASES, Members
from frps_desktop.engine.core.arrays import (
    Bools,
    Floats,
    Ints,
    Positions,
    by_blocks,
    calendar_years,
    is_constant,
)
from frps_desktop.engine.core.distinct import distinct

SAVING, DEFERRED, ANNUITY = range(3)

Small = NDArray[np.int16]


@dataclass(frozen=True)
class ModelPoints:
    """What decides when an annuity is paid, and at what rate it is valued. Many lines share each.

    Dates are in years from the closing: 0 is the next 1 January. Tables are positions in a list of names.
    """

    birth_year: Small
    female: Bools
    reverts: Bools
    spouse_birth_year: Small
    spouse_female: Bools
    product: Ints
    phase: Small
    technical_rate: Floats
    reserving_table: Small
    conversion_table: Small
    guaranteed_years: Small
    start: Small
    """When the annuity starts: 0 if it is in payment."""
    entry: Small
    """When a future member joins: -1 for today's members."""

    def __len__(self) -> int:
        return len(self.product)

    @property
    def saves(self) -> Bools:
        return self.phase == SAVING

    def take(self, kept: NDArray[Any] | slice) -> Self:
        return type(self)(*_taken([getattr(self, field.name) for field in fields(self)], kept))


@dataclass(frozen=True)
class Lines(ModelPoints):
    """Amounts are for one member. A column may be the members' own, or a constant: none is writable."""

    row: Positions
    """Where the line is in the members. A saver who retires over several years has one line for each."""
    count: Floats
    savings: Floats
    unit_linked: Floats
    premium: Floats
    unit_linked_share: Floats
    annuity: Floats
    current_rate: Floats
    """What the reserve earns today: a saver's guaranteed rate, or else the technical rate."""
    frequency: Floats
    in_advance: Bools
    reversion_rate: Floats

    @property
    def unit_premium(self) -> Floats:
        """The part of the premium that goes to units."""
        return self.premium * self.unit_linked_share

    @property
    def early_share(self) -> Floats:
        """w: the share of a year's annuity that counts as paid at its start.

        (m - 1) / 2m in arrears and (m + 1) / 2m in advance, which gives the market's a(x) + (m - 1) / 2m.
        """
        return _derived(lambda m, in_advance: 0.5 + (in_advance - 0.5) / m, self.frequency, self.in_advance)

    def followed_by(self, other: "Lines") -> "Lines":
        return Lines(*(np.concatenate([getattr(self, f.name), getattr(other, f.name)]) for f in fields(self)))

    def profiles(self) -> tuple[ModelPoints, Positions]:
        """The distinct ones, sorted so that the same lives are together, and that of each line."""
        columns = [getattr(self, field.name) for field in fields(ModelPoints)]
        example, profile = distinct(*columns, compact=True)
        return ModelPoints(*(column[example] for column in columns)), profile


def _taken(columns: list[NDArray[Any]], kept: NDArray[Any] | slice) -> list[NDArray[Any]]:
    if isinstance(kept, slice):
        return [column[kept] for column in columns]
    rows = np.flatnonzero(kept) if kept.dtype == bool else kept.astype(np.intp, copy=False)
    return [np.broadcast_to(each[:1], len(rows)) if is_constant(each) else each[rows] for each in columns]


def per_product(products: Sequence[Product], term: str) -> Floats:
    return np.array([getattr(product, term) for product in products], float)


def lines_of(members: Members, products: Sequence[Product], tables: Sequence[str], year: int) -> Lines:
    """Of valid members, in their order."""
    size, column = len(members), members.filled

    def position(name: str, among: Sequence[str], kind: DTypeLike = np.int16) -> NDArray[Any]:
        found = {"": -1} | {text: index for index, text in enumerate(among)}
        return members.coded(name).mapped(found.__getitem__, kind)

    def holds(name: str, text: str) -> Bools:
        return members.coded(name).mapped(text.__eq__, bool)

    def term(name: str) -> Small:
        return _derived(per_product(products, name).take, product, kind=np.int16)

    def wait_for(own_age: Floats, usual_age: Small, birth: Small) -> Floats:
        return np.where(np.isnan(own_age), usual_age, own_age) - (year - birth)

    product = position("product", [each.name for each in products], np.int64)
    phase, zeros = position("phase", list(PHASES)), np.broadcast_to(np.int16(0), size)
    saves, nothing = holds("phase", "saving"), np.broadcast_to(0.0, size)
    birth = _birth_years(members["birth_date"])
    reverts = _derived(lambda rate: rate > 0, members["reversion_rate"], kind=bool)
    wait = zeros
    if not (is_paid := holds("phase", "annuity")).all():
        waits = _derived(wait_for, members["retirement_age"], term("retirement_age"), birth, kind=np.int16)
        wait = _either(is_paid, zeros, waits)
    own_tables = np.array([tables.index(each.reserving_table) for each in products])
    reserving = _derived(own_tables.take, product, kind=np.int16)
    conversion = _either(saves, position("conversion_table", tables), reserving)
    lines = Lines(
        birth_year=birth,
        female=holds("sex", "F"),
        reverts=reverts,
        spouse_birth_year=_either(reverts, _birth_years(members["spouse_birth_date"]), birth),
        spouse_female=_either(reverts, holds("spouse_sex", "F"), reverts),
        product=product,
        phase=phase,
        technical_rate=column("technical_rate"),
        reserving_table=reserving,
        conversion_table=_either(conversion < 0, reserving, conversion),
        guaranteed_years=_derived(np.asarray, members.guaranteed_years_left(year), kind=np.int16),
        start=_derived(lambda years: np.maximum(years, 0), wait, kind=np.int16),
        entry=np.broadcast_to(np.int16(-1), size),
        row=np.arange(size, dtype=np.int32),
        count=column("count"),
        savings=_either(saves, column("savings"), nothing),
        unit_linked=_either(saves, column("unit_linked"), nothing),
        premium=_either(saves, column("premium"), nothing),
        unit_linked_share=column("unit_linked_share"),
        annuity=_either(saves, nothing, column("annuity")),
        current_rate=_either(saves, column("guaranteed_rate"), column("technical_rate")),
        frequency=column("frequency"),
        in_advance=holds("timing", "advance"),
        reversion_rate=column("reversion_rate"),
    )
    is_spread = _derived(lambda s, w, y: s & (w < 0) & (y > 1), saves, wait, term("overdue_years"), kind=bool)
    return _spread(lines, np.where(is_spread, term("overdue_years"), 1)) if is_spread.any() else lines


def _derived(formula: Callable[..., Any], *columns: NDArray[Any], kind: DTypeLike = float) -> NDArray[Any]:
    size = len(columns[0])
    if all(map(is_constant, columns)):
        return np.broadcast_to(np.asarray(formula(*(each[:1] for each in columns)), kind), size)
    return by_blocks(lambda block: formula(*(each[block] for each in columns)), size, kind)


def _either(condition: Bools, chosen: NDArray[Any], otherwise: NDArray[Any]) -> NDArray[Any]:
    """`np.where` for finite values, several times faster, and without a copy when it can."""
    if condition.all():
        return chosen
    if not condition.any():
        return otherwise
    return _derived(lambda c, a, b: a * c + b * ~c, condition, chosen, otherwise, kind=chosen.dtype)


def _birth_years(dates: NDArray[np.datetime64]) -> Small:
    """Looking each day up is several times faster than numpy's calendar. A blank gives any year."""
    if is_constant(dates):
        return _derived(calendar_years, dates, kind=np.int16)
    first, last = np.fmin.reduce(dates), np.fmax.reduce(dates)
    if np.isnat(first) or (last - first).astype(int) > len(dates):
        return calendar_years(dates).astype(np.int16)
    origin = first.astype(np.int64)
    days = np.arange(origin, last.astype(np.int64) + 1).view(dates.dtype)
    year_of = calendar_years(days).astype(np.int16)
    return _derived(lambda day: year_of.take(day - origin, mode="clip"), dates.view(np.int64), kind=np.int16)


def _spread(lines: Lines, years: Small) -> Lines:
    """An equal part of each line retires in each of its years."""
    row, delay = _repeated(years)
    parts = lines.take(row)
    return replace(parts, count=parts.count / years[row], start=parts.start + delay)


def joining_later(lines: Lines, years: int) -> Lines:
    """One cohort of each line for each of the coming years, all of the same age when they join."""
    kept, entry = _repeated(np.full(len(lines), years))
    cohorts = lines.take(kept)
    return replace(
        cohorts,
        birth_year=cohorts.birth_year + entry,
        spouse_birth_year=cohorts.spouse_birth_year + entry,
        start=cohorts.start + entry,
        entry=entry,
    )


def _repeated(times: NDArray[Any]) -> tuple[Ints, Small]:
    """Each row its number of times, and the rank of each copy."""
    rows = np.repeat(np.arange(len(times)), times)
    return rows, (np.arange(len(rows)) - (np.cumsum(times) - times)[rows]).astype(np.int16)
