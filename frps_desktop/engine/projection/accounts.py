"""The members' accounts in each scenario: weights on the flows of `groups`."""

from typing import NamedTuple

import numpy as np

from frps_desktop.engine.core.arrays import Floats, Ints, ratio
from frps_desktop.engine.projection.pooling import (
    ALREADY_BOUGHT,
    AMOUNTS,
    EURO_PREMIUM,
    EURO_STOCK,
    HEADS,
    UNIT_PREMIUM,
    UNIT_STOCK,
    PooledMembers,
)


class Pools:
    """Adds what is by [pool, scenario] into what is by [product, scenario]."""

    def __init__(self, product: Ints, rate: Floats, products: int) -> None:
        self.product, self.rate = product, rate[:, None]
        self._members = (product == np.arange(products)[:, None]).astype(float)

    def by_product(self, amounts: Floats) -> Floats:
        return self._members @ amounts

    def growth(self, served_rate: Floats) -> Floats:
        """Each member gets what the served rate exceeds their own rate by."""
        return 1 + np.maximum(0.0, served_rate[self.product] - self.rate) / (1 + self.rate)


def _mix(amounts: Floats, weights: Floats) -> Floats:
    """By [pool, scenario], from amounts by [pool, amount] and weights by [pool, amount, scenario]."""
    return (amounts[:, None, :AMOUNTS] @ weights)[:, 0]


class Savings(Pools):
    """A saver's savings are their four opening amounts weighted by `euro`, and their units by `units`."""

    def __init__(self, groups: PooledMembers, scenarios: int) -> None:
        self._groups, self._pools = groups, groups.savers
        super().__init__(self._pools.product, self._pools.rate, len(groups.products))
        self.presence = np.repeat(self._pools.entry[:, None] < 0, scenarios, axis=1).astype(float)
        """By [pool, scenario]: the share that has not exited, or a cohort's size."""
        self.euro, self.units = np.zeros((2, len(self.product), AMOUNTS, scenarios))
        self.euro[:, EURO_STOCK] = self.units[:, UNIT_STOCK] = self.presence

    def saving(self, date: int, weights: Floats) -> Floats:
        """The accounts of those who go on saving after `date`."""
        return _mix(self._pools.saving[date], weights)

    def retiring(self, date: int, weights: Floats) -> Floats:
        return _mix(self._pools.retiring[date], weights)

    def held(self, date: int, weights: Floats) -> Floats:
        return _mix(self._pools.saving[date] + self._pools.retiring[date], weights)

    def heads(self, date: int) -> Floats:
        return self._pools.saving[date, :, HEADS, None] * self.presence

    def receive_premiums(self, date: int) -> tuple[Floats, Floats]:
        """By product: gross premiums, and their part for units."""
        groups, amounts = self._groups, self._pools.saving[date]
        own = amounts[:, EURO_PREMIUM, None] + amounts[:, UNIT_PREMIUM, None]
        mean, is_scheduled = np.nan_to_num(groups.mean_premiums), np.isnan(groups.mean_premiums)
        self._admit_entrants(date, own, mean)
        total = self.by_product(own * self.presence)
        scale = np.where(is_scheduled, groups.premiums.scheduled(date + 1), ratio(mean, total))
        paying, net = scale[self.product] * self.presence, 1 - groups.term("premium_loading")[self.product]
        self.euro[:, EURO_PREMIUM] += net * paying
        self.units[:, UNIT_PREMIUM] += net * paying
        gross, for_units = scale * total, self.by_product(amounts[:, UNIT_PREMIUM, None] * paying)
        if (unpaid := mean * (total == 0)).any():
            by_savings = self._spread_by_savings(date, unpaid, net)
            gross = gross + self.by_product(by_savings)
            for_units = for_units + self.by_product(by_savings * self._pools.unit_share[:, None])
        return gross, for_units

    def _admit_entrants(self, date: int, own: Floats, mean: Floats) -> None:
        """The year's cohort pays what the mean exceeds the savers' own premiums by."""
        joins = self._pools.entry == date
        if joins.any():
            excess = np.maximum(0.0, mean - self.by_product(own * self.presence))
            self.presence[joins] = ratio(excess[self.product[joins]], own[joins])

    def _spread_by_savings(self, date: int, premiums: Floats, net: Floats) -> Floats:
        """By euro savings, or by units if the product has none. Returns each pool's gross premiums."""
        has_euros = self.by_product(self.saving(date, self.euro))[self.product] > 0
        weights = np.where(has_euros[:, None], self.euro, self.units)
        accounts = self.saving(date, weights)
        rate = ratio(premiums, self.by_product(accounts))[self.product]
        added, unit_share = weights * (rate * net)[:, None], self._pools.unit_share[:, None, None]
        self.euro += (1 - unit_share) * added
        self.units += unit_share * added
        return rate * accounts

    def grow(self, euro: Floats, units: Floats) -> None:
        """Factors by [pool, scenario]."""
        self.euro *= euro[:, None]
        self.units *= units[:, None]

    def exit(self, rates: Floats) -> None:
        stays = 1 - rates[self.product]
        self.presence *= stays
        self.grow(stays, stays)


