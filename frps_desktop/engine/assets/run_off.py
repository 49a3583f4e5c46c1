"""The run-off of bonds held to maturity, which the PAF, the PGG and the projections all read.

Every series is by date: 0 is the closing, and k is 31 December of year N+k, once that year's flows are paid.
"""

from dataclasses import dataclass

import numpy as np

from frps_desktop.engine.assets.bonds import bond_price
from frps_desktop.engine.assets.portfolio import Bonds
from frps_desktop.engine.core.arrays import Floats, Ints, padded, sum_by, sums_to_end


@dataclass(frozen=True)
class BondRunOff:
    """What the bonds are booked at, earn and pay. The two flows are 0 at the closing."""

    book_value: Floats
    income: Floats
    """The book yield on the book value at the start of the year."""
    cash: Floats


def maturing(years: Ints, amounts: Floats, horizon: int) -> Floats:
    """Return the total of the bonds' `amounts` that mature at each date, `years` being their maturities."""
    return sum_by(years, amounts, horizon + 1)[: horizon + 1]


def outstanding(years: Ints, amounts: Floats, horizon: int) -> Floats:
    """Return the total of the bonds' `amounts` that mature after each date."""
    by_maturity = sum_by(years, amounts, horizon + 2)
    return sums_to_end(by_maturity)[1 : horizon + 2]


def redemptions(bonds: Bonds, horizon: int) -> Floats:
    """Return the nominal repaid at each date."""
    return maturing(bonds.years, bonds.nominal, horizon)


def coupons(bonds: Bonds, horizon: int) -> Floats:
    """Return the coupons paid at each date, by the bonds that were still held a year before."""
    next_coupons = outstanding(bonds.years, bonds.nominal * bonds.coupon_rate, horizon)
    return np.append(0.0, next_coupons[:-1])


def cash_flows(bonds: Bonds, horizon: int) -> Floats:
    """Return the coupons and the redemptions together, at each date."""
    return coupons(bonds, horizon) + redemptions(bonds, horizon)


def amortised_cost(bonds: Bonds, date: int) -> Floats:
    """Return each bond's book value at a date: its remaining flows at its book yield (R.343-9)."""
    if date == 0:
        return bonds.book_value
    years_left = np.maximum(bonds.years - date, 0)
    cost = bond_price(bonds.nominal, bonds.coupon_rate, years_left, bonds.book_yield)
    return np.where(years_left > 0, cost, 0.0)


def bond_run_off(bonds: Bonds, horizon: int) -> BondRunOff:
    """Return the run-off from the closing to the date `horizon`, without sale or default."""
    book_value = []
    income = [0.0]
    for date in range(min(horizon + 1, bonds.last_maturity)):
        cost = amortised_cost(bonds, date)
        book_value.append(float(cost.sum()))
        income.append(float(cost @ bonds.book_yield))
    cash = cash_flows(bonds, horizon)
    return BondRunOff(padded(book_value, horizon + 1), padded(income, horizon + 1), cash)
