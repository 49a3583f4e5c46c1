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
from frps_desktop.engine.core.arrays import ratio
from frps_desktop.engine.members.run_off import RunOff, run_off
from frps_desktop.engine.members.totals import INSTALMENTS, product_amounts, totals_of
from frps_desktop.engine.members.valuation import ValuedMembers, value_members


@dataclass(frozen=True)
class MemberValue:
    """One line of the members. The reserve and the flows are for its whole count."""

    reserve: Figure
    factor: Figure
    """The reserve for 1 € a year, fee included, on the day the annuity starts."""
    figures: tuple[Figure, ...]
    """Those two, with what else applies to the member's phase."""
    run_off: RunOff


@dataclass(frozen=True)
class Quote:
    annuity: Figure
    figures: tuple[Figure, ...]
    run_off: RunOff


def _input(name: str, value: float) -> Figure:
    column = Members.column(name)
    return Figure(float(value), column.label, column.unit, origin=Origin.TYPED)


def _factor(book: ValuedMembers, label: Text, value: float, table: int) -> Figure:
    lines = book.lines
    fee = book.closing.product[lines.product[0]].figure("annuity_fee")
    age = int(book.closing.year - lines.birth_year[0] + lines.start[0])
    annuity_value = Figure(
        float(value) / (1 + fee.value),
        Text("Annuity value on {table}", table=book.lives.tables[table]),
        Unit.NUMBER,
        Text("Σ chance of each payment, discounted at the technical rate"),
        (
            Figure(age, Text("Age when the annuity starts or is valued"), Unit.COUNT),
            _input("technical_rate", lines.technical_rate[0]),
            _input("reversion_rate", lines.reversion_rate[0]),
            Figure(int(lines.guaranteed_years[0]), Text("Guaranteed years that remain"), Unit.COUNT),
        ),
        article="A.132-18",
        readings=(INSTALMENTS,),
    )
    return Figure(float(value), label, Unit.NUMBER, Text("(1 + fee) × annuity value"), (fee, annuity_value))


def member_value(whole: ValuedMembers, row: int) -> MemberValue:
    """`row` is the member's position in the closing's members."""
    book = whole.take(whole.lines.row == row)
    lines, flows = book.lines, run_off(book)
    totals = totals_of(product_amounts(book), flows, np.ones(len(book.closing.product), bool))
    factor = _factor(book, Text("Reserving factor"), book.reserving_factor[0], lines.reserving_table[0])
    count = _input("count", lines.count.sum())
    if lines.saves[0]:
        formula, inputs = Text("Number of members × savings"), [count, _input("savings", lines.savings[0])]
        price = _factor(book, Text("Conversion factor"), book.conversion_factor[0], lines.conversion_table[0])
        others = [price, _guaranteed_annuity(book, price), replace(totals.latent_cost, unit=Unit.CENTS)]
    else:
        formula = Text("Number of members × annuity × reserving factor")
        inputs, others = [count, _input("annuity", lines.annuity[0]), factor], []
    if lines.start[0] and not lines.saves[0]:
        formula = Text("Number of members × annuity × reserving factor × chance × discount factor")
        discount = float((1 + lines.technical_rate[0]) ** -lines.start[0])
        inputs += [
            Figure(float(book.reaches_start[0]), Text("Chance of reaching retirement"), Unit.NUMBER),
            Figure(discount, Text("Discount factor to retirement"), Unit.NUMBER),
        ]
    reserve = Figure(totals.pm.value, Text("Reserve"), Unit.CENTS, formula, tuple(inputs), "R.343-3")
    return MemberValue(reserve, factor, (reserve, factor, *others, totals.duration), totals.run_off)


def _guaranteed_annuity(book: ValuedMembers, price: Figure) -> Figure:
    lines = book.lines
    capital = float(lines.savings[0] * (1 + lines.current_rate[0]) ** lines.start[0])
    return Figure(
        capital * float(book.annuity_per_euro[0]),
        Text("Yearly annuity guaranteed by today's euro savings"),
        Unit.CENTS,
        Text("Savings at retirement × (1 - lump sum share) / conversion factor"),
        (
            Figure(capital, Text("Savings at retirement"), Unit.CENTS),
            book.closing.product[lines.product[0]].figure("lump_sum_share"),
            price,
        ),
    )


def quote_annuity(closing: Closing, terms: Quotation) -> Quote:
    """The annuity that a capital buys on the day after the closing."""
    name = str(Text("Annuity quotation"))
    product = Product(name=name, reserving_table=terms.table, annuity_fee=terms.annuity_fee)
    row = terms.member_row() | {"id": name, "product": name, "phase": "annuity", "annuity": 1.0}
    alone = closing.model_copy(update={"product": (product,)}).with_data(Members.from_rows([row]))
    if problems := member_problems(alone):
        raise InputError(problems)
    book = value_members(alone)
    if book.reserving_factor[0] <= 0:
        raise InputError(Text("Nobody survives at this age on this table."), "birth_date")
    factor = _factor(book, Text("Conversion factor"), book.reserving_factor[0], 0)
    capital = terms.figure("capital")
    amount = float(ratio(capital.value, factor.value))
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
    flows = run_off(replace(book, lines=replace(book.lines, annuity=np.array([amount])))).total()
    return Quote(annuity, (annuity, instalment, factor, rate), flows)
