"""An annuity as a sum of statuses, each of which pays while it holds.

The chance of a payment, p(x) + r p(y) - r p(x) p(y), is a sum over three statuses: the member, the spouse
and both. Guaranteed years are a fourth, which always holds. A status is projected once for all who share it.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from frps_desktop.engine.core.arrays import Bools, Floats, Ints
from frps_desktop.engine.core.distinct import distinct
from frps_desktop.engine.members.lives import IMMORTAL, Lives
from frps_desktop.engine.members.model_points import ModelPoints, Small

OWN, REVERSION = range(2)
"""The parts of an annuity. The second is for a reversion of 100 %."""


class Terms(NamedTuple):
    """Each profile's statuses. The first terms are the members' own lives, in the profiles' order."""

    profile: Ints
    slot: Ints
    """Its position in an array by [part, profile]."""
    sign: Ints
    status: Ints


@dataclass(frozen=True)
class Statuses:
    profile: Ints
    """One of those that have it."""
    awaited: Ints
    """The member, if the annuity is yet to start."""
    first: Ints
    second: Ints
    """The distinct pairs of lives."""
    pair: Ints
    """The status holds while these two lives last."""
    start: Small
    guarantee_end: Small
    rate: Floats

    def __len__(self) -> int:
        return len(self.profile)

    def last_date(self, lives: Lives) -> int:
        return int(max(self.guarantee_end.max() + 1, lives.extinct[self.first].max()))

    @cached_property
    def is_certain(self) -> Bools:
        return self.first[self.pair] == IMMORTAL

    def _both_survive(self, lives: Lives, years: range) -> Floats:
        """By [year, pair]."""
        p = lives.p[years.start : years.stop]
        return p.take(self.first, axis=1) * p.take(self.second, axis=1)

    def survival(self, lives: Lives, years: range) -> Floats:
        """By [year, status]. Until the annuity starts, only the member's life counts."""
        holds = self._both_survive(lives, years).take(self.pair, axis=1)
        waiting = _column(range(years.start, min(years.stop, self.start.max()))) < self.start
        alone = lives.p[years.start : years.start + len(waiting)].take(self.awaited, axis=1)
        np.copyto(holds[: len(waiting)], alone, where=waiting)
        return holds

    def pays(self, years: range) -> Bools:
        """By [year, status]: the certain status pays the guaranteed years, and the others the rest."""
        year = _column(years)
        return (year >= self.start) & ((year < self.guarantee_end) == self.is_certain)

    def values(self, lives: Lives, dates: range) -> Floats:
        """By [paid at each year's start or end, date, status]: the value of 1 a year, if it then holds."""
        settled = max(int(self.guarantee_end.max()), dates.start)
        unsettled, later = range(dates.start, settled), range(settled, max(settled + 1, dates.stop))
        values = np.empty((2, len(unsettled) + len(later), len(self)))
        early, late = values
        self._life_annuities(lives, later, early[len(unsettled) :])
        np.subtract(early[len(unsettled) :], 1.0 - self.is_certain, out=late[len(unsettled) :])
        carried = self.survival(lives, unsettled)
        carried *= 1 / (1 + self.rate)
        early[: len(unsettled)] = self.pays(unsettled)
        np.multiply(early[: len(unsettled)], carried, out=late[: len(unsettled)])
        for year in reversed(range(len(unsettled))):
            values[:, year] += carried[year] * values[:, year + 1]
        return values[:, : len(dates)]

    def _life_annuities(self, lives: Lives, dates: range, out: Floats) -> None:
        """In advance. Once past every start and guarantee, they depend on the lives and the rate alone."""
        example, kind = distinct(self.pair, self.rate)
        years = range(dates.start, max(dates.stop, lives.extinct[self.first].max()))
        values = self._both_survive(lives, years).take(self.pair[example], axis=1)
        is_life = 1.0 - self.is_certain[example]
        values *= is_life / (1 + self.rate[example])
        following = is_life
        for value in values[::-1]:
            value *= following
            value += is_life
            following = value
        values[: len(dates)].take(kind, axis=1, out=out, mode="clip")


def _column(years: range) -> Small:
    return np.arange(years.start, years.stop, dtype=np.int16)[:, None]


def statuses_of(profiles: ModelPoints, lives: Lives, *keys: Ints | Small) -> tuple[Statuses, Terms]:
    """On the reserving table. Statuses are kept apart, and sorted, by these columns of the profiles."""
    member, spouse, nobody = (
        lives.members(profiles),
        lives.spouses(profiles),
        np.full(len(profiles), IMMORTAL),
    )
    reverting, certain = np.flatnonzero(profiles.reverts), np.flatnonzero(profiles.guaranteed_years)
    holders = np.arange(len(profiles)), reverting, reverting, certain
    profile, sizes = np.concatenate(holders), [len(each) for each in holders]
    part, sign = np.repeat((OWN, REVERSION, REVERSION, OWN), sizes), np.repeat((1, 1, -1, 1), sizes)
    first = np.concatenate([member, spouse[reverting], member[reverting], nobody[certain]])
    second = np.concatenate([nobody, nobody[reverting], spouse[reverting], nobody[certain]])

    start, rate, end = profiles.start, profiles.technical_rate, profiles.start + profiles.guaranteed_years
    awaited = np.where(start > 0, member, IMMORTAL)
    _, timing = distinct(*keys, awaited, start, end, rate)
    of_pair, pair = distinct(first, second)
    example, status = distinct(timing[profile], pair)
    own, pairs = profile[example], (first[of_pair], second[of_pair])
    statuses = Statuses(own, awaited[own], *pairs, pair[example], start[own], end[own], rate[own])
    return statuses, Terms(profile, part * len(profiles) + profile, sign, status)
