"""All the closing provisions of one canton."""

from collections.abc import Iterator
from dataclasses import dataclass, fields
from functools import cached_property

from frps_desktop.base.errors import Message
from frps_desktop.base.figures import Figure
from frps_desktop.base.language import Text
from frps_desktop.closing.inputs.canton import Canton
from frps_desktop.engine.core.arrays import Floats
from frps_desktop.engine.core.figures import total
from frps_desktop.engine.members.reserves import ppb_total
from frps_desktop.engine.provisions.asset_yield import real_yield
from frps_desktop.engine.provisions.canton_data import CantonData
from frps_desktop.engine.provisions.capitalisation import Capitalisation, capitalisation
from frps_desktop.engine.provisions.contract_list import ValuedContracts
from frps_desktop.engine.provisions.defaults import derived_inputs
from frps_desktop.engine.provisions.envelope import guarantee_envelope, guaranteed_rate_cap
from frps_desktop.engine.provisions.limits import Limits, investment_limits
from frps_desktop.engine.provisions.lines import (
    Line,
    adoptable,
    booked_line,
    paf_line,
    part_of,
    pgg_line,
    pre_line,
)
from frps_desktop.engine.provisions.outcome import MissingInput, NotComputed, attempt
from frps_desktop.engine.provisions.pgg import PGGS, Pgg
from frps_desktop.engine.provisions.ppb import RolledPpb, rolled_ppb
from frps_desktop.engine.provisions.pre import PreCharge, pre_charge
from frps_desktop.engine.provisions.profit_share import LegalShare, contractual_share, legal_share, share_due
from frps_desktop.engine.provisions.stronger_basis import Strengthening, strengthening
from frps_desktop.engine.provisions.surplus_funds import PayOut, admissible_ppb, simplified_value


@dataclass(frozen=True)
class Computed:
    real_yield: Figure | NotComputed
    legal_share: LegalShare | NotComputed
    contractual_share: Figure | NotComputed
    share_due: Figure | NotComputed
    envelope: Figure | NotComputed
    rate_cap: Figure | NotComputed
    ppb: RolledPpb | NotComputed
    pre_charge: PreCharge | NotComputed
    capitalisation: Capitalisation | NotComputed
    pgg: Pgg | NotComputed
    strengthening: Strengthening | NotComputed
    admissible_ppb: Figure | NotComputed
    pay_out: PayOut | NotComputed
    limits: Limits | NotComputed


@dataclass(frozen=True)
class CantonProvisions:
    canton: Canton
    computed: Computed
    balance_sheet: tuple[Line, ...]
    feeds: tuple[Line, ...]
    """Figures that other calculations read as typed inputs."""
    payments: Floats | None
    """The guaranteed payments from N+1, where they are known."""
    derived: dict[tuple[str, str], float]

    @cached_property
    def lines(self) -> dict[str, Line]:
        return {line.name: line for line in (*self.balance_sheet, *self.feeds)}

    @property
    def booked_total(self) -> Figure:
        return total(Text("Total"), filter(None, (line.on_balance_sheet for line in self.balance_sheet)))

    def refusals(self) -> Iterator[Message]:
        outcomes = [getattr(self.computed, each.name) for each in fields(self.computed)]
        for outcome in (*outcomes, *(line.computed for line in self.lines.values())):
            if isinstance(outcome, NotComputed) and outcome.is_refusal:
                yield from outcome.problems


def canton_provisions(books: CantonData, contracts: ValuedContracts | NotComputed) -> CantonProvisions:
    computed = Computed(
        real_yield=attempt(real_yield, books),
        legal_share=attempt(legal_share, books),
        contractual_share=attempt(contractual_share, books),
        share_due=attempt(share_due, books),
        envelope=attempt(guarantee_envelope, books),
        rate_cap=attempt(guaranteed_rate_cap, books),
        ppb=attempt(rolled_ppb, books),
        pre_charge=attempt(pre_charge, books),
        capitalisation=attempt(capitalisation, books),
        pgg=books.run.get(PGGS)[books.canton.number],
        strengthening=attempt(strengthening, books),
        admissible_ppb=attempt(admissible_ppb, books),
        pay_out=attempt(simplified_value, books),
        limits=attempt(investment_limits, books),
    )
    sheet = tuple(_balance_sheet(books, computed, contracts))
    payments = attempt(CantonData.payments, books)
    known = None if isinstance(payments, NotComputed) else payments
    return CantonProvisions(
        books.canton, computed, sheet, tuple(_feeds(books, computed)), known, derived_inputs(books)
    )


def _balance_sheet(
    books: CantonData, computed: Computed, contracts: ValuedContracts | NotComputed
) -> Iterator[Line]:
    members, canton = attempt(CantonData.members, books), books.canton
    yield Line("pm", Text("PM"), part_of(members, lambda each: each.pm), books.typed("paf", "closing_pm"))
    yield Line(
        "unit_linked", Text("Unit-linked provisions"), part_of(members, lambda each: each.unit_linked), None
    )
    to_date = part_of(computed.strengthening, lambda each: each.to_date)
    yield booked_line(books, "booked_strengthening", Text("Strengthening of the PM"), to_date)
    yield _ppb_line(books, computed.ppb)
    reserve = part_of(computed.capitalisation, lambda each: each.reserve)
    yield booked_line(books, "capitalisation_reserve", Text("Capitalisation reserve"), reserve)
    yield from (pgg_line(books), paf_line(books), pre_line(books))
    deferrable = (
        contracts
        if isinstance(contracts, NotComputed)
        else attempt(lambda each: _deferrable(books, each), contracts)
    )
    yield booked_line(
        books, "acquisition_costs_provision", Text("Provision for deferred acquisition costs"), deferrable
    )
    for name in ("equalisation_provision", "diversification_provision"):
        yield Line(name, canton.figure(name).label, None, canton.figure(name))


def _deferrable(books: CantonData, valued: ValuedContracts) -> Figure:
    in_canton = valued.contracts.filled("canton") == books.canton.number
    if not in_canton.any():
        raise MissingInput(Text("There are no traditional contracts."), valued.contracts.name)
    return valued.totals(in_canton)[2]


def _ppb_line(books: CantonData, rolled: RolledPpb | NotComputed) -> Line:
    booked = ppb_total(books.canton.ppb, Text("Booked PPB"))
    if isinstance(rolled, NotComputed):
        return Line("ppb", Text("PPB"), rolled, booked)
    vintages = {year: round(amount, 2) for year, amount in rolled.vintages.items()}
    if vintages == books.canton.ppb:
        return Line("ppb", Text("PPB"), rolled.total, booked)
    return Line("ppb", Text("PPB"), rolled.total, booked, {("canton", books.canton.number, "ppb"): vintages})


def _feeds(books: CantonData, computed: Computed) -> Iterator[Line]:
    canton, typed_yield = books.canton, books.typed("paf", "asset_yield")
    of_accounts = computed.real_yield if isinstance(computed.real_yield, Figure) else None
    yield adoptable(
        books,
        ("paf", "asset_yield"),
        Text("Real asset yield"),
        computed.real_yield,
        typed_yield or of_accounts,
    )
    debit = part_of(computed.legal_share, lambda each: each.debit)
    yield booked_line(books, "profit_sharing_debit", Text("Debit to carry forward"), debit)
    shocked = part_of(computed.pgg, lambda each: each.shocked.provision)
    in_use = canton.figure("pgg" if canton.pgg_shocked is None else "pgg_shocked")
    yield adoptable(books, ("pgg_shocked",), Text("PGG on the shocked TME"), shocked, in_use)
