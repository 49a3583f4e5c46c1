"""The shocked curves (articles 166 and 167). The volatility adjustment is not shocked."""

import numpy as np

from frps_desktop.engine.core.arrays import Floats
from frps_desktop.engine.economy.curve import Curve
from frps_desktop.rules.legal import Rules
from frps_desktop.rules.solvency2 import scale


def _move(basic: Curve, rules: Rules, direction: str) -> Floats:
    table, years = scale(rules, "rates"), np.arange(1, basic.last_maturity + 1)
    shares = table[f"{direction}_share"]
    points = table.get(f"{direction}_points", 0 * shares)
    return basic.rates * np.interp(years, table["maturities"], shares) + np.interp(
        years, table["maturities"], points
    )


def risen(curve: Curve, basic: Curve, rules: Rules) -> Curve:
    return Curve(curve.rates + np.maximum(_move(basic, rules, "rise"), rules["s2_least_rate_rise"].value))


def fallen(curve: Curve, basic: Curve, rules: Rules) -> Curve:
    """Until 2027 a negative rate does not fall. From then on rates fall to a floor, but never rise to it."""
    table, fall = scale(rules, "rates"), _move(basic, rules, "fall")
    if "floors" in table:
        floors = np.interp(np.arange(1, basic.last_maturity + 1), table["floor_maturities"], table["floors"])
        fall = np.minimum(fall, basic.rates - floors)
    return Curve(curve.rates - np.maximum(0, fall))
