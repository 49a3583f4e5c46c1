"""Profit sharing in a canton (A.132-11 and A.132-16)."""

import numpy as np

from frps_desktop.engine.core.arrays import Floats, ratio
from frps_desktop.engine.law.profit_sharing import drawn_oldest_first, members_part, profit_sharing_account
from frps_desktop.engine.projection.assumptions import Assumptions
from frps_desktop.engine.projection.pooling import PooledMembers
from frps_desktop.engine.projection.records import CantonRecord, ProductRecord


def shares_of(*weights: Floats) -> Floats:
    """Return each product's share, by the first of these weights that any has, or else evenly."""
    shares = np.full(weights[0].shape, 1 / len(weights[0]))
    for weight in reversed(weights):
        total = weight.sum(axis=0)
        shares = np.where(total > 0, ratio(weight, total), shares)
    return shares


def set_due(
    now: ProductRecord,
    canton: CantonRecord,
    ppb: Floats,
    debit: Floats,
    pooled: PooledMembers,
    assumptions: Assumptions,
) -> None:
    """Record the larger of the legal minimum and the clauses. `ppb` and `debit` are last year's."""
    guaranteed = now.interest + now.loadings
    now.financial[:] = canton.asset_yield * (now.base + ppb)
    shares = pooled.term("financial_share"), pooled.term("technical_share")
    now.clause[:] = members_part(now.financial, now.technical, *shares) - guaranteed
    financial = now.financial.sum(axis=0)
    technical = now.technical.sum(axis=0)
    canton.account[:] = profit_sharing_account(financial, technical, debit, assumptions.rules)
    canton.debit[:] = np.maximum(0.0, -canton.account)
    canton.legal_minimum[:] = np.maximum(0.0, canton.account - guaranteed.sum(axis=0))
    if assumptions.crediting.pooled:
        own_share = np.zeros_like(now.clause)
        contractual = now.clause.sum(axis=0)
    else:
        own_share = np.maximum(0.0, now.clause)
        contractual = own_share.sum(axis=0)
    canton.due[:] = np.maximum(canton.legal_minimum, contractual)
    now.profit_share[:] = own_share + (canton.due - own_share.sum(axis=0)) * shares_of(now.base, ppb)


class Ppb:
    """The PPB's vintages by [years to expiry, product, scenario]. The first must be credited this year."""

    def __init__(self, by_expiry: Floats, opening_pm: Floats, scenarios: int) -> None:
        vintages = by_expiry[:, None] * shares_of(opening_pm)
        self._vintages = np.repeat(vintages[..., None], scenarios, axis=2)

    @property
    def total(self) -> Floats:
        return self._vintages.sum(axis=0)

    def release(self, due: Floats, wanted: Floats | None) -> Floats:
        """Return what is credited: the expiring vintage and what is due, or a target's cost, oldest first."""
        expiring = self._vintages[0]
        if wanted is None:
            self._vintages = np.concatenate([self._vintages[1:], np.zeros((1, *due.shape))])
            return expiring + due
        available = np.concatenate([self._vintages, due[None]])
        drawn = drawn_oldest_first(available, np.maximum(wanted, expiring))
        self._vintages = (available - drawn)[1:]
        return drawn.sum(axis=0)
