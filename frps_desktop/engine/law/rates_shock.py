"""The fall in rates of the stress tests (A.385-3 1°)."""

import numpy as np

from frps_desktop.base.figures import Figure
from frps_desktop.base.language import Text, Words
from frps_desktop.base.units import Unit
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


def explained_shocked_rate(label: Words, rate: Figure, rules: Rules) -> Figure:
    falls = (rules["rates_shock_relative"], rules["rates_shock_absolute"])
    inputs = (rate, *falls, rules["shocked_rate_floor"], rules["shocked_rate_cap"])
    formula = Text("rate - max(relative fall × rate, absolute fall), between the floor and the cap")
    return Figure(float(shocked_rate(rate.value, rules)), label, Unit.RATE, formula, inputs, "A.385-3")
