"""Own funds, tax and the settings of the stress tests."""

from typing import Annotated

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
    capital: Annotated[Amount, Label("Paid-up capital", article="R.385-1")] = 0.0
    reserves: Annotated[
        SignedAmount, Label("Reserves, without the capitalisation reserve", article="R.385-1")
    ] = 0.0
    retained_earnings: Annotated[SignedAmount, Label("Retained earnings", article="R.385-1")] = 0.0
    deductions: Annotated[Amount, Label("Deductions", article="R.385-1")] = 0.0
    subordinated_undated: Annotated[Amount, Label("Undated subordinated debt", article="R.385-1")] = 0.0
    subordinated_dated: Annotated[Amount, Label("Dated subordinated debt", article="R.385-1")] = 0.0
    subordinated_rate: Annotated[Charge, Label("Interest on subordinated debt")] = 0.0
    admitted_gains_share: Annotated[Share, Label("Share of unrealised gains admitted", article="R.385-1")] = (
        0.0
    )
    previous_add_ons: Annotated[Amount, Label("Earlier add-ons", article="R.385-25")] = 0.0


class Tax(Inputs):
    rate: Annotated[Share | None, Label("Corporate tax rate", derived=True)] = None
    losses_carried: Annotated[Amount, Label("Tax losses carried forward")] = 0.0
    credits: Annotated[str, Choices(CREDITS), Label("Tax credits counted")] = "recoverable"


class Stress(Inputs):
    reinvestment_maturity: Annotated[Term, Label("Maturity of new bonds", article="A.385-2")] = 15
    investment_fee: Annotated[Charge, Label("Investment fee")] = 0.0
    overhead: Annotated[Amount, Label("Yearly overhead")] = 0.0
    expense_inflation: Annotated[Rate, Label("Expense inflation")] = 0.0
    premiums: Annotated[str, Choices(PREMIUMS), Label("Future premiums", article="A.385-2")] = "history"
    premium_years: Annotated[Duration, Label("Years of scheduled premiums")] = 10
    premium_decay: Annotated[Share, Label("Yearly fall in scheduled premiums")] = 0.0
    profit_sharing_pool: Annotated[str, Choices(POOLS), Label("Profit sharing")] = "product"
    target_rate: Annotated[Rate | None, Label("Target served rate")] = None
    bond_sales: Annotated[str, Choices(BOND_SALES), Label("Bond sales")] = "pro_rata"
    shock_reserving_table: Annotated[Flag, Label("Shock the reserving tables too")] = False
    returns_shock: Annotated[Share, Label("Fall in returns", article="A.385-3")] = 0.3
    mortality_shock: Annotated[Share, Label("Fall in mortality", article="A.385-3")] = 0.1
