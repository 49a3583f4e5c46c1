"""Own funds, tax and the settings of the stress tests."""

from typing import Annotated

from pydantic import Field

from frps_desktop.closing.fields import (
    Amount,
    Charge,
    Choices,
    Flag,
    Inputs,
    Label,
    Measure,
    Rate,
    Share,
    SignedAmount,
)
from frps_desktop.closing.requirement import RequirementInputs
from frps_desktop.i18n import Text
from frps_desktop.units import Unit

Term = Annotated[int, Measure(Unit.YEARS, 1, 50, whole=True)]
Duration = Annotated[int, Measure(Unit.YEARS, 0, 100, whole=True)]

CREDITS = {
    "recoverable": Text("Those used within the projection"),
    "none": Text("None"),
    "full": Text("All losses"),
}
PREMIUMS = {"history": Text("Three-year mean"), "scheduled": Text("Each saver's own")}
POOLS = {"product": Text("By product"), "canton": Text("By canton")}
BOND_SALES = {"pro_rata": Text("Pro rata"), "last": Text("After other assets")}


class OwnFunds(Inputs):
    capital: Annotated[
        Amount,
        Label(
            "Paid-up capital",
            "Share capital or establishment fund, with qualifying preference shares.",
            article="R.385-1 I 1°",
        ),
    ] = 0.0
    reserves: Annotated[
        SignedAmount,
        Label(
            "Reserves, without the capitalisation reserve",
            "Each canton's capitalisation reserve is added for you. The PPB does not count.",
            article="R.385-1 I 2°",
        ),
    ] = 0.0
    retained_earnings: Annotated[
        SignedAmount,
        Label(
            "Retained earnings", "The year's result included. Negative for a loss.", article="R.385-1 I 3°"
        ),
    ] = 0.0
    dividends: Annotated[
        Amount,
        Label(
            "Dividends to pay",
            "For the year, if retained earnings still include them.",
            article="R.385-1 I 3°",
        ),
    ] = 0.0
    deductions: Annotated[
        Amount,
        Label(
            "Deductions",
            "Intangible assets, deferred acquisition costs not admitted, and any deduction not entered "
            "below.",
            article="R.385-1 I",
        ),
    ] = 0.0
    subordinated_undated: Annotated[
        Amount,
        Label(
            "Undated subordinated debt",
            "Paid in, and meeting the conditions of A.385-1.",
            article="R.385-1 II 1°",
        ),
    ] = 0.0
    subordinated_dated: Annotated[
        Amount,
        Label(
            "Dated subordinated debt",
            "Paid in, and meeting the conditions of A.385-1.",
            article="R.385-1 II 1°",
        ),
    ] = 0.0
    subordinated_rate: Annotated[
        Charge,
        Label(
            "Interest on subordinated debt",
            "Paid each projected year. The debt is renewed on the same terms.",
            article="A.385-2 10°",
        ),
    ] = 0.0
    admitted_gains_share: Annotated[
        Share,
        Label(
            "Share of unrealised gains admitted",
            "Only with the ACPR's agreement. Results are shown without and with these gains.",
            article="R.385-1 III 2°",
        ),
    ] = 0.0
    previous_add_ons: Annotated[
        Amount,
        Label(
            "Earlier add-ons",
            "Extra margin that the ACPR required after earlier stress tests.",
            article="R.385-25",
        ),
    ] = 0.0
    development_loan: Annotated[
        Amount,
        Label(
            "Development fund loan",
            "Mutuals and institutions only. It counts in full for half its term, then runs down to zero.",
            article="R.385-1 I 4°",
        ),
    ] = 0.0
    development_loan_term: Annotated[Term | None, Label("Term of that loan", article="R.385-1 I 4°")] = None
    development_loan_age: Annotated[
        Duration, Label("Years of that loan already run", article="R.385-1 I 4°")
    ] = 0
    guarantee_scheme_reserve: Annotated[
        Amount,
        Label(
            "Reserve for the policyholders' guarantee scheme",
            "The contribution paid and not used. Leave it out of the reserves above.",
            article="R.385-1 II 2°",
        ),
    ] = 0.0
    mutual_reserves: Annotated[
        Amount,
        Label(
            "Reserves for a mutual guarantee system",
            "Mutuals only. Leave them out of the reserves above.",
            article="R.385-1 II 3°",
        ),
    ] = 0.0
    unpaid_capital: Annotated[
        Amount,
        Label(
            "Unpaid capital",
            "Only with the ACPR's agreement. Half of it counts, once a quarter of the capital is paid.",
            article="R.385-1 III 1°",
        ),
    ] = 0.0
    derivative_gains: Annotated[
        Amount,
        Label(
            "Unrealised gains on derivatives",
            "Only with the ACPR's agreement. They count with the other unrealised gains.",
            article="R.385-1 III 3°",
        ),
    ] = 0.0
    derivative_losses: Annotated[
        Amount,
        Label(
            "Unprovided losses on derivatives",
            "They reduce the unrealised gains admitted.",
            article="R.385-1 III",
        ),
    ] = 0.0
    own_shares: Annotated[Amount, Label("Own shares held", article="R.385-1 IV 1°")] = 0.0
    financial_holdings: Annotated[
        Amount,
        Label(
            "Holdings in financial institutions",
            "Leave out those held for a time to support the institution.",
            article="R.385-1 IV 2°",
        ),
    ] = 0.0
    financial_subordinated_claims: Annotated[
        Amount, Label("Subordinated claims on those institutions", article="R.385-1 IV 3°")
    ] = 0.0
    own_certificates: Annotated[Amount, Label("Own mutual certificates held", article="R.385-1 IV 4°")] = 0.0
    finite_reinsurance: Annotated[
        Amount,
        Label(
            "Adjustment for finite reinsurance",
            "What the ACPR takes off retained earnings for such a treaty's future charges.",
            article="R.385-1 V",
        ),
    ] = 0.0
    requirement: Annotated[RequirementInputs, Label("Other inputs of the requirement")] = Field(
        default_factory=RequirementInputs
    )


