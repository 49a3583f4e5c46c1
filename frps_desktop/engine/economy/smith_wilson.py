"""EIOPA's extrapolation of a zero-coupon curve towards an ultimate forward rate (2009/138, article 77a)."""

import numpy as np

from frps_desktop.base.errors import InputError
from frps_desktop.base.units import Unit
from frps_desktop.closing.schema.fields import Measure, Refusal
from frps_desktop.engine.core.arrays import Floats
from frps_desktop.rules.legal import Rules

_SLOWEST = 0.01
_FASTEST = 1.0


def _wilson(times: Floats, nodes: Floats, alpha: float) -> Floats:
    low, high = np.minimum.outer(times, nodes), np.maximum.outer(times, nodes)
    return alpha * low - 0.5 * (np.exp(-alpha * (high - low)) - np.exp(-alpha * (high + low)))


def smith_wilson(maturities: Floats, rates: Floats, ultimate: float, alpha: float, times: Floats) -> Floats:
    """Return the discount factors at `times` of the curve through the given annual spot rates."""
    gaps = ((1 + ultimate) / (1 + rates)) ** maturities - 1
    weights = np.linalg.solve(_wilson(maturities, maturities, alpha), gaps)
    return (1 + ultimate) ** -times * (1 + _wilson(times, maturities, alpha) @ weights)


def convergence_speed(maturities: Floats, rates: Floats, ultimate: float, rules: Rules) -> float | None:
    """Return the lowest alpha that brings the forward rate close to `ultimate` at the convergence point."""
    point = max(maturities[-1] + rules["s2_convergence_years"].value, rules["s2_convergence_point"].value)
    step = 1e-3

    def converges(alpha: float) -> bool:
        before, after = smith_wilson(maturities, rates, ultimate, alpha, point + np.array([-step, step]))
        if min(before, after) <= 0:
            return False
        gap = np.log(before / after) / (2 * step) - np.log1p(ultimate)
        return abs(gap) <= rules["s2_convergence_gap"].value

    low, high = rules["s2_lowest_alpha"].value, _FASTEST
    try:
        Measure(Unit.NUMBER, _SLOWEST, _FASTEST).accept(low)
    except Refusal as refusal:
        raise InputError(refusal.text, "rules.s2_lowest_alpha") from None
    if converges(low):
        return low
    if not converges(high):
        return None
    while high - low > 1e-7:
        middle = (low + high) / 2
        low, high = (low, middle) if converges(middle) else (middle, high)
    return high
