"""A computed figure beside the booked one, and what adopting it would change."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any, TypeVar

from frps_desktop.base.errors import Message
from frps_desktop.base.figures import Figure
from frps_desktop.base.language import Text, Words
from frps_desktop.closing.inputs.canton import Canton
from frps_desktop.closing.schema.keys import Key
from frps_desktop.engine.core.arrays import Floats
from frps_desktop.engine.core.figures import total
from frps_desktop.engine.members.reserves import ppb_total
from frps_desktop.engine.paf import PART as PAF
from frps_desktop.engine.provisions.canton_data import CantonData, MissingInput, NotComputed, attempt
from frps_desktop.engine.provisions.capitalisation_reserve import Capitalisation, capitalisation
from frps_desktop.engine.provisions.guarantee_envelope import guarantee_envelope, guaranteed_rate_cap
from frps_desktop.engine.provisions.limits import Limits, investment_limits
from frps_desktop.engine.provisions.pgg import PGGS, Pgg
from frps_desktop.engine.provisions.ppb import RolledPpb, rolled_ppb
from frps_desktop.engine.provisions.pre import (
    PreCharge,
    canton_pre,
    pre_charge,
    spreading_years,
    unrealised_loss,
)
from frps_desktop.engine.provisions.profit_sharing import (
    LegalShare,
    closing_investments,
    contractual_share,
    financial_balance,
    legal_share,
    mean_provisions,
    real_yield,
    share_due,
)
from frps_desktop.engine.provisions.stronger_basis import Strengthening, strengthening
from frps_desktop.engine.provisions.surplus_funds import (
    PayOut,
    admissible_ppb,
    expiring_ppb,
    simplified_value,
    whole_ppb,
)
from frps_desktop.engine.provisions.traditional_contracts import ValuedContracts

T = TypeVar("T")

_HALF_A_BASIS_POINT = 0.00005


@dataclass(frozen=True)
class Line:
    """`computed` is None for an amount that is only entered, and `booked` for one that was not typed."""

    name: str
    label: Words
    computed: Figure | NotComputed | None
    booked: Figure | None
    adoption: Mapping[Key, Any] = field(default_factory=dict)
    """The one edit that books the computed figure. Empty if there is nothing to change."""

    @property
    def on_balance_sheet(self) -> Figure | None:
        """A PM that was not typed is taken as booked at the members' value."""
        return self.booked or (self.computed if isinstance(self.computed, Figure) else None)

    @property
    def gap(self) -> float | None:
        if isinstance(self.computed, Figure) and self.booked:
            return self.computed.value - self.booked.value
        return None

    @property
    def differs(self) -> bool:
        """By more than the booked figure's rounding to the euro or the basis point."""
        if self.gap is None or self.booked is None:
            return False
        return abs(self.gap) > (_HALF_A_BASIS_POINT if self.booked.unit.is_percent else 1.0)


def part_of(outcome: T | NotComputed, pick: Callable[[T], Figure]) -> Figure | NotComputed:
    return outcome if isinstance(outcome, NotComputed) else pick(outcome)


def adoptable(
    books: CantonData, path: Key, label: Words, computed: Figure | NotComputed, booked: Figure | None
) -> Line:
    """`path` leads to the booked input, from the canton. Amounts are booked to the cent."""
    line = Line(str(path[-1]), label, computed, booked)
    if not isinstance(computed, Figure) or (booked and not line.differs):
        return line
    value = round(computed.value, 8 if computed.unit.is_percent else 2)
    return replace(line, adoption={("canton", books.canton.number, *path): value})


def booked_line(books: CantonData, name: str, label: Words, computed: Figure | NotComputed) -> Line:
    return adoptable(books, (name,), label, computed, books.canton.figure(name))


def _paf(books: CantonData) -> Figure:
    paf = books.run.get(PAF).cantons.get(books.canton.number) if PAF.has_inputs(books.run.closing) else None
    if paf is None:
        raise MissingInput(Text("The PAF's inputs are incomplete."), books.key("paf"))
    return paf.provision


def paf_line(books: CantonData) -> Line:
    return booked_line(books, "booked_paf", Text("PAF"), attempt(_paf, books))


def pre_line(books: CantonData) -> Line:
    return booked_line(books, "pre", Text("PRE"), attempt(canton_pre, books))


def pgg_line(books: CantonData) -> Line:
    pgg = books.run.get(PGGS)[books.canton.number]
    return booked_line(books, "pgg", Text("PGG"), part_of(pgg, lambda each: each.central.provision))


_SOURCES: dict[tuple[str, str], Callable[[CantonData], Figure]] = {
    ("accounts", "financial_balance"): financial_balance,
    ("accounts", "closing_investments"): closing_investments,
    ("accounts", "mean_provisions"): mean_provisions,
    ("accounts", "unrealised_loss"): unrealised_loss,
    ("accounts", "liability_duration"): spreading_years,
    ("surplus_funds", "ppb"): whole_ppb,
    ("surplus_funds", "expiring"): expiring_ppb,
}


def _without(books: CantonData, section: str, name: str) -> CantonData:
    emptied = getattr(books.canton, section).model_copy(update={name: None})
    return replace(books, canton=books.canton.model_copy(update={section: emptied}))


def derived_inputs(books: CantonData) -> dict[tuple[str, str], float]:
    """By section and name."""
    outcomes = {key: attempt(source, _without(books, *key)) for key, source in _SOURCES.items()}
    return {key: outcome.value for key, outcome in outcomes.items() if isinstance(outcome, Figure)}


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
