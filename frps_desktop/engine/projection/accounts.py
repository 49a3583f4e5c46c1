"""The members' accounts in each scenario, held as weights on the flows of their pools."""

from typing import NamedTuple

import numpy as np

from frps_desktop.engine.core.arrays import Floats, Ints, ratio
from frps_desktop.engine.members.model_points import ALREADY_A_MEMBER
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


class _Accounts:
    def __init__(self, product: Ints, rate: Floats, products: int) -> None:
        self.product = product
        self.rate = rate[:, None]
        self._belongs = (product == np.arange(products)[:, None]).astype(float)

    def by_product(self, amounts: Floats) -> Floats:
        """Add up amounts by [pool, scenario] into amounts by [product, scenario]."""
        return self._belongs @ amounts

    def revaluation(self, served_rate: Floats) -> Floats:
        """Return each pool's factor of growth: members get what the served rate exceeds their own rate by."""
        return 1 + np.maximum(0.0, served_rate[self.product] - self.rate) / (1 + self.rate)


def _weighted(amounts: Floats, weights: Floats) -> Floats:
    """Return Σ amounts by [pool, amount] × weights by [pool, amount, scenario], by [pool, scenario]."""
    return (amounts[:, None, :AMOUNTS] @ weights)[:, 0]


class SavingAccounts(_Accounts):
    """A saver's savings are their four opening amounts weighted by `euro`, and their units by `units`."""

    def __init__(self, pooled: PooledMembers, scenarios: int) -> None:
        self._pooled = pooled
        self._pools = pooled.savers
        super().__init__(self._pools.product, self._pools.rate, len(pooled.products))
        self.presence = np.zeros((len(self.product), scenarios))
        """The share of each pool that has not exited, or the size of a cohort of entrants."""
        self.presence[self._pools.entry == ALREADY_A_MEMBER] = 1.0
        self.euro, self.units = np.zeros((2, len(self.product), AMOUNTS, scenarios))
        self.euro[:, EURO_STOCK] = self.units[:, UNIT_STOCK] = self.presence

    def saving(self, date: int, weights: Floats) -> Floats:
        """Return the accounts of those who go on saving after `date`."""
        return _weighted(self._pools.saving[date], weights)

    def retiring(self, date: int, weights: Floats) -> Floats:
        return _weighted(self._pools.retiring[date], weights)

    def held(self, date: int, weights: Floats) -> Floats:
        return _weighted(self._pools.saving[date] + self._pools.retiring[date], weights)

    def heads(self, date: int) -> Floats:
        return self._pools.saving[date, :, HEADS, None] * self.presence

    def receive_premiums(self, date: int) -> tuple[Floats, Floats]:
        """Credit the year's premiums (A.385-2 1°). Return by product their gross total and part for units."""
        pooled, amounts = self._pooled, self._pools.saving[date]
        own_premiums = amounts[:, EURO_PREMIUM, None] + amounts[:, UNIT_PREMIUM, None]
        is_scheduled = np.isnan(pooled.mean_premiums)
        mean = np.nan_to_num(pooled.mean_premiums)
        self._admit_entrants(date, own_premiums, mean)
        own_total = self.by_product(own_premiums * self.presence)
        scale = np.where(is_scheduled, pooled.premiums.scheduled(date + 1), ratio(mean, own_total))
        paying = scale[self.product] * self.presence
        net_share = 1 - pooled.term("premium_loading")[self.product]
        self.euro[:, EURO_PREMIUM] += net_share * paying
        self.units[:, UNIT_PREMIUM] += net_share * paying
        gross = scale * own_total
        for_units = self.by_product(amounts[:, UNIT_PREMIUM, None] * paying)
        unpaid = np.where(own_total == 0, mean, 0.0)
        if unpaid.any():
            by_savings = self._spread_by_savings(date, unpaid, net_share)
            gross += self.by_product(by_savings)
            for_units += self.by_product(by_savings * self._pools.unit_share[:, None])
        return gross, for_units

    def _admit_entrants(self, date: int, own_premiums: Floats, mean: Floats) -> None:
        """Size the year's cohort so that it pays what the mean exceeds the savers' own premiums by."""
        joins = self._pools.entry == date
        if joins.any():
            excess = np.maximum(0.0, mean - self.by_product(own_premiums * self.presence))
            self.presence[joins] = ratio(excess[self.product[joins]], own_premiums[joins])

    def _spread_by_savings(self, date: int, premiums: Floats, net_share: Floats) -> Floats:
        """Credit premiums by euro savings, or by units if the product has none. Return each pool's, gross."""
        has_euros = self.by_product(self.saving(date, self.euro))[self.product] > 0
        weights = np.where(has_euros[:, None], self.euro, self.units)
        accounts = self.saving(date, weights)
        premium_rate = ratio(premiums, self.by_product(accounts))[self.product]
        added = weights * (premium_rate * net_share)[:, None]
        unit_share = self._pools.unit_share[:, None, None]
        self.euro += (1 - unit_share) * added
        self.units += unit_share * added
        return premium_rate * accounts

    def grow(self, euro: Floats, units: Floats) -> None:
        """Multiply the savings and the units by factors by [pool, scenario]."""
        self.euro *= euro[:, None]
        self.units *= units[:, None]

    def exit(self, rates: Floats) -> None:
        stays = 1 - rates[self.product]
        self.presence *= stays
        self.grow(stays, stays)


