"""The fall in rates of the stress tests (A.385-3 1°)."""

import numpy as np

from frps_desktop.engine.core.arrays import Amounts, Floats
from frps_desktop.rules.legal import Rules


def shocked_rate(
    rate: Amounts, rules: Rules, relative: Amounts | None = None, absolute: Amounts | None = None
) -> Floats:
    """Return the rate less the larger of a relative and an absolute fall, by default the legal ones."""
    relative = rules["rates_shock_relative"].value if relative is None else relative
    absolute = rules["rates_shock_absolute"].value if absolute is None else absolute
    fallen = rate - np.maximum(relative * rate, absolute)
    return np.asarray(np.clip(fallen, rules["shocked_rate_floor"].value, rules["shocked_rate_cap"].value))