class AnnuityYear(NamedTuple):
    """By [pool, scenario], without fees and before the year's profit share."""

    early: Floats
    late: Floats
    opening_reserve: Floats
    closing_reserve: Floats
    heads: Floats


class Annuities(Pools):
    """A group's annuities are its four amounts weighted as on the day they were bought, times `_index`."""

    def __init__(self, groups: PooledMembers, scenarios: int) -> None:
        self._pools = pools = groups.annuities
        super().__init__(pools.product, pools.rate, len(groups.products))
        self._index = np.ones((len(self.product), scenarios))
        # The time goes into reading the weights, so an amount that nobody has gets none.
        self._used = pools.flows.reserve.any(axis=(0, 1)) | (np.arange(AMOUNTS) == EURO_STOCK)
        self._weights = np.zeros((len(pools.group_pool), self._used.sum(), scenarios))
        self._presence = np.zeros((len(pools.group_pool), scenarios))
        bought = pools.group_date == ALREADY_BOUGHT
        self._weights[bought, EURO_STOCK] = self._presence[bought] = 1.0
        self._firsts = np.searchsorted(pools.group_pool, np.arange(len(self.product)))

    def buy(self, date: int, savings: Savings) -> Floats:
        """Converts the capital of those who retire. Returns by product the new reserves, without fees."""
        new = np.flatnonzero(self._pools.group_date == date)
        source, pool = self._pools.group_source[new], self._pools.group_pool[new]
        weights = savings.euro[source] + savings.units[source]
        self._weights[new] = weights[:, self._used] / self._index[pool, None]
        self._presence[new] = savings.presence[source]
        return self._members[:, pool] @ _mix(self._pools.flows.reserve[date, new], weights)

    def year_from(self, date: int) -> AnnuityYear:
        flows, pools = self._pools.flows, self._pools
        table = np.array([flows.early[date], flows.late[date], flows.reserve[date], flows.reserve[date + 1]])
        table, used = table[..., self._used], self._weights.shape[1]
        bought = np.bincount(pools.group_pool[pools.group_date <= date], minlength=len(self.product))
        amounts, heads = np.zeros((len(table), *self._index.shape)), np.zeros(self._index.shape)
        for pool, (first, count) in enumerate(zip(self._firsts.tolist(), bought.tolist(), strict=True)):
            live = slice(first, first + count)
            weights = self._weights[live].reshape(count * used, heads.shape[1])
            amounts[:, pool] = table[:, live].reshape(len(table), count * used) @ weights
            heads[pool] = flows.heads[date, live] @ self._presence[live]
        early, late, opening, closing = amounts * self._index
        return AnnuityYear(early, late, opening, closing, heads)

    def revalue(self, served_rate: Floats) -> None:
        self._index *= self.growth(served_rate)
