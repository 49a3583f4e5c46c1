"""The real asset yield (A.132-14), and the financial balance that follows from it (A.132-13)."""

from frps_desktop.base.figures import Figure
from frps_desktop.base.language import Text
from frps_desktop.engine.assets import real_yield as yields
from frps_desktop.engine.assets.real_yield import ARTICLE
from frps_desktop.engine.core.figures import deducted, mean_of_year, product, total
from frps_desktop.engine.members.reserves import ppb_total
from frps_desktop.engine.provisions.canton_data import CantonData
from frps_desktop.engine.provisions.outcome import MissingInput


def closing_investments(books: CantonData) -> Figure:
    found = yields.closing_investments(books.run.closing, books.canton)
    if found is None:
        raise books.missing("accounts", "closing_investments")
    return found


def real_yield(books: CantonData) -> Figure:
    if found := yields.accounts_yield(books.run.closing, books.canton):
        return found
    for name in ("investment_income", "opening_investments"):
        books.required("accounts", name)
    closing_investments(books)
    raise MissingInput(Text("The mean investments are zero."), books.key("accounts", "opening_investments"))


def this_year_yield(books: CantonData) -> Figure:
    """That of the accounts, or else the one typed for the PAF."""
    if books.canton.accounts.investment_income is None:
        return books.required("paf", "asset_yield")
    return real_yield(books)


def mean_provisions(books: CantonData) -> Figure:
    if typed := books.typed("accounts", "mean_provisions"):
        return typed
    canton = books.canton
    ppb = ppb_total(canton.ppb, Text("Booked PPB"))
    previous = ppb_total(canton.accounts.previous_ppb, Text("Last year's PPB"))
    had_ppb = ppb.value > canton.ppb.get(books.run.closing.year, 0.0) or canton.accounts.ppb_released
    if had_ppb and not canton.accounts.previous_ppb:
        raise books.missing("accounts", "previous_ppb")
    opening = total(Text("Opening PM and PPB"), (books.required("paf", "opening_pm"), previous))
    closing = total(Text("Closing PM and PPB"), (books.pm(), ppb))
    return mean_of_year(Text("Mean technical provisions"), opening, closing, ARTICLE)


def financial_balance(books: CantonData) -> Figure:
    if typed := books.typed("accounts", "financial_balance"):
        return typed
    accounts = books.canton.accounts
    if accounts.investment_income is None and books.canton.paf.asset_yield is None:
        raise books.missing("accounts", "financial_balance")
    provisions = mean_provisions(books)
    income = product(
        Text("Income on the technical provisions"), (this_year_yield(books), provisions), ARTICLE
    )
    return total(
        Text("Financial balance"), (income, deducted(accounts.figure("kept_for_margin"))), "A.132-13"
    )
