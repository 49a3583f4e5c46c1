"""The liabilities of a canton or of the fund, as figures that explain themselves."""

from dataclasses import dataclass

import numpy as np

from frps_desktop.base.figures import Figure
from frps_desktop.base.language import Text
from frps_desktop.base.units import Unit
from frps_desktop.closing.lists.members import PHASES
from frps_desktop.engine.core.arrays import Bools, Floats, ratio, sum_by
from frps_desktop.engine.members.run_off import RunOff
from frps_desktop.engine.members.valuation import ValuedMembers

INSTALMENTS = Text("Instalments within a year are valued by the market formula a(x) + (m - 1) / 2m.")
LATENT_COST = Text(
    "The latent cost counts today's accounts, without future premiums or profit share, "
    "discounted at the rate that they earn. Gains on other savers do not offset it."
)
_PM_FORMULAS = (
    Text("Σ euro savings"),
    Text("Σ reserve at retirement × chance of reaching it, discounted at the technical rate"),
    Text("Σ annuity × (1 + fee) × annuity value on the reserving table"),
)


@dataclass(frozen=True)
class Totals:
    members: Figure
    pm: Figure
    unit_linked: Figure
    mean_rate: Figure
    duration: Figure
    latent_cost: Figure
    latent_gain: Figure
    run_off: RunOff

    @property
    def figures(self) -> tuple[Figure, ...]:
        return self.members, self.pm, self.unit_linked, self.mean_rate, self.duration, self.latent_cost


def line_amounts(book: ValuedMembers) -> Floats:
    """By [amount, line]: members, PM, units, a year's guaranteed interest, latent cost and latent gain."""
    lines, loss = book.lines, book.conversion_loss()
    units, interest = lines.count * lines.unit_linked, book.pm * lines.current_rate
    return np.array([lines.count, book.pm, units, interest, np.maximum(loss, 0), np.maximum(-loss, 0)])


def product_amounts(book: ValuedMembers) -> Floats:
    """`line_amounts` by [amount, product, phase]."""
    products, owner = len(book.closing.product), book.lines.product * len(PHASES) + book.lines.phase
    sums = [sum_by(owner, amount, products * len(PHASES)) for amount in line_amounts(book)]
    return np.reshape(sums, (len(sums), products, len(PHASES)))


def totals_of(amounts: Floats, flows: RunOff, products: Bools) -> Totals:
    by_phase = amounts[:, products].sum(axis=1)
    members, total, units, interest, cost, gain = by_phase.sum(axis=1).tolist()
    phases = tuple(
        Figure(float(value), label, formula=formula)
        for value, label, formula in zip(by_phase[1], PHASES.values(), _PM_FORMULAS, strict=True)
    )
    pm = Figure(
        total,
        Text("Euro reserves (PM)"),
        formula=Text("Savings + deferred annuities + annuities in payment"),
        inputs=phases,
        article="R.343-3",
        readings=(INSTALMENTS,),
    )
    mean_rate = Figure(
        float(ratio(interest, total)),
        Text("Mean technical rate"),
        Unit.RATE,
        Text("A year's interest at each member's guaranteed or technical rate / PM"),
        (Figure(interest, Text("Guaranteed interest")), pm),
    )
    run_off = flows.total(products)
    duration = Figure(
        run_off.duration(mean_rate.value),
        Text("Duration of the liabilities"),
        Unit.YEARS,
        Text("Mean date of the guaranteed payments, weighted by their value at the mean technical rate"),
        (Figure(float(run_off.payments.sum()), Text("Guaranteed payments")), mean_rate),
    )
    latent_cost = Figure(
        cost,
        Text("Latent cost of guaranteed tables"),
        formula=Text("Σ capital converted × (value on the reserving table / on the conversion table - 1)"),
        inputs=(phases[0], Figure(units, Text("Unit-linked savings"))),
        readings=(LATENT_COST,),
    )
    return Totals(
        members=Figure(members, Text("Number of members"), Unit.COUNT, Text("Sum over the members' lines")),
        pm=pm,
        unit_linked=Figure(units, Text("Unit-linked savings"), formula=Text("Sum over the members' lines")),
        mean_rate=mean_rate,
        duration=duration,
        latent_cost=latent_cost,
        latent_gain=Figure(gain, Text("Latent gain on conversion tables")),
        run_off=run_off,
    )
