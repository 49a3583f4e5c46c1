"""Rules that the closing applies once and a projection every year. They take floats or arrays."""

from collections.abc import Mapping

import numpy as np

from frps_desktop.engine.core.arrays import Amounts, Floats
from frps_desktop.rules.legal import Rules


def pre(previous: Amounts, loss: Amounts, rules: Rules) -> Floats:
    """R.343-5: a third of the unrealised loss on non-amortisable assets each year, up to that loss."""
    return np.asarray(np.minimum(previous + loss / rules["pre_years"].value, loss))


def reserved_gain(gain: Amounts, reserve: Amounts) -> Floats:
    """A.343-3-1: the part of a gain or loss on bonds that the capitalisation reserve takes, before tax."""
    return np.asarray(np.maximum(gain, -reserve))


def members_part(financial: Amounts, technical: Amounts, of_financial: Amounts, of_profit: Amounts) -> Floats:
    """A share of the financial result and of a technical profit, and all of a technical loss."""
    return np.asarray(of_financial * financial + np.minimum(technical, of_profit * technical))


def profit_sharing_account(financial: Amounts, technical: Amounts, debit: Amounts, rules: Rules) -> Floats:
    """A.132-11, after last year's debit. A negative account is next year's debit."""
    shares = rules["profit_sharing_financial_share"].value, rules["profit_sharing_technical_share"].value
    return members_part(financial, technical, *shares) - debit


def ppb_by_expiry(ppb: Mapping[int, float], year: int, years: int) -> Floats:
    """A.132-16: what must be credited by the end of each of the `years` after the closing of `year`.

    A vintage already past its limit is due in the first.
    """
    amounts = np.zeros(years)
    for vintage, amount in ppb.items():
        amounts[min(max(vintage + years - year - 1, 0), years - 1)] += amount
    return amounts


def drawn_oldest_first(vintages: Floats, amount: Amounts) -> Floats:
    """What `amount` takes from each vintage. They are on the first axis, oldest first."""
    older = np.cumsum(vintages, axis=0) - vintages
    return np.clip(amount - older, 0.0, vintages)


def shocked_rate(
    rate: Amounts, rules: Rules, relative: Amounts | None = None, absolute: Amounts | None = None
) -> Floats:
    """A.385-3 1°: the larger of a relative and an absolute fall, by default the legal ones, within bounds."""
    relative = rules["rates_shock_relative"].value if relative is None else relative
    absolute = rules["rates_shock_absolute"].value if absolute is None else absolute
    fallen = rate - np.maximum(relative * rate, absolute)
    return np.asarray(np.clip(fallen, rules["shocked_rate_floor"].value, rules["shocked_rate_cap"].value))


def losses_used(profit: Amounts, losses: Amounts, rules: Rules) -> Floats:
    """CGI 209: carried losses offset a profit in full up to a threshold, and in part above it."""
    profit, threshold = np.maximum(profit, 0.0), rules["tax_loss_threshold"].value
    limit = np.minimum(profit, threshold + rules["tax_loss_share"].value * (profit - threshold))
    return np.asarray(np.minimum(losses, limit))
