"""The full valuation of surplus funds (ACPR's Solvency II notice, §118 to 122)."""

import numpy as np

from frps_desktop.engine.arrays import Floats


def admissible_credits(credited: Floats, opening_ppb: float, admissible: float) -> Floats:
    """Each year's part of `credited` that comes from the admissible PPB.

    The oldest vintages go first, and among them the part that is not admissible.
    """
    drawn = np.clip(np.cumsum(credited, axis=0) - (opening_ppb - admissible), 0, admissible)
    return np.diff(drawn, axis=0, prepend=0)


def full_value(admissible: float, credits: Floats, paid_shares: Floats, deflators: Floats) -> float:
    """Arrays are by year from 1, then by scenario. `paid_shares` is the share of the PM paid as benefits.

    What is credited earns nothing more. What is left at the end, credited or not, is paid then.
    """
    value, in_pm = np.zeros((2, deflators.shape[1]))
    for credit, share, deflator in zip(credits, paid_shares, deflators, strict=True):
        value += deflator * share * in_pm
        in_pm = in_pm * (1 - share) + credit
    return float((value + deflators[-1] * (in_pm + admissible - credits.sum(axis=0))).mean())
