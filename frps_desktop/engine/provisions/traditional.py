"""Premiums and reserves of endowments, term insurances and pure endowments."""

from dataclasses import dataclass

import numpy as np

from frps_desktop.closing.lists.contracts import Contracts
from frps_desktop.engine.core.arrays import Floats, Ints


@dataclass(frozen=True)
class Valuation:
    """Premiums are by contract. Reserves are by contract and year, just before that year's premium."""

    pure_premium: Floats
    inventory_premium: Floats
    commercial_premium: Floats
    initial_cost: Floats
    """The acquisition cost paid at issue."""
    zillmer_premium: Floats
    """The pure premium, plus that cost spread over the premiums."""
    pure_reserve: Floats
    plain_reserve: Floats
    """Without the acquisition loadings in the member's commitment."""
    zillmer_reserve: Floats
    """The prospective reserve: every future benefit and cost, less the commercial premiums."""

    def floored_reserve(self, floor: float) -> Floats:
        """L.343-1 and A.343-1-1: at least a share of the plain reserve, and never negative."""
        return np.maximum(0.0, np.maximum(self.zillmer_reserve, floor * self.plain_reserve))


def deferrable_costs(plain: Floats, booked: Floats) -> Floats:
    """ANC 151-2 and 142-10: the most that may be deferred, which is also its provision."""
    return np.maximum(0.0, plain - booked)


def _terms(contracts: Contracts) -> tuple[Ints, Ints]:
    paying = np.where(contracts.given("premium_years"), contracts["premium_years"], contracts["term"])
    return contracts["term"].astype(np.int64), paying.astype(np.int64)


def _benefits(contracts: Contracts) -> tuple[Floats, Floats]:
    """For a sum of 1: what a death is worth at the end of its year, and what survival pays."""
    early = np.where(
        contracts.filled("death_timing") == "mid_year", np.sqrt(1 + contracts["technical_rate"]), 1.0
    )
    return early * (contracts["kind"] != "pure_endowment"), 1.0 * (contracts["kind"] != "term")


def _present_values(contracts: Contracts, q: Floats) -> tuple[Floats, Floats, Floats]:
    """At each anniversary: the benefits, an annuity-due to the term, and one over the premiums."""
    term, paying = _terms(contracts)
    on_death, on_survival = _benefits(contracts)
    discount = 1 / (1 + contracts["technical_rate"])
    benefits, cover, premiums = np.zeros((3, len(contracts), q.shape[1] + 1))
    benefits[np.arange(len(contracts)), term] = on_survival
    for year in reversed(range(q.shape[1])):
        running, carried = year < term, discount * (1 - q[:, year])
        benefits[:, year] += running * (discount * q[:, year] * on_death + carried * benefits[:, year + 1])
        cover[:, year] = running * (1 + carried * cover[:, year + 1])
        premiums[:, year] = (year < paying) * (1 + carried * premiums[:, year + 1])
    return benefits, cover, premiums


def value_contracts(contracts: Contracts, q: Floats) -> Valuation:
    """`q[i, k]` is contract i's death rate in its year k + 1. Loadings of 100 % give a NaN premium."""
    benefits, cover, premiums = _present_values(contracts, q)
    capital, theta, g1, g2, alpha, beta = (
        contracts.filled(name)[:, None] for name in ("capital", "theta", "g1", "g2", "alpha", "beta")
    )
    at_issue, paying = premiums[:, :1], _terms(contracts)[1][:, None]
    outgo = capital * (benefits + g1 * cover + g2 * premiums)
    pure = capital * benefits[:, :1] / at_issue
    kept = (1 - theta - beta) * at_issue - alpha * paying
    commercial = outgo[:, :1] / np.where(kept > 0, kept, np.nan)
    initial = alpha * paying * commercial
    zillmer = outgo - (1 - theta - beta) * commercial * premiums
    acquisition_loading = theta * commercial + initial / at_issue
    return Valuation(
        pure_premium=pure[:, 0],
        inventory_premium=(outgo[:, :1] / at_issue + beta * commercial)[:, 0],
        commercial_premium=commercial[:, 0],
        initial_cost=initial[:, 0],
        zillmer_premium=(pure + initial / at_issue)[:, 0],
        pure_reserve=capital * benefits - pure * premiums,
        plain_reserve=zillmer + acquisition_loading * premiums,
        zillmer_reserve=zillmer,
    )


def recursive_reserve(contracts: Contracts, q: Floats, valuation: Valuation) -> Floats:
    """The Zillmerised reserve rolled forward from the issue, as a check. NaN once nobody survives."""
    term, paying = _terms(contracts)
    capital, on_death = contracts["capital"], _benefits(contracts)[0]
    theta, g1, g2, beta = map(contracts.filled, ("theta", "g1", "g2", "beta"))
    received = (1 - theta - beta) * valuation.commercial_premium - g2 * capital
    reserve = np.zeros_like(valuation.zillmer_reserve)
    reserve[:, 0] = -valuation.initial_cost
    for year in range(q.shape[1]):
        invested = reserve[:, year] + (year < paying) * received - g1 * capital
        left = invested * (1 + contracts["technical_rate"]) - q[:, year] * on_death * capital
        reserve[:, year + 1] = np.where(
            year < term, left / np.where(q[:, year] < 1, 1 - q[:, year], np.nan), 0
        )
    return reserve
