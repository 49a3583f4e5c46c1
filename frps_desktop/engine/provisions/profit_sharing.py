"""The real asset yield (A.132-14), and the financial balance that follows from it (A.132-13)."""

from collections.abc import Iterator
from dataclasses import dataclass

from frps_desktop.base.figures import Figure
from frps_desktop.base.language import Text, Words
from frps_desktop.base.units import Unit
from frps_desktop.engine.assets import real_yield as yields
from frps_desktop.engine.core.figures import deducted, mean_of_year, product, total
from frps_desktop.engine.law.profit_sharing import members_part, profit_sharing_account
from frps_desktop.engine.members import PART as LIABILITIES
from frps_desktop.engine.members.reserves import ppb_total
from frps_desktop.engine.provisions.canton_data import CantonData, MissingInput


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
    return mean_of_year(Text("Mean technical provisions"), opening, closing, yields.ARTICLE)


def financial_balance(books: CantonData) -> Figure:
    if typed := books.typed("accounts", "financial_balance"):
        return typed
    accounts = books.canton.accounts
    if accounts.investment_income is None and books.canton.paf.asset_yield is None:
        raise books.missing("accounts", "financial_balance")
    provisions = mean_provisions(books)
    income = product(
        Text("Income on the technical provisions"), (this_year_yield(books), provisions), yields.ARTICLE
    )
    return total(
        Text("Financial balance"), (income, deducted(accounts.figure("kept_for_margin"))), "A.132-13"
    )


ARTICLE = "A.132-11"


@dataclass(frozen=True)
class LegalShare:
    account: Figure
    debit: Figure
    minimum: Figure


def _shared_financial(books: CantonData) -> Figure:
    balance = financial_balance(books)
    if balance.value >= 0 or books.canton.accounts.financial_loss == "shared":
        return balance
    reading = Text("A financial loss is borne by the fund alone, which is more than the law asks.")
    formula = Text("max(0, financial balance)")
    return Figure(
        0.0, Text("Financial balance shared"), formula=formula, inputs=(balance,), readings=(reading,)
    )


def _kept_on_death_cover(books: CantonData, technical: Figure) -> Figure:
    rules, premiums = books.run.rules, books.canton.accounts.figure("death_premiums")
    on_premiums, members_share = rules["death_premiums_kept"], rules["profit_sharing_technical_share"]
    on_profit = (1 - members_share.value) * max(0.0, technical.value)
    return Figure(
        max(0.0, on_premiums.value * premiums.value - on_profit),
        Text("Kept by the fund on death cover"),
        formula=Text(
            "max(0, {share} × premiums - the fund's share of a technical profit)", share=on_premiums
        ),
        inputs=(premiums, on_premiums, technical),
        article=ARTICLE,
    )


def legal_share(books: CantonData) -> LegalShare:
    accounts, rules = books.canton.accounts, books.run.rules
    technical, financial = books.required("accounts", "technical_balance"), _shared_financial(books)
    shares = rules["profit_sharing_financial_share"], rules["profit_sharing_technical_share"]
    balances = Figure(
        float(profit_sharing_account(financial.value, technical.value, accounts.previous_debit, rules)),
        Text("Members' share of the balances, less last year's debit"),
        formula=Text(
            "{financial} × financial balance + {technical} of a technical profit, or all of a loss - debit",
            financial=shares[0],
            technical=shares[1],
        ),
        inputs=(financial, technical, accounts.figure("previous_debit"), *shares),
        article=ARTICLE,
    )
    terms = (
        balances,
        deducted(_kept_on_death_cover(books, technical)),
        accounts.figure("reinsurance_balance"),
    )
    account = total(Text("Profit-sharing account"), terms, ARTICLE, balances.all_readings())
    debit = Figure(
        max(0.0, -account.value),
        Text("Debit to carry forward"),
        Unit.EURO,
        Text("max(0, -account)"),
        (account,),
        ARTICLE,
    )
    interest, supplement = accounts.figure("credited_interest"), accounts.figure("guarantee_supplement")
    minimum = Figure(
        max(0.0, max(0.0, account.value) - interest.value + supplement.value),
        Text("Legal minimum profit share"),
        formula=Text(
            "max(0, credit balance of the account - interest credited + guaranteed above the mean rate)"
        ),
        inputs=(account, interest, supplement),
        article="A.132-12",
    )
    return LegalShare(account, debit, minimum)


def _clauses(books: CantonData) -> Iterator[tuple[Words, float, float, float]]:
    """Each clause's name, its weight in the canton, and its financial and technical shares."""
    closing, accounts = books.run.closing, books.canton.accounts
    financial, technical = accounts.financial_share, accounts.technical_share
    if financial is not None and technical is not None:
        yield books.canton.title, 1.0, financial, technical
        return
    products = {
        index: each for index, each in enumerate(closing.product) if each.canton == books.canton.number
    }
    weights = dict.fromkeys(products, 1.0) if len(products) == 1 else {}
    if len(products) > 1 and books.reserves.members and books.pm().value:
        opening = books.run.get(LIABILITIES).run_off.pm[0]
        weights = {index: float(opening[index] / opening[list(products)].sum()) for index in products}
    if not weights:
        raise books.missing("accounts", "financial_share" if financial is None else "technical_share")
    for index, each in products.items():
        own_financial = each.financial_share if financial is None else financial
        yield (
            each.name,
            weights[index],
            own_financial,
            each.technical_share if technical is None else technical,
        )


def contractual_share(books: CantonData) -> Figure:
    technical, financial = books.required("accounts", "technical_balance"), _shared_financial(books)
    interest, clauses = books.canton.accounts.figure("credited_interest"), []
    for name, weight, on_financial, on_technical in _clauses(books):
        shared = float(members_part(financial.value, technical.value, on_financial, on_technical))
        inputs = (
            Figure(weight, Text("Share of the canton's PM"), Unit.SHARE),
            Figure(on_financial, Text("Members' share of the financial result"), Unit.SHARE),
            Figure(on_technical, Text("Members' share of a technical profit"), Unit.SHARE),
        )
        formula = Text(
            "Share of the PM × (shares of the two balances, or all of a technical loss - interest credited)"
        )
        clauses.append(Figure(weight * (shared - interest.value), name, formula=formula, inputs=inputs))
    if books.run.closing.stress.profit_sharing_pool == "canton":
        value, formula = max(0.0, sum(each.value for each in clauses)), Text("max(0, sum of the clauses)")
    else:
        value, formula = sum(max(0.0, each.value) for each in clauses), Text("Sum of the positive clauses")
    readings = (Text("The canton's balances are split among its products by closing PM."),) * (
        len(clauses) > 1
    )
    inputs_shown = (*clauses, financial, technical, interest)
    return Figure(
        value, Text("Contractual profit share"), formula=formula, inputs=inputs_shown, readings=readings
    )


def share_due(books: CantonData) -> Figure:
    legal, contractual = legal_share(books).minimum, contractual_share(books)
    formula = Text("The larger of the amounts below")
    return Figure(
        max(legal.value, contractual.value),
        Text("Profit share due"),
        Unit.EURO,
        formula,
        (legal, contractual),
    )
