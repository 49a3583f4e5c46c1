"""The members' share of the results (A.132-11), and the PPB that holds it until it is credited (A.132-16)."""

from collections.abc import Mapping

import numpy as np

from frps_desktop.engine.core.arrays import Amounts, Floats
from frps_desktop.rules.legal import Rules


def members_part(
    financial: Amounts, technical: Amounts, financial_share: Amounts, technical_share: Amounts
) -> Floats:
    """Return a share of the financial balance and of a technical profit, or the whole of a technical loss."""
    return np.asarray(financial_share * financial + np.minimum(technical, technical_share * technical))


def profit_sharing_account(financial: Amounts, technical: Amounts, debit: Amounts, rules: Rules) -> Floats:
    """Return the legal account after last year's debit (A.132-11). If negative, it is next year's debit."""
    financial_share = rules["profit_sharing_financial_share"].value
    technical_share = rules["profit_sharing_technical_share"].value
    return members_part(financial, technical, financial_share, technical_share) - debit


def ppb_by_expiry(ppb: Mapping[int, float], year: int, years: int) -> Floats:
    """Return the PPB to credit in each of the `years` that follow the closing of `year` (A.132-16).

    A vintage that is already past its limit is due in the first of them.
    """
    due = np.zeros(years)
    for vintage, amount in ppb.items():
        years_left = min(max(vintage + years - year, 1), years)
        due[years_left - 1] += amount
    return due


def drawn_oldest_first(vintages: Floats, amount: Amounts) -> Floats:
    """Return what `amount` takes from each vintage. The vintages are on the first axis, oldest first."""
    older = np.cumsum(vintages, axis=0) - vintages
    return np.clip(amount - older, 0.0, vintages)
