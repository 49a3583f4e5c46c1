"""The provision pour risque d'exigibilité (R.343-5), and the spreading of its charge (A.343-1-3)."""

import math
from dataclasses import dataclass

import numpy as np

from frps_desktop.base.figures import Figure, Origin
from frps_desktop.base.language import Text
from frps_desktop.base.units import Unit
from frps_desktop.engine.core.figures import deducted, derived, total
from frps_desktop.engine.law.pre import pre
from frps_desktop.engine.members.run_off import macaulay_duration
from frps_desktop.engine.provisions.canton_data import CantonData


@dataclass(frozen=True)
class PreCharge:
    deferred: Figure
    charge: Figure


def unrealised_loss(data: CantonData) -> Figure:
    if typed := data.typed("accounts", "unrealised_loss"):
        return typed
    portfolio = data.portfolio()
    book_value = derived(portfolio.other_book, Text("Book value"), Text("From the inventory"))
    market_value = derived(portfolio.other_market, Text("Market value"), Text("From the inventory"))
    return Figure(
        max(0.0, book_value.value - market_value.value),
        Text("Net unrealised loss on non-amortisable assets"),
        formula=Text("max(0, book value - market value)"),
        inputs=(book_value, market_value),
        article="R.343-5",
        readings=(Text("The inventory's market values stand for the law's thirty-day mean prices."),),
        origin=Origin.DERIVED,
    )


def canton_pre(data: CantonData) -> Figure:
    previous = data.canton.accounts.figure("previous_pre")
    loss = unrealised_loss(data)
    years = data.rules["pre_years"]
    return Figure(
        float(pre(previous.value, loss.value, data.rules)),
        Text("PRE"),
        formula=Text("min(last year's PRE + loss / {years}, loss)", years=int(years.value)),
        inputs=(previous, loss, years),
        article="R.343-5",
    )


def _duration(data: CantonData) -> Figure:
    """Return the typed duration, or else the members', or else that of the payments typed for the PAF."""
    if typed := data.typed("accounts", "liability_duration"):
        return typed
    if members := data.reserves.members:
        return members.duration
    payments = np.array(data.canton.paf.payments or (), float)
    rate = data.typed("paf", "mean_technical_rate")
    if not payments.any():
        raise data.missing("accounts", "liability_duration")
    undiscounted = Text("Without a mean technical rate, the payments are not discounted.")
    return Figure(
        macaulay_duration(payments, rate.value if rate else 0.0),
        Text("Duration of the liabilities"),
        Unit.YEARS,
        Text("Mean date of the guaranteed payments, weighted by their value at the mean technical rate"),
        (Figure(float(payments.sum()), Text("Guaranteed payments")), *filter(None, [rate])),
        readings=() if rate else (undiscounted,),
    )


def spreading_years(data: CantonData) -> Figure:
    """Return the duration of the liabilities as a whole number of years, at most 8 (A.343-1-2)."""
    longest = data.rules["pre_longest_spreading"]
    duration = _duration(data)
    return Figure(
        # A whole duration may be computed a hair below itself.
        max(1, min(math.floor(round(duration.value, 9)), longest.value)),
        Text("Years of spreading"),
        Unit.COUNT,
        Text("The duration, rounded down, from 1 to {longest}", longest=longest),
        (duration, longest),
        longest.article,
    )


def _deferred(data: CantonData, allowance: Figure) -> Figure:
    label = Text("PRE charge deferred")
    if not data.canton.accounts.spread_pre:
        return Figure(0.0, label, formula=Text("The charge is not spread"), article="A.343-1-3")
    previous = data.canton.accounts.figure("previous_deferred_charge")
    loss = unrealised_loss(data)
    years = spreading_years(data)
    return Figure(
        min(max(0.0, previous.value + allowance.value - loss.value / years.value), loss.value),
        label,
        formula=Text("Last year's + change in PRE - loss / years of spreading, between 0 and the loss"),
        inputs=(previous, allowance, loss, years),
        article="A.343-1-3",
    )


def pre_charge(data: CantonData) -> PreCharge:
    accounts = data.canton.accounts
    allowance = total(Text("Change in PRE"), (canton_pre(data), deducted(accounts.figure("previous_pre"))))
    deferred = _deferred(data, allowance)
    terms = (allowance, accounts.figure("previous_deferred_charge"), deducted(deferred))
    return PreCharge(deferred, total(Text("PRE charge of the year"), terms, "R.343-6"))
