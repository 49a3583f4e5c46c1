"""Bonds that pay yearly and mature in a whole number of years. Arguments broadcast together."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from frps_desktop.engine.core.arrays import Floats

LOWEST_YIELD, HIGHEST_YIELD = -0.9, 10.0
"""Where `bond_yield` searches."""

_NEAR_ZERO = 1e-6
_PRECISION = 1e-14
_MOST_STEPS = 100


class RateRisk(NamedTuple):
    macaulay: Floats
    modified: Floats
    convexity: Floats


def _floats(*values: ArrayLike) -> tuple[Floats, ...]:
    return tuple(np.broadcast_arrays(*(np.asarray(value, float) for value in values)))


def bond_price(nominal: ArrayLike, coupon_rate: ArrayLike, years: ArrayLike, rate: ArrayLike) -> Floats:
    """The remaining flows at `rate`, just after a coupon. With no year left, the nominal."""
    rate, years = np.asarray(rate, float), np.asarray(years, float)
    lost = -np.expm1(-years * np.log1p(rate))
    annuity = np.where(rate == 0, years, lost / np.where(rate == 0, 1.0, rate))
    return np.asarray(nominal, float) * (np.asarray(coupon_rate, float) * annuity + (1 + rate) ** -years)


def _slope(coupon_rate: Floats, years: Floats, rate: Floats) -> Floats:
    """The derivative of a unit bond's price. Close enough near a zero rate to steer the search."""
    rate = np.where(np.abs(rate) < _NEAR_ZERO, _NEAR_ZERO, rate)
    redemption = -years * (1 + rate) ** (-years - 1)
    annuity = -np.expm1(-years * np.log1p(rate)) / rate
    return redemption - coupon_rate * (redemption + annuity) / rate


def bond_yield(nominal: ArrayLike, coupon_rate: ArrayLike, years: ArrayLike, price: ArrayLike) -> Floats:
    """The rate at which the flows are worth `price`. NaN where there is none in the searched range."""
    nominal, coupon, years, price = _floats(nominal, coupon_rate, years, price)
    with np.errstate(all="ignore"):
        target = price / nominal
        solvable = (
            (years >= 1)
            & (target > 0)
            & (bond_price(1, coupon, years, HIGHEST_YIELD) <= target)
            & (bond_price(1, coupon, years, LOWEST_YIELD) >= target)
        )
        found = np.full(target.shape, np.nan)
        found[solvable] = _solve(coupon[solvable], years[solvable], target[solvable])
    return found


def _solve(coupon: Floats, years: Floats, target: Floats) -> Floats:
    """Newton's method on the logarithm of the price, halving a bracket whenever a step leaves it."""
    found, pending = np.empty(len(target)), np.arange(len(target))
    low, high = np.full(len(target), LOWEST_YIELD), np.full(len(target), HIGHEST_YIELD)
    rate = coupon
    for _ in range(_MOST_STEPS):
        price = bond_price(1, coupon, years, rate)
        low, high = np.where(price >= target, rate, low), np.where(price >= target, high, rate)
        newton = rate - np.log(price / target) * price / _slope(coupon, years, rate)
        following = np.where((low <= newton) & (newton <= high), newton, (low + high) / 2)
        found[pending] = following
        moving = np.abs(following - rate) > _PRECISION
        if not moving.any():
            break
        pending, rate = pending[moving], following[moving]
        coupon, years, target, low, high = (each[moving] for each in (coupon, years, target, low, high))
    return found


def rate_risk(coupon_rate: ArrayLike, years: ArrayLike, rate: ArrayLike) -> RateRisk:
    """Durations and convexity at the yield `rate`."""
    coupon, years, rate = _floats(coupon_rate, years, rate)
    factor = 1 / (1 + rate)
    # Summed year by year: the closed forms lose every digit near a zero rate.
    price, first, second = (np.zeros(rate.shape) for _ in range(3))
    discount = np.ones(rate.shape)
    for year in range(1, int(years.max(initial=0)) + 1):
        discount = np.where(year <= years, discount * factor, 0.0)
        value = (coupon + (year == years)) * discount
        price += value
        first += year * value
        second += year * (year + 1) * value
    return RateRisk(first / price, first / price * factor, second / price * factor**2)
