"""The tables and charts of one canton's closing provisions."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from frps_desktop.base.figures import Figure
from frps_desktop.base.language import Text, Words, one_after_another
from frps_desktop.base.units import Quantity, Unit
from frps_desktop.engine.provisions.balance_sheet import CantonProvisions, Line, part_of
from frps_desktop.engine.provisions.canton_data import NotComputed
from frps_desktop.engine.provisions.capitalisation_reserve import Capitalisation
from frps_desktop.engine.provisions.limits import Limits
from frps_desktop.engine.provisions.pgg import Pgg
from frps_desktop.engine.provisions.ppb import RolledPpb, deadline, falling_due
from frps_desktop.engine.provisions.stronger_basis import Strengthening
from frps_desktop.engine.provisions.surplus_funds import PayOut
from frps_desktop.reports.blocks import FIGURES_HEADER, Chart, Series, Table, TableColumn
from frps_desktop.rules.legal import Rules

NOT_COMPUTED = Text("not computed")

Named = tuple[Words, Figure | NotComputed]


def _line_row(line: Line) -> tuple[Any, ...]:
    if isinstance(line.computed, NotComputed):
        return line.label, NOT_COMPUTED, line.booked, None, line.computed.reason
    if line.computed is None:
        return line.label, None, line.booked, None, Text("Entered amount.")
    if line.booked is None and not line.adoption:
        return line.label, line.computed, None, None, Text("The total counts the members' value.")
    if line.name == "acquisition_costs_provision" and (line.gap or 0) > 0:
        return line.label, line.computed, line.booked, None, Text("The computed amount is a ceiling.")
    gap = None if line.gap is None else Quantity(line.gap, line.computed.unit)
    return line.label, line.computed, line.booked, gap, None


def lines_table(
    title: Words, lines: Sequence[Line], total: Figure | None = None, booked: Words = ""
) -> Table:
    header = [
        (Text("Item"), Unit.TEXT),
        (Text("Computed"), Unit.EURO),
        (booked or Text("Booked"), Unit.EURO),
        (Text("Gap"), Unit.EURO),
        (Text("Remark"), Unit.TEXT),
    ]
    rows = [*map(_line_row, lines), *([(total.label, None, total, None, None)] if total else [])]
    return Table.from_rows(title, header, rows, has_total=total is not None)


def balance_sheet_table(found: CantonProvisions) -> Table:
    return lines_table(Text("Technical provisions"), found.balance_sheet, found.booked_total)


def feeds_table(found: CantonProvisions) -> Table:
    return lines_table(
        Text("Figures that feed the PAF and the stress tests"), found.feeds, booked=Text("In use")
    )


def outcomes_table(title: Words, outcomes: Sequence[Named]) -> Table:
    """The note gives the reason for whatever is not computed."""
    rows = [
        (name, each, each.article) if isinstance(each, Figure) else (name, NOT_COMPUTED, None)
        for name, each in outcomes
    ]
    reasons = [each.reason for _, each in outcomes if isinstance(each, NotComputed)]
    note = one_after_another(reasons) if reasons else ""
    return Table.from_rows(title, FIGURES_HEADER, rows, note=note)


def computed_table(found: CantonProvisions, *names: str) -> Table:
    lines = (found.lines[name] for name in names)
    return outcomes_table(Text("Computed"), [(line.label, line.computed) for line in lines if line.computed])


def profit_share_table(found: CantonProvisions) -> Table:
    computed, legal = found.computed, found.computed.legal_share
    outcomes = (
        (Text("Profit-sharing account"), part_of(legal, lambda each: each.account)),
        (Text("Debit to carry forward"), part_of(legal, lambda each: each.debit)),
        (Text("Legal minimum profit share"), part_of(legal, lambda each: each.minimum)),
        (Text("Contractual profit share"), computed.contractual_share),
        (Text("Profit share due"), computed.share_due),
    )
    return outcomes_table(Text("The year's profit share"), outcomes)


def yield_table(found: CantonProvisions) -> Table:
    return outcomes_table(Text("Real asset yield"), [(Text("Real asset yield"), found.computed.real_yield)])


def envelope_table(found: CantonProvisions) -> Table:
    outcomes = (
        (Text("Guarantee envelope for next year"), found.computed.envelope),
        (Text("Highest rate that may be guaranteed"), found.computed.rate_cap),
    )
    return outcomes_table(Text("Guarantee envelope"), outcomes)


def ppb_table(found: CantonProvisions, rules: Rules) -> Table:
    booked, rolled = found.canton.ppb, found.computed.ppb
    computed = rolled.vintages if isinstance(rolled, RolledPpb) else None
    header = [
        (Text("Vintage"), Unit.YEAR),
        (Text("Booked"), Unit.EURO),
        (Text("Computed"), Unit.EURO),
        (Text("To credit by the end of"), Unit.YEAR),
    ]
    rows = [
        (
            year,
            booked.get(year, 0.0),
            NOT_COMPUTED if computed is None else computed.get(year, 0.0),
            deadline(year, rules),
        )
        for year in sorted({*booked, *(computed or ())})
    ]
    return Table.from_rows(Text("PPB by vintage"), header, rows)


def ppb_chart(found: CantonProvisions, rules: Rules) -> Chart | None:
    due = falling_due(found.canton.ppb, rules)
    if not due.any():
        return None
    years = range(rules.day.year + 1, rules.day.year + 1 + len(due))
    series = [Series(Text("Falling due in the year"), due, "bars"), Series(Text("Cumulated"), np.cumsum(due))]
    return Chart(Text("PPB to credit, at the latest"), list(years), series, Text("Year"), Text("PPB"))


def pre_table(found: CantonProvisions) -> Table:
    charge, pre = found.computed.pre_charge, found.lines["pre"].computed
    assert pre is not None
    outcomes = (
        (Text("PRE"), pre),
        (Text("PRE charge deferred"), part_of(charge, lambda each: each.deferred)),
        (Text("PRE charge of the year"), part_of(charge, lambda each: each.charge)),
    )
    return outcomes_table(Text("The PRE and its charge"), outcomes)


def sales_table(found: Capitalisation | NotComputed) -> Table | None:
    if isinstance(found, NotComputed):
        return None
    sales = found.sales
    columns = [
        *(
            TableColumn(sales.column(name).label, sales.column(name).unit, sales[name])
            for name in ("id", "sale_date", "sale_price")
        ),
        TableColumn(Text("Value at the purchase yield"), Unit.EURO, found.values),
        TableColumn(Text("Paid in or drawn, before tax"), Unit.EURO, found.reserved),
        TableColumn(Text("Reserve after the sale"), Unit.EURO, found.balances),
    ]
    note: Words = Text("Floating-rate bonds are outside the reserve.") if np.isnan(found.values).any() else ""
    return Table(Text("Movements of the capitalisation reserve"), columns, note)


def pgg_table(pgg: Pgg | NotComputed) -> Table | None:
    if isinstance(pgg, NotComputed):
        return None
    header = [
        (Text("Product"), Unit.TEXT),
        (Text("Present value of expenses"), Unit.EURO),
        (Text("Present value of resources"), Unit.EURO),
        (Text("PGG"), Unit.EURO),
        (Text("PGG on the shocked TME"), Unit.EURO),
    ]
    rows: list[tuple[Any, ...]] = [
        (name, each.expenses, each.resources, each.provision, pgg.shocked.products[name].provision)
        for name, each in pgg.central.products.items()
    ]
    rows.append((Text("Total"), None, None, pgg.central.provision, pgg.shocked.provision))
    return Table.from_rows(Text("PGG by product"), header, rows, has_total=True)


def pgg_charts(pgg: Pgg | NotComputed, year: int) -> list[Chart]:
    if isinstance(pgg, NotComputed):
        return []
    central, shocked = pgg.central, pgg.shocked
    years = list(range(year + 1, year + 1 + len(central.yields)))
    flows = [
        Series(Text("Expenses"), central.expenses, colour=3),
        Series(Text("Resources"), central.resources, colour=0),
        Series(Text("Resources on the shocked TME"), shocked.resources, "dashed", 1),
    ]
    yields = [
        Series(Text("Central TME"), central.yields, colour=0),
        Series(Text("Shocked TME"), shocked.yields, "dashed", 1),
    ]
    return [
        Chart(Text("The PGG's expenses and resources"), years, flows, Text("Year"), Text("Amount")),
        Chart(Text("The PGG's yield"), years, yields, Text("Year"), Text("Rate"), y_unit=Unit.RATE),
    ]


def strengthening_tables(found: Strengthening | NotComputed) -> list[Table]:
    outcomes = (
        (Text("Cost of the stronger basis"), part_of(found, lambda each: each.cost)),
        (Text("Strengthening to book by this closing"), part_of(found, lambda each: each.to_date)),
    )
    figures = outcomes_table(Text("Stronger reserving basis"), outcomes)
    if isinstance(found, NotComputed):
        return [figures]
    columns = [
        TableColumn(Text("Year"), Unit.YEAR, list(found.years)),
        TableColumn(Text("Cumulated"), Unit.EURO, found.cumulated),
    ]
    return [figures, Table(Text("Spreading of the cost"), columns)]


def surplus_table(found: CantonProvisions) -> Table:
    outcomes = (
        (Text("Admissible PPB"), found.computed.admissible_ppb),
        (Text("Simplified economic value"), part_of(found.computed.pay_out, lambda each: each.value)),
    )
    return outcomes_table(Text("Surplus funds (Solvency II only)"), outcomes)


def pay_out_table(pay_out: PayOut | NotComputed, year: int) -> Table | None:
    if isinstance(pay_out, NotComputed):
        return None
    columns = [
        TableColumn(Text("Year"), Unit.YEAR, list(range(year + 1, year + 1 + len(pay_out.benefits)))),
        TableColumn(Text("Benefits"), Unit.EURO, pay_out.benefits),
        TableColumn(Text("Share paid out"), Unit.RATE, pay_out.shares),
        TableColumn(Text("Discount factor"), Unit.NUMBER, pay_out.factors),
        TableColumn(Text("Discounted"), Unit.EURO, pay_out.discounted),
    ]
    return Table(Text("Pay-out of the admissible PPB"), columns)


def limits_tables(limits: Limits | NotComputed) -> list[Table]:
    outcomes = (
        (Text("Regulated commitments"), part_of(limits, lambda each: each.commitments)),
        (Text("Cover of the commitments"), part_of(limits, lambda each: each.cover)),
    )
    cover = outcomes_table(Text("Cover of the commitments"), outcomes)
    if isinstance(limits, NotComputed):
        return [cover]
    header = [
        (Text("Rule"), Unit.TEXT),
        (Text("Holding"), Unit.TEXT),
        (Text("Amount"), Unit.EURO),
        (Text("Share"), Unit.SHARE),
        (Text("Limit"), Unit.SHARE),
        (Text("Excess"), Unit.EURO),
        (Text("Reference"), Unit.TEXT),
    ]
    rows = [
        (
            each.limit.label,
            each.name,
            each.amount,
            each.amount / each.base if each.base else None,
            each.limit.value,
            each.excess or None,
            each.limit.article,
        )
        for each in limits.checks
    ]
    legend = Text(
        "Each breach is in bold, with its excess. For a limit that is kept, the largest holding is shown."
    )
    note = one_after_another((legend, *limits.notes))
    breaches = frozenset(row for row, check in enumerate(limits.checks) if check.is_breach)
    return [cover, Table.from_rows(Text("Investment limits"), header, rows, note=note, bold_rows=breaches)]
