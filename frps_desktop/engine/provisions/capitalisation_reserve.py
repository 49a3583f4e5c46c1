"""The capitalisation reserve, sale by sale (R.343-14, A.343-3-1)."""

from dataclasses import dataclass

import numpy as np

from frps_desktop.base.errors import InputError, Message
from frps_desktop.base.figures import Figure
from frps_desktop.base.language import Text
from frps_desktop.closing.lists.bond_sales import BondSales
from frps_desktop.closing.lists.row_checks import problems_in
from frps_desktop.engine.assets.clean_prices import clean_price, clean_yield
from frps_desktop.engine.assets.portfolio import CREDIBLE_YIELDS
from frps_desktop.engine.core.arrays import Floats
from frps_desktop.engine.core.run import Part, Run
from frps_desktop.engine.law.capitalisation_reserve import reserved_gain
from frps_desktop.engine.law.tax import tax_rate
from frps_desktop.engine.provisions.canton_data import CantonData


@dataclass(frozen=True)
class Capitalisation:
    """The reserve, and the canton's sales by date. A floating bond has a NaN value, and moves nothing."""

    reserve: Figure
    sales: BondSales
    values: Floats
    reserved: Floats
    """What each sale pays in or draws, before tax."""
    balances: Floats


def _values_at_purchase_yield(run: Run) -> Floats:
    """Return what each bond sold was worth, on the day of its sale, at the yield of its purchase."""
    sales = run.closing.data[BondSales]
    if problems := problems_in(sales, run.closing):
        raise InputError(problems)
    is_fixed = sales["floating"] != "yes"
    values = sales["carrying_value"].copy()
    from_terms = is_fixed & ~sales.given("carrying_value")
    lots = sales.take(from_terms)
    terms = lots["nominal"], lots["coupon_rate"], lots["maturity_date"]
    rates = clean_yield(*terms, lots["purchase_date"], lots["purchase_price"], CREDIBLE_YIELDS)
    if absurd := [_absurd(name) for name in lots["id"][np.isnan(rates)]]:
        raise InputError(absurd)
    values[from_terms] = clean_price(*terms, lots["sale_date"], rates)
    return np.where(is_fixed, values * sales.filled("index_ratio") - sales.filled("impairment"), np.nan)


def _absurd(name: str) -> Message:
    text = Text(
        "Sale of “{id}”: the purchase price implies an absurd yield. Give it and the nominal in euros for "
        "the whole lot.",
        id=name,
    )
    return Message(text, BondSales.name)


SALE_VALUES = Part("sale_values", lambda closing: len(closing.data[BondSales]) > 0, _values_at_purchase_yield)


def capitalisation(data: CantonData) -> Capitalisation:
    """Roll last year's reserve forward through the year's sales, net of notional tax."""
    sales = data.closing.data[BondSales]
    values = data.run.get(SALE_VALUES)
    opening = data.required("accounts", "previous_capitalisation_reserve")
    tax = tax_rate(data.closing, data.rules)
    rows = np.flatnonzero(sales["canton"] == data.canton.number)
    rows = rows[np.argsort(sales["sale_date"][rows], kind="stable")]
    reserved = np.zeros(len(rows))
    balances = np.zeros(len(rows))
    balance = opening.value
    for index, gain in enumerate(np.nan_to_num(sales["sale_price"][rows] - values[rows])):
        reserved[index] = reserved_gain(gain, balance)
        balances[index] = balance = balance + reserved[index] * (1 - tax.value)
    gains = Figure(float(reserved[reserved > 0].sum()), Text("Gains paid into the reserve"))
    losses = Figure(float(np.abs(reserved[reserved < 0]).sum()), Text("Losses drawn from the reserve"))
    reading = Text("Sales are taken in date order: a loss draws at most what the reserve holds that day.")
    readings = [reading if len(rows) else Text("No bond sale is listed for this canton.")]
    if (sales.given("carrying_value") & (sales.filled("index_ratio") != 1))[rows].any():
        readings.append(Text("A typed value at the purchase yield is multiplied by the index ratio."))
    reserve = Figure(
        float(balance),
        Text("Capitalisation reserve"),
        formula=Text("last year's + (gains - losses) × (1 - tax rate)"),
        inputs=(opening, gains, losses, tax),
        article="A.343-3-1",
        readings=tuple(readings),
    )
    return Capitalisation(reserve, sales.take(rows), values[rows], reserved, balances)
