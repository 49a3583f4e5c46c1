"""Profit sharing in a canton (A.132-11 and A.132-16)."""

import numpy as np

from frps_desktop.engine.core.arrays import Floats, ratio
from frps_desktop.engine.law.profit_sharing import drawn_oldest_first, members_part, profit_sharing_account
from frps_desktop.engine.projection.assumptions import Assumptions
from frps_desktop.engine.projection.pooling import PooledMembers
from frps_desktop.engine.projection.records import CantonRecord, ProductRecord


def shares_of(*weights: Floats) -> Floats:
    """Each product's share, by the first of these weights that any has, or else evenly."""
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
    groups: PooledMembers,
    terms: Assumptions,
) -> None:
    """The larger of the legal minimum and the contracts' clauses. `ppb` and `debit` are last year's."""
    guaranteed = now.interest + now.loadings
    now.financial[:] = canton.asset_yield * (now.base + ppb)
    shares = groups.term("financial_share"), groups.term("technical_share")
    now.clause[:] = members_part(now.financial, now.technical, *shares) - guaranteed
    financial, technical = now.financial.sum(axis=0), now.technical.sum(axis=0)
    canton.account[:] = profit_sharing_account(financial, technical, debit, terms.rules)
    canton.debit[:] = np.maximum(0.0, -canton.account)
    canton.legal_minimum[:] = np.maximum(0.0, canton.account - guaranteed.sum(axis=0))
    own = np.maximum(0.0, now.clause) * (not terms.crediting.pooled)
    contractual = now.clause.sum(axis=0) if terms.crediting.pooled else own.sum(axis=0)
    canton.due[:] = np.maximum(canton.legal_minimum, contractual)
    now.profit_share[:] = own + (canton.due - own.sum(axis=0)) * shares_of(now.base, ppb)


class Ppb:
    """By [years to expiry, product, scenario]: the first must be credited this year."""

    def __init__(self, by_expiry: Floats, opening_pm: Floats, scenarios: int) -> None:
        vintages = by_expiry[:, None] * shares_of(opening_pm)
        self._vintages = np.repeat(vintages[..., None], scenarios, axis=2)

    @property
    def total(self) -> Floats:
        return self._vintages.sum(axis=0)

    def release(self, due: Floats, wanted: Floats | None) -> Floats:
        """What is credited: the expiring vintages with what is due, or what a target wants, oldest first."""
        expiring = self._vintages[0]
        if wanted is None:
            self._vintages = np.concatenate([self._vintages[1:], np.zeros((1, *due.shape))])
            return expiring + due
        available = np.concatenate([self._vintages, due[None]])
        drawn = drawn_oldest_first(available, np.maximum(wanted, expiring))
        self._vintages = (available - drawn)[1:]
        return drawn.sum(axis=0)
