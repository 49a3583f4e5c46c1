"""The real asset yield (A.132-14), which the financial account and the PAF's trigger share."""

from frps_desktop.base.figures import Figure, Origin
from frps_desktop.base.language import Text
from frps_desktop.base.units import Unit
from frps_desktop.closing.inputs.canton import Canton
from frps_desktop.closing.model import Closing
from frps_desktop.engine.core.figures import derived, mean_of_year

ARTICLE = "A.132-14"


def closing_investments(closing: Closing, canton: Canton) -> Figure | None:
    """Return the typed investments, or else the book value of the canton's inventory."""
    if canton.accounts.closing_investments is not None:
        return canton.accounts.figure("closing_investments")
    held = closing.assets["book_value"][closing.assets["canton"] == canton.number]
    if not len(held):
        return None
    return derived(held.sum(), Text("Investments at the closing"), Text("From the inventory"))


def accounts_yield(closing: Closing, canton: Canton) -> Figure | None:
    """Return the income over the mean investments, or None if either is missing or nothing was invested."""
    accounts = canton.accounts
    if accounts.investment_income is None or accounts.opening_investments is None:
        return None
    held = closing_investments(closing, canton)
    if held is None:
        return None
    mean = mean_of_year(Text("Mean investments"), accounts.figure("opening_investments"), held, ARTICLE)
    if mean.value < 1:
        return None
    income = accounts.figure("investment_income")
    return Figure(
        income.value / mean.value,
        Text("Real asset yield"),
        Unit.RATE,
        Text("net investment income / mean investments"),
        (income, mean),
        ARTICLE,
        origin=Origin.DERIVED,
    )


def yield_in_use(closing: Closing, canton: Canton) -> float | None:
    """Return what the PAF's trigger reads: the typed yield, or else that of the accounts."""
    if canton.paf.asset_yield is not None:
        return canton.paf.asset_yield
    earned = accounts_yield(closing, canton)
    return earned.value if earned else None
