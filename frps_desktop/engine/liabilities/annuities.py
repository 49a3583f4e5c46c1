"""Values and flows of annuities.

The chance of a payment, p(x) + r p(y) - r p(x) p(y), is a sum over three statuses: the member, the spouse
and both. Guaranteed years are a fourth, which always holds. Lines that share a status share its projection.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from frps_desktop.engine.arrays import Bools, Floats, Ints, distinct, sort_key, sum_by
from frps_desktop.engine.liabilities.lines import DEFERRED, Lines, Small
from frps_desktop.engine.liabilities.lives import IMMORTAL, Lives, from_one


class _Terms(NamedTuple):
    """Each line's statuses."""

    line: Ints
    weight: Floats
    first: Ints
    second: Ints
    """The status holds while these two lives last."""


@dataclass(frozen=True)
class _Statuses:
    """Distinct statuses, with their timing and rate."""

    member: Ints
    first: Ints
    second: Ints
    start: Small
    guarantee_end: Small
    rate: Floats

    def last_date(self, lives: Lives) -> int:
        return int(max((self.guarantee_end + 1).max(), lives.extinct[self.first].max()))

    def survival(self, lives: Lives, years: int) -> Floats:
        """By [year, status]. Until the annuity starts, only the member's life counts."""
        p = lives.p[:years]
        holds = p.take(self.first, axis=1) * p.take(self.second, axis=1)
        waiting = np.arange(min(years, self.start.max()))[:, None] < self.start
        np.copyto(holds[: len(waiting)], p[: len(waiting)].take(self.member, axis=1), where=waiting)
        return holds

    def pays(self, years: int) -> Bools:
        """By [year, status]: the certain status pays the guaranteed years, and the others the rest."""
        year = np.arange(years, dtype=np.int16)[:, None]
        return (year >= self.start) & ((year < self.guarantee_end) == (self.first == IMMORTAL))

    def values(self, lives: Lives, dates: int) -> tuple[Floats, Floats]:
        """By [date, status], if it then holds: the value of 1 a year paid at each start, and at each end."""
        years = max(dates, self.last_date(lives))
        carried, pays = self.survival(lives, years) / (1 + self.rate), self.pays(years)
        early, late = np.zeros((2, years + 1, len(self.rate)))
        for year in reversed(range(years)):
            early[year] = pays[year] + carried[year] * early[year + 1]
            late[year] = carried[year] * (pays[year] + late[year + 1])
        return early[:dates], late[:dates]


def _terms(lines: Lines, member: Ints, spouse: Ints) -> _Terms:
    everyone = np.arange(len(lines))
    reverting, certain = np.flatnonzero(lines.reversion_rate), np.flatnonzero(lines.guaranteed_years)
    reversion, nobody = lines.reversion_rate[reverting], np.full(len(lines), IMMORTAL)
    kinds = (
        (everyone, np.ones(len(lines)), member, nobody),
        (reverting, reversion, spouse[reverting], nobody[reverting]),
        (reverting, -reversion, member[reverting], spouse[reverting]),
        (certain, np.ones(len(certain)), nobody[certain], nobody[certain]),
    )
    return _Terms._make(np.concatenate(column) for column in zip(*kinds, strict=True))


def _merged(lines: Lines, terms: _Terms, member: Ints, *keys: Ints | Small) -> tuple[_Statuses, Ints, Ints]:
    """The statuses, sorted by `keys`; a line of each; and the status of each term."""
    guarantee_end = lines.start + lines.guaranteed_years
    kind = sort_key(*keys, member, lines.start, guarantee_end, lines.technical_rate)
    example, status = distinct(kind[terms.line], terms.first, terms.second)
    line = terms.line[example]
    statuses = _Statuses(
        member[line],
        terms.first[example],
        terms.second[example],
        lines.start[line],
        guarantee_end[line],
        lines.technical_rate[line],
    )
    return statuses, line, status


def annuity_values(lines: Lines, lives: Lives, table: Small) -> Floats:
    """The value of 1 a year on the day each annuity starts, with the member and the spouse alive."""
    if not len(lines):
        return np.zeros(0)
    member = lives.members(lines, table)
    terms = _terms(lines, member, lives.spouses(lines, table))
    statuses, _, status = _merged(lines, terms, member)
    early, late = statuses.values(lives, int(lines.start.max()) + 1)
    at, share = (lines.start[terms.line], status), lines.early_share[terms.line]
    return sum_by(terms.line, terms.weight * (share * early[at] + (1 - share) * late[at]), len(lines))


@dataclass(frozen=True)
class AnnuityFlows:
    """By [year, owner, amount], without fees. A saver's annuity counts from the day it is bought."""

    early: Floats
    late: Floats
    """Instalments at the start and at the end of the year."""
    reserve: Floats
    """On 1 January, before the early instalments. It has one more year."""
    heads: Floats
    """By [year, owner], on 1 January."""

    @classmethod
    def zeros(cls, years: int, owners: int, amounts: int) -> "AnnuityFlows":
        early, late = np.zeros((2, years, owners, amounts))
        return cls(early, late, np.zeros((years + 1, owners, amounts)), np.zeros((years, owners)))

    def add(
        self, lines: Lines, owner: Ints, amounts: Floats, heads: Floats, projected: Lives, reserving: Lives
    ) -> None:
        """Adds lines whose yearly annuities are `amounts`, by [amount, line], if they live to draw them.

        Lives end on the `projected` tables. Each status that holds is valued on the `reserving` ones.
        """
        if not len(lines):
            return
        member = reserving.members(lines)
        terms = _terms(lines, member, reserving.spouses(lines))
        statuses, line, status = _merged(lines, terms, member, owner, lines.phase)
        owners, firsts = np.unique(owner[line], return_index=True)
        years = min(len(self.early), statuses.last_date(reserving))

        def total(flow: Floats) -> Floats:
            return np.add.reduceat(flow, firsts, axis=1)

        holds, pays = from_one(statuses.survival(projected, years)), statuses.pays(years)
        paid_early, paid_late = holds[:-1] * pays, holds[1:] * pays
        waiting = np.arange(years + 1, dtype=np.int16)[:, None] < statuses.start
        is_deferred = lines.phase[line] == DEFERRED
        reserved = holds * (is_deferred | ~waiting)
        value_early, value_late = (reserved * value for value in statuses.values(reserving, years + 1))
        share = lines.early_share[terms.line]
        for index in np.flatnonzero(amounts.any(axis=1)):
            amount = amounts[index, terms.line] * terms.weight
            early, late = (sum_by(status, amount * part, len(line)) for part in (share, 1 - share))
            self.early[:years, owners, index] += total(paid_early * early)
            self.late[:years, owners, index] += total(paid_late * late)
            self.reserve[: years + 1, owners, index] += total(value_early * early + value_late * late)

        # A reversion of any size keeps one whole head. A deferred member is counted once, on their own life.
        counts = sum_by(status, heads[terms.line] * np.sign(terms.weight), len(line))
        is_own = np.arange(len(status)) < len(lines)
        deferred = sum_by(status, heads[terms.line] * is_own, len(line)) * is_deferred
        self.heads[:years, owners] += total(paid_early * counts + holds[:-1] * waiting[:-1] * deferred)