class Tax(Inputs):
    rate: Annotated[
        Share | None,
        Label(
            "Corporate tax rate",
            "The year's legal rate with its surcharge, if empty.",
            article="A.385-2 7°",
            derived=True,
        ),
    ] = None
    losses_carried: Annotated[
        Amount,
        Label(
            "Tax losses carried forward", "Not yet set against a profit at the closing.", article="CGI 209"
        ),
    ] = 0.0
    credits: Annotated[
        str,
        Choices(CREDITS),
        Label(
            "Tax credits counted",
            "In the projected margin. Counting all losses makes the run not regulatory.",
            article="A.385-2 7°",
        ),
    ] = "recoverable"


class Stress(Inputs):
    reinvestment_maturity: Annotated[
        Term,
        Label(
            "Maturity of new bonds",
            "In line with the liabilities' duration. Beyond 15 years the run is not regulatory.",
            article="A.385-2 4°",
        ),
    ] = 15
    investment_fee: Annotated[
        Charge, Label("Investment fee", "A year, on the assets' book value.", article="A.385-2 2°")
    ] = 0.0
    overhead: Annotated[
        Amount,
        Label(
            "Yearly overhead",
            "Paid by the general fund, on top of the products' expenses.",
            article="A.385-2 2°",
        ),
    ] = 0.0
    expense_inflation: Annotated[
        Rate,
        Label(
            "Expense inflation",
            "Applies to the overhead and to the expense for each member.",
            article="A.385-2 2°",
        ),
    ] = 0.0
    premiums: Annotated[
        str,
        Choices(PREMIUMS),
        Label(
            "Future premiums", "The fund must justify anything but the three-year mean.", article="A.385-2 1°"
        ),
    ] = "history"
    premium_years: Annotated[
        Duration,
        Label(
            "Years of scheduled premiums",
            "For savers who pay their own premium rather than a share of the mean.",
            article="A.385-2 1°",
        ),
    ] = 10
    premium_decay: Annotated[
        Share, Label("Yearly fall in scheduled premiums", "For savers who stop paying.", article="A.385-2 1°")
    ] = 0.0
    profit_sharing_pool: Annotated[
        str,
        Choices(POOLS),
        Label(
            "Profit sharing",
            "Whether each product keeps its own clause, or a canton's products offset each other.",
            article="A.385-2 8°",
        ),
    ] = "product"
    target_rate: Annotated[
        Rate | None,
        Label(
            "Target served rate",
            "The PPB is used or fed to reach it. If empty, each year's profit share is credited at once.",
            article="A.385-2 8°",
        ),
    ] = None
    bond_sales: Annotated[
        str,
        Choices(BOND_SALES),
        Label(
            "Bond sales",
            "When cash is short: keep the allocation, or sell bonds only once other assets are gone.",
            article="A.385-2 3°",
        ),
    ] = "pro_rata"
    shock_reserving_table: Annotated[
        Flag,
        Label(
            "Shock the reserving tables too",
            "Otherwise the mortality scenario changes only who survives.",
            article="A.385-3 3°",
        ),
    ] = False
    returns_shock: Annotated[
        Share,
        Label(
            "Fall in returns",
            "On non-amortisable assets. Any value but the legal one makes the run not regulatory.",
            article="A.385-3 2°",
        ),
    ] = 0.3
    mortality_shock: Annotated[
        Share,
        Label(
            "Fall in mortality",
            "At every age. Any value but the legal one makes the run not regulatory.",
            article="A.385-3 3°",
        ),
    ] = 0.1
