"""The PPB that Solvency II admits as own funds, and its simplified economic value (ACPR's method)."""

from dataclasses import dataclass

import numpy as np

from frps_desktop.base.figures import Figure
from frps_desktop.base.language import Text
from frps_desktop.base.units import Unit
from frps_desktop.engine.core.arrays import Floats
from frps_desktop.engine.core.figures import derived
from frps_desktop.engine.economy.curve import has_curve, risk_free_curve
from frps_desktop.engine.members.reserves import ppb_total
from frps_desktop.engine.provisions.canton_data import CantonData, MissingInput
from frps_desktop.engine.provisions.ppb import falling_due

ARTICLE = "R.351-21"


@dataclass(frozen=True)
class PayOut:
    """By year from N+1."""

    value: Figure
    benefits: Floats
    shares: Floats
    factors: Floats
    discounted: Floats


def whole_ppb(books: CantonData) -> Figure:
    if books.canton.surplus_funds.ppb is None and not books.canton.ppb:
        raise books.missing("surplus_funds", "ppb")
    return books.typed("surplus_funds", "ppb") or ppb_total(books.canton.ppb, Text("Booked PPB"))


def expiring_ppb(books: CantonData) -> Figure:
    due = falling_due(books.canton.ppb, books.run.rules)[0]
    return books.typed("surplus_funds", "expiring") or derived(
        due, Text("Vintage expiring next year"), Text("From the booked vintages")
    )


def admissible_ppb(books: CantonData) -> Figure:
    inputs, ppb, expiring = books.canton.surplus_funds, whole_ppb(books), expiring_ppb(books)
    used = Figure(max(inputs.envelope_used, default=0.0), Text("Larger yearly use of the envelope"))
    return Figure(
        max(0.0, ppb.value - inputs.pre_allocated - expiring.value - used.value),
        Text("Admissible PPB"),
        formula=Text("max(0, PPB - already allocated - expiring next year - use of the envelope)"),
        inputs=(ppb, inputs.figure("pre_allocated"), expiring, used),
        article=ARTICLE,
    )


def _discount_factors(books: CantonData, years: int) -> Floats:
    typed, key = books.canton.surplus_funds.discount_factors, books.key("surplus_funds", "discount_factors")
    if typed is None:
        if not has_curve(books.run.closing):
            raise MissingInput(Text("There is no risk-free curve, and no discount factors are typed."), key)
        return risk_free_curve(books.run.closing).discounts(years)[1:]
    if len(typed) < years:
        text = Text(
            "The benefits run for {years} years, but the discount factors for {count}.",
            years=years,
            count=len(typed),
        )
        raise MissingInput(text, key)
    return np.array(typed[:years])


def simplified_value(books: CantonData) -> PayOut:
    """The admissible PPB joins the PM in year 8, then leaves in step with the benefits."""
    admissible, first = admissible_ppb(books), books.run.rules["surplus_funds_first_year"]
    typed = books.canton.surplus_funds.benefits
    benefits = np.trim_zeros(books.payments() if typed is None else np.array(typed, float), "b")
    later = np.where(np.arange(1, len(benefits) + 1) >= first.value, benefits, 0.0)
    if not later.any():
        text = Text("No benefit is paid from year {year} on.", year=int(first.value))
        raise MissingInput(text, books.key("surplus_funds", "benefits"))
    shares, factors = later / later.sum(), _discount_factors(books, len(benefits))
    mean_factor = Figure(
        float(shares @ factors),
        Text("Mean discount factor"),
        Unit.NUMBER,
        Text("Weighted by the benefits from year {year} on", year=int(first.value)),
        (first,),
    )
    value = Figure(
        admissible.value * mean_factor.value,
        Text("Surplus funds, simplified value"),
        formula=Text("Product of the values below"),
        inputs=(admissible, mean_factor),
        article=ARTICLE,
        readings=(Text("Surplus funds are Solvency II own funds. They never count in an FRPS's margin."),),
    )
    return PayOut(value, benefits, shares, factors, admissible.value * shares * factors)
