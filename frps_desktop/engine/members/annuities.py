"""Values and flows of annuities, computed once for each profile.

A line adds only its amount, its early share and its reversion rate, in each of which both are linear.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from frps_desktop.base.progress import Progress, no_progress
from frps_desktop.engine.core.arrays import Bools, Floats, Ints, Positions, blocks, by_blocks, sum_by
from frps_desktop.engine.members.lives import Lives, from_one
from frps_desktop.engine.members.model_points import DEFERRED, Lines, ModelPoints
from frps_desktop.engine.members.statuses import OWN, REVERSION, statuses_of

_PROFILES_AT_ONCE = 2048
_WORTH_A_PRODUCT = 2_000
"""Cells of one owner, from which a product of matrices repays the cost of its call."""


def _in_blocks(profiles: ModelPoints, progress: Progress) -> Iterator[tuple[slice, ModelPoints]]:
    for block in blocks(len(profiles), _PROFILES_AT_ONCE):
        progress(block.start / len(profiles))
        yield block, profiles.take(block)


@dataclass(frozen=True)
class AnnuityValues:
    """Of 1 a year on the day it starts, with the member and the spouse alive."""

    parts: Floats
    """By [part, paid at the start or the end of each year, profile]."""

    def of(self, lines: Lines, profile: Positions) -> Floats:
        def value(block: slice) -> Floats:
            some, found = lines.take(block), profile[block].astype(np.intp, copy=False)
            values = self.parts[OWN].take(found, axis=1)
            if some.reverts.any():
                values += some.reversion_rate * self.parts[REVERSION].take(found, axis=1)
            early, late = values
            return late + some.early_share * (early - late)

        return by_blocks(value, len(lines))

    def times(self, factors: Floats) -> "AnnuityValues":
        return AnnuityValues(self.parts * factors)

    def replaced(self, profiles: Bools, theirs: "AnnuityValues") -> "AnnuityValues":
        parts = self.parts.copy()
        parts[..., profiles] = theirs.parts
        return AnnuityValues(parts)


def annuity_values(profiles: ModelPoints, lives: Lives, progress: Progress = no_progress) -> AnnuityValues:
    """On the reserving table."""
    parts = np.zeros((2, 2, len(profiles)))
    for block, some in _in_blocks(profiles, progress):
        statuses, terms = statuses_of(some, lives)
        dates = range(some.start.min(), some.start.max() + 1)
        at_start = statuses.values(lives, dates)[:, statuses.start - dates.start, np.arange(len(statuses))]
        for timing, value in enumerate(at_start):
            sums = sum_by(terms.slot, terms.sign * value[terms.status], 2 * len(some))
            parts[:, timing, block] = sums.reshape(2, -1)
    return AnnuityValues(parts)


class Annuities:
    """The yearly annuities that lines draw if they live, summed by profile."""

    def __init__(self, profiles: ModelPoints, amounts: int) -> None:
        self.profiles = profiles
        self.parts = np.zeros((2, 2, amounts, len(profiles)))
        """By [part, paid at the start or the end of each year, amount, profile]."""
        self.heads = np.zeros(len(profiles))

    def add(self, profile: Positions, lines: Lines, amounts: Floats, heads: Floats) -> None:
        """`amounts` are by [amount, line]."""
        profile, share = profile.astype(np.intp, copy=False), lines.early_share
        np.add.at(self.heads, profile, np.ascontiguousarray(heads))
        for index in np.flatnonzero(amounts.any(axis=1)):
            early = amounts[index] * share
            for timing, amount in enumerate((early, amounts[index] - early)):
                np.add.at(self.parts[OWN, timing, index], profile, amount)
                if lines.reverts.any():
                    np.add.at(self.parts[REVERSION, timing, index], profile, amount * lines.reversion_rate)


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
        self, annuities: Annuities, owner: Ints, projected: Lives, reserving: Lives, progress: Progress
    ) -> None:
        """Lives end on the `projected` tables. Each status that holds is valued on the `reserving` ones."""
        for block, some in _in_blocks(annuities.profiles, progress):
            parts, heads = annuities.parts[..., block], annuities.heads[block]
            self._add(some, owner[block], parts, heads, projected, reserving)

    def _add(
        self,
        profiles: ModelPoints,
        owner: Ints,
        parts: Floats,
        heads: Floats,
        projected: Lives,
        reserving: Lives,
    ) -> None:
        statuses, terms = statuses_of(profiles, reserving, owner, profiles.phase)
        owners, firsts = np.unique(owner[statuses.profile], return_index=True)
        years = min(len(self.early), statuses.last_date(reserving))

        def totals(flows: Floats, weights: Floats) -> Floats:
            return _weighted_totals(flows, weights, firsts)

        def by_status(amounts: Floats) -> Floats:
            return sum_by(terms.status, amounts * terms.sign, len(statuses))

        early, late = np.zeros((2, parts.shape[2], len(statuses)))
        for index in np.flatnonzero(parts.any(axis=(0, 1, 3))):
            for timing, weights in enumerate((early, late)):
                weights[index] = by_status(parts[:, timing, index].take(terms.slot))
        holds, pays = from_one(statuses.survival(projected, range(years))), statuses.pays(range(years))
        waiting = np.arange(min(years + 1, statuses.start.max()), dtype=np.int16)[:, None] < statuses.start
        is_deferred = profiles.phase[statuses.profile] == DEFERRED
        values = statuses.values(reserving, range(years + 1))
        values *= holds
        values[:, : len(waiting)] *= is_deferred | ~waiting
        self.reserve[: years + 1, owners] += totals(values[0], early) + totals(values[1], late)
        paid_early, paid_late = values[:, :-1]
        self.early[:years, owners] += totals(np.multiply(holds[:-1], pays, out=paid_early), early)
        self.late[:years, owners] += totals(np.multiply(holds[1:], pays, out=paid_late), late)

        # A reversion of any size keeps one whole head. A deferred member is counted once, on their own life.
        self.heads[:years, owners] += totals(paid_early, by_status(heads[terms.profile])[None])[..., 0]
        if is_deferred.any():
            deferred = sum_by(terms.status[: len(profiles)], heads, len(statuses)) * is_deferred
            awaited = holds[: min(years, len(waiting))] * waiting[:years]
            self.heads[: len(awaited), owners] += totals(awaited, deferred[None])[..., 0]


def _weighted_totals(flows: Floats, weights: Floats, firsts: Ints) -> Floats:
    """By [year, owner, amount], of flows by [year, status] and weights by [amount, status].

    Each owner's statuses follow one another, from its place in `firsts`.
    """
    totals = np.zeros((len(flows), len(firsts), len(weights)))
    if flows.size < _WORTH_A_PRODUCT * len(firsts):
        for index in np.flatnonzero(weights.any(axis=1)):
            totals[..., index] = np.add.reduceat(flows * weights[index], firsts, axis=1)
    else:
        for owner, (first, end) in enumerate(pairwise([*firsts.tolist(), None])):
            totals[:, owner] = np.einsum("ys,as->ya", flows[:, first:end], weights[:, first:end])
    return totals
