"""One member's reserve and flows, and the quotation of an annuity."""

from dataclasses import dataclass, replace

import numpy as np

from frps_desktop.base.errors import InputError
from frps_desktop.base.figures import Figure, Origin
from frps_desktop.base.language import Text
from frps_desktop.base.units import Unit
from frps_desktop.closing.inputs.product import Product, Quotation
from frps_desktop.closing.lists.members import Members, member_problems
from frps_desktop.closing.model import Closing
from frps_desktop.engine.members.run_off import RunOff, run_off
from frps_desktop.engine.members.totals import INSTALMENTS, product_amounts, totals_of
from frps_desktop.engine.members.valuation import ValuedMembers, value_members


@dataclass(frozen=True)
class MemberValue:
    """The figures and the flows of one line of the members, for its whole count."""

    reserve: Figure
    figures: tuple[Figure, ...]
    run_off: RunOff


@dataclass(frozen=True)
class Quote:
    annuity: Figure
    figures: tuple[Figure, ...]
    run_off: RunOff


def _input(name: str, value: float) -> Figure:
    column = Members.column(name)
    return Figure(float(value), column.label, column.unit, origin=Origin.TYPED)


def _years_to_retirement(member: ValuedMembers) -> Figure:
    return Figure(int(member.lines.start[0]), Text("Years until retirement"), Unit.COUNT)


def _factor(member: ValuedMembers, label: Text, factor: float, table: int) -> Figure:
    """Explain the reserving factor or the conversion factor of the first line."""
    lines = member.lines
    fee = member.closing.product[lines.product[0]].figure("annuity_fee")
    start_year = member.closing.year + int(lines.start[0])
    inputs = [
        Figure(
            start_year - int(lines.birth_year[0]),
            Text("Age when the annuity starts or is valued"),
            Unit.COUNT,
        ),
        _input("technical_rate", lines.technical_rate[0]),
        Figure(
            float(lines.early_share[0]), Text("Share of the annuity paid at the start of the year"), Unit.RATE
        ),
        Figure(int(lines.guaranteed_years[0]), Text("Guaranteed years that remain"), Unit.COUNT),
        _input("reversion_rate", lines.reversion_rate[0]),
    ]
    if lines.reverts[0]:
        spouse_age = start_year - int(lines.spouse_birth_year[0])
        inputs.append(Figure(spouse_age, Text("Spouse's age at that date"), Unit.COUNT))
    annuity_value = Figure(
        float(factor) / (1 + fee.value),
        Text("Annuity value on {table}", table=member.lives.tables[table]),
        Unit.NUMBER,
        Text("Σ chance of each payment, discounted at the technical rate"),
        tuple(inputs),
        article="A.132-18",
        readings=(INSTALMENTS,),
    )
    return Figure(float(factor), label, Unit.NUMBER, Text("(1 + fee) × annuity value"), (fee, annuity_value))


def member_value(valued: ValuedMembers, row: int) -> MemberValue:
    """Explain the reserve of the member at this position in the closing's list."""
    member = valued.take(valued.lines.row == row)
    lines = member.lines
    totals = totals_of(product_amounts(member), run_off(member))
    factor = _factor(member, Text("Reserving factor"), member.reserving_factor[0], lines.reserving_table[0])
    inputs = [_input("count", lines.count.sum())]
    figures = [factor]
    if lines.saves[0]:
        formula = Text("Number of members × savings")
        inputs.append(_input("savings", lines.savings[0]))
        price = _factor(
            member, Text("Conversion factor"), member.conversion_factor[0], lines.conversion_table[0]
        )
        figures += [price, _guaranteed_annuity(member, price), replace(totals.latent_cost, unit=Unit.CENTS)]
    elif lines.start[0]:
        formula = Text("Number of members × annuity × reserving factor × chance × discount factor")
        inputs += [_input("annuity", lines.annuity[0]), factor, *_deferral(member)]
    else:
        formula = Text("Number of members × annuity × reserving factor")
        inputs += [_input("annuity", lines.annuity[0]), factor]
    reserve = Figure(totals.pm.value, Text("Reserve"), Unit.CENTS, formula, tuple(inputs), "R.343-3")
    return MemberValue(reserve, (reserve, *figures, totals.duration), totals.run_off)


def _deferral(member: ValuedMembers) -> tuple[Figure, Figure]:
    chance = float(member.lives.reach_start(member.lines)[0])
    rate = _input("technical_rate", member.lines.technical_rate[0])
    years = _years_to_retirement(member)
    discount = Figure(
        (1 + rate.value) ** -years.value,
        Text("Discount factor to retirement"),
        Unit.NUMBER,
        Text("1 / (1 + technical rate) ^ years"),
        (rate, years),
    )
    return Figure(chance, Text("Chance of reaching retirement"), Unit.NUMBER), discount


def _guaranteed_annuity(member: ValuedMembers, price: Figure) -> Figure:
    lines = member.lines
    capital = Figure(
        float(member.savers.savings_at(lines.start)[0]),
        Text("Savings at retirement"),
        Unit.CENTS,
        Text("Savings × (1 + guaranteed rate) ^ years"),
        (
            _input("savings", lines.savings[0]),
            _input("guaranteed_rate", lines.current_rate[0]),
            _years_to_retirement(member),
        ),
    )
    return Figure(
        capital.value * float(member.annuity_per_euro[0]),
        Text("Yearly annuity guaranteed by today's euro savings"),
        Unit.CENTS,
        Text("Savings at retirement × (1 - lump sum share) / conversion factor"),
        (capital, member.closing.product[lines.product[0]].figure("lump_sum_share"), price),
    )


def quote_annuity(closing: Closing, terms: Quotation) -> Quote:
    """Return the annuity that a capital buys on the day after the closing."""
    name = str(Text("Annuity quotation"))
    product = Product(name=name, reserving_table=terms.table, annuity_fee=terms.annuity_fee)
    row = terms.member_row() | {"id": name, "product": name, "phase": "annuity", "annuity": 1.0}
    alone = closing.model_copy(update={"product": (product,)}).with_data(Members.from_rows([row]))
    if problems := member_problems(alone):
        raise InputError(problems)
    member = value_members(alone)
    if member.reserving_factor[0] <= 0:
        raise InputError(Text("Nobody survives at this age on this table."), "birth_date")
    factor = _factor(member, Text("Conversion factor"), member.reserving_factor[0], 0)
    capital = terms.figure("capital")
    amount = capital.value / factor.value
    annuity = Figure(
        amount, Text("Yearly annuity"), Unit.CENTS, Text("Capital / conversion factor"), (capital, factor)
    )
    instalment = Figure(
        amount / terms.frequency,
        Text("Each instalment"),
        Unit.CENTS,
        Text("Yearly annuity / instalments a year"),
        (annuity, terms.figure("frequency")),
    )
    rate = Figure(
        1 / factor.value, Text("Conversion rate"), Unit.RATE, Text("1 / conversion factor"), (factor,)
    )
    flows = run_off(replace(member, lines=replace(member.lines, annuity=np.array([amount])))).total()
    return Quote(annuity, (annuity, instalment, factor, rate), flows)