class AnnuityYear(NamedTuple):
    """A year's annuities by [pool, scenario], without fees and before the year's profit share."""

    early: Floats
    late: Floats
    opening_reserve: Floats
    closing_reserve: Floats
    heads: Floats


class AnnuityAccounts(_Accounts):
    """A group's annuities are its four amounts weighted as on the day they were bought, times `_index`."""

    def __init__(self, pooled: PooledMembers, scenarios: int) -> None:
        self._pools = pools = pooled.annuities
        super().__init__(pools.product, pools.rate, len(pooled.products))
        self._index = np.ones((len(self.product), scenarios))
        self._weights = np.zeros((len(pools.group_pool), AMOUNTS, scenarios))
        self._presence = np.zeros((len(pools.group_pool), scenarios))
        bought = pools.group_date == ALREADY_BOUGHT
        self._weights[bought, EURO_STOCK] = self._presence[bought] = 1.0
        self._first_group = np.searchsorted(pools.group_pool, np.arange(len(self.product)))

    def buy(self, date: int, savings: SavingAccounts) -> Floats:
        """Convert the capital of those who retire. Return by product the new reserves, without fees."""
        new = np.flatnonzero(self._pools.group_date == date)
        source = self._pools.group_source[new]
        pool = self._pools.group_pool[new]
        weights = savings.euro[source] + savings.units[source]
        self._weights[new] = weights / self._index[pool, None]
        self._presence[new] = savings.presence[source]
        return self._belongs[:, pool] @ _weighted(self._pools.flows.reserve[date, new], weights)

    def year_from(self, date: int) -> AnnuityYear:
        """Return the year's flows of the groups that are bought by `date`."""
        pools, flows = self._pools, self._pools.flows
        by_group = np.array([flows.early[date], flows.late[date], *flows.reserve[date : date + 2]])
        groups_bought = np.bincount(pools.group_pool[pools.group_date <= date], minlength=len(self.product))
        by_pool = np.zeros((len(by_group), *self._index.shape))
        heads = np.zeros(self._index.shape)
        for pool, first in enumerate(self._first_group):
            bought = slice(first, first + groups_bought[pool])
            weights = self._weights[bought].reshape(-1, heads.shape[1])
            by_pool[:, pool] = by_group[:, bought].reshape(len(by_group), len(weights)) @ weights
            heads[pool] = flows.heads[date, bought] @ self._presence[bought]
        early, late, opening_reserve, closing_reserve = by_pool * self._index
        return AnnuityYear(early, late, opening_reserve, closing_reserve, heads)

    def revalue(self, served_rate: Floats) -> None:
        self._index *= self.revaluation(served_rate)
