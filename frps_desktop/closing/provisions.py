"""A canton's inputs to the other closing provisions."""

from typing import Annotated

from pydantic import Field

from frps_desktop.closing.fields import Amount, Inputs, Label, Measure, SignedAmount
from frps_desktop.units import Unit

DiscountFactor = Annotated[float, Measure(Unit.NUMBER, 0, 3)]


class Accounts(Inputs):
    technical_balance: Annotated[SignedAmount | None, Label("Technical balance", article="A.132-11")] = None
    financial_balance: Annotated[SignedAmount | None, Label("Financial balance", article="A.132-13")] = None
    credited_interest: Annotated[Amount, Label("Interest credited", article="A.132-12")] = 0.0
    previous_debit: Annotated[Amount, Label("Debit carried from last year", article="A.132-11")] = 0.0
    previous_pre: Annotated[Amount, Label("Last year's PRE", article="R.343-5")] = 0.0


class SurplusFunds(Inputs):
    ppb: Annotated[Amount | None, Label("PPB")] = None
    pre_allocated: Annotated[Amount, Label("PPB already allocated")] = 0.0
    expiring: Annotated[Amount, Label("Vintage expiring next year")] = 0.0
    envelope_used: Annotated[
        tuple[Amount, ...], Field(max_length=2), Label("Guarantee envelope used, last two years")
    ] = ()
    benefits: Annotated[tuple[Amount, ...] | None, Label("Benefits from year 1", derived=True)] = None
    discount_factors: Annotated[
        tuple[DiscountFactor, ...] | None, Label("Discount factors from year 1", derived=True)
    ] = None
