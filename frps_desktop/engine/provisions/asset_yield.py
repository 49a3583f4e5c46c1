"""The real asset yield (A.132-14), and the financial balance that follows from it (A.132-13)."""

from frps_desktop.engine.figures import deducted, derived, product, total
from frps_desktop.engine.provisions.books import Books
from frps_desktop.engine.provisions.outcome import MissingInput
from frps_desktop.engine.reserves import ppb_total
from frps_desktop.figure import Figure
from frps_desktop.i18n import Text, Words
from frps_desktop.units import Unit

ARTICLE = "A.132-14"


def _mean(label: Words, opening: Figure, closing: Figure) -> Figure:
    value = (opening.value + closing.value) / 2
    return Figure(
        value, label, formula=Text("(opening + closing) / 2"), inputs=(opening, closing), article=ARTICLE
    )


def closing_investments(books: Books) -> Figure:
    return books.typed("accounts", "closing_investments") or derived(
        books.portfolio().book_value, Text("Investments at the closing"), Text("From the inventory")
    )


def real_yield(books: Books) -> Figure:
    income, opening = (
        books.required("accounts", "investment_income"),
        books.required("accounts", "opening_investments"),
    )
    mean = _mean(Text("Mean investments"), opening, closing_investments(books))
    if mean.value < 1:
        raise MissingInput(
            Text("The mean investments are zero."), books.key("accounts", "opening_investments")
        )
    formula = Text("net investment income / mean investments")
    return Figure(
        income.value / mean.value, Text("Real asset yield"), Unit.RATE, formula, (income, mean), ARTICLE
    )


def mean_provisions(books: Books) -> Figure:
    if typed := books.typed("accounts", "mean_provisions"):
        return typed
    canton = books.canton
    ppb = ppb_total(canton.ppb, Text("Booked PPB"))
    previous = ppb_total(canton.accounts.previous_ppb, Text("Last year's PPB"))
    if ppb.value > canton.ppb.get(books.run.closing.year, 0.0) and not canton.accounts.previous_ppb:
        raise books.missing("accounts", "previous_ppb")
    opening = total(Text("Opening PM and PPB"), (books.required("paf", "opening_pm"), previous))
    return _mean(
        Text("Mean technical provisions"), opening, total(Text("Closing PM and PPB"), (books.pm(), ppb))
    )


def financial_balance(books: Books) -> Figure:
    if typed := books.typed("accounts", "financial_balance"):
        return typed
    accounts = books.canton.accounts
    if accounts.investment_income is None:
        raise books.missing("accounts", "financial_balance")
    provisions = mean_provisions(books)
    income = product(Text("Income on the technical provisions"), (real_yield(books), provisions), ARTICLE)
    return total(
        Text("Financial balance"), (income, deducted(accounts.figure("kept_for_margin"))), "A.132-13"
    )
