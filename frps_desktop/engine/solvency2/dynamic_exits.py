"""The ACPR's law of savers' exits in answer to the served rate."""

import numpy as np

from frps_desktop.engine.core.arrays import Floats
from frps_desktop.rules.legal import Rules
from frps_desktop.rules.solvency2 import scale

_BOUNDS = {"lower": ("lower",), "upper": ("upper",), "middle": ("lower", "upper")}


def extra_exit_rate(gaps: Floats, law: str, rules: Rules) -> Floats:
    """`gaps` are served less expected rates. The middle law is the mean of the two bounds."""
    table = scale(rules, "dynamic_exits")
    rates = [np.interp(gaps, table[f"{bound}_gaps"], table[f"{bound}_rates"]) for bound in _BOUNDS[law]]
    return np.mean(rates, axis=0)
