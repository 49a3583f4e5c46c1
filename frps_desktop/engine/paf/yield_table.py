"""Method 2's projection of the assets, as in the annex to the former article A.331-2."""

from dataclasses import dataclass

import numpy as np

from frps_desktop.closing.inputs.paf import LAST_ROW
from frps_desktop.engine.core.arrays import Floats, padded
from frps_desktop.rules.legal import Rules


@dataclass(frozen=True)
class YieldTable:
    """Columns C0050 to C0110, from year N to N+50. `matured` and `yields` are 0 in year N."""

    bonds: Floats
    matured: Floats
    coupons: Floats
    reinvested: Floats
    other_assets: Floats
    total: Floats
    yields: Floats

    def discount_factors(self, discounting: str) -> Floats:
        if discounting == "chained":
            return self.total[0] / self.total
        return (1.0 + self.yields) ** -np.arange(LAST_ROW + 1.0)


def reinvestment_rates(tme: float, rules: Rules) -> Floats:
    is_early = np.arange(LAST_ROW + 1) <= rules["paf_early_reinvestment_years"].value
    early, late = rules["paf_early_reinvestment_share"], rules["paf_late_reinvestment_share"]
    return tme * np.where(is_early, early.value, late.value)


def yield_table(bonds_held: Floats, other_assets: float, tme: float, rules: Rules) -> YieldTable:
    """Project the assets. Bonds pay the TME; what they return, and the other assets, earn a share of it."""
    growth = 1.0 + reinvestment_rates(tme, rules)
    bonds = padded(bonds_held, LAST_ROW + 1)
    matured, coupons, reinvested, others, yields = np.zeros((5, LAST_ROW + 1))
    matured[1:] = bonds[:-1] - bonds[1:]
    coupons[1:] = bonds[1:] * tme
    others[0] = other_assets
    for k in range(1, LAST_ROW + 1):
        reinvested[k] = (matured[k] + coupons[k - 1] + reinvested[k - 1]) * growth[k]
        others[k] = others[k - 1] * growth[k]
    total = bonds + coupons + reinvested + others
    yields[1:] = total[1:] / total[:-1] - 1.0
    return YieldTable(bonds, matured, coupons, reinvested, others, total, yields)
