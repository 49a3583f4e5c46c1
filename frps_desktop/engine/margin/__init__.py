"""The solvency margin at the closing (R.385-1 to R.385-3)."""

from collections.abc import Iterator
from dataclasses import dataclass

from frps_desktop.base.errors import InputError, Message
from frps_desktop.base.figures import Figure
from frps_desktop.base.language import Text, Words
from frps_desktop.closing.inputs.own_funds import OwnFunds
from frps_desktop.closing.model import Closing
from frps_desktop.engine.assets.portfolio import PORTFOLIOS
from frps_desktop.engine.core.figures import deducted, product, total
from frps_desktop.engine.core.run import Part, Run
from frps_desktop.engine.law.margin import MarginTerms, margin_terms
from frps_desktop.engine.law.own_funds import own_funds
from frps_desktop.engine.law.requirement import Requirement, by_canton, requirement
from frps_desktop.engine.margin.position import Position, admitted_gains, position
from frps_desktop.engine.margin.reconciliation import Balance, gap_warnings, reconcile
from frps_desktop.engine.margin.warnings import margin_input_warnings
from frps_desktop.engine.members.reserves import Reserves, reserves_of
from frps_desktop.engine.provisions.balance_sheet import Line, paf_line, pgg_line, pre_line
from frps_desktop.engine.provisions.canton_data import CantonData


@dataclass(frozen=True)
class Unbooked:
    """By how much a computed provision exceeds the booked one."""

    canton: int
    name: str
    label: Words
    excess: Figure


@dataclass(frozen=True)
class Margin:
    booked: Position
    lines: Requirement
    reserves: dict[int, Reserves]
    gains: Figure
    unbooked: tuple[Unbooked, ...]
    once_booked: Position | None
    balances: tuple[Balance, ...]
    """Empty without an inventory."""

    @property
    def has_pm(self) -> bool:
        return any(each.is_known for each in self.reserves.values())

    @property
    def with_gains(self) -> Position:
        return self.booked.with_gains(self.gains)


def margin_of(run: Run) -> Margin:
    closing, rules = run.closing, run.rules
    reserves = {canton.number: reserves_of(run, canton) for canton in closing.canton}
    if problems := list(_missing_pm(closing, reserves)):
        raise InputError(problems)
    pm = by_canton(closing, Text("PM"), [each.pm for each in reserves.values()])
    unit_linked = by_canton(
        closing, Text("Unit-linked savings"), [each.unit_linked for each in reserves.values()]
    )
    lines = requirement(closing, rules, pm, unit_linked)
    terms = margin_terms(closing, rules, pm.value, unit_linked.value)
    booked = position(terms, own_funds(closing, rules), lines.total)
    portfolios = run.get(PORTFOLIOS)
    unbooked = tuple(_unbooked(run))
    margin = Margin(
        booked=booked,
        lines=lines,
        reserves=reserves,
        gains=admitted_gains(closing, terms, portfolios),
        unbooked=unbooked,
        once_booked=_once_booked(terms, booked, lines, unbooked) if unbooked else None,
        balances=reconcile(closing, reserves, portfolios) if len(closing.assets) else (),
    )
    run.warnings.extend(_warnings(closing, margin))
    return margin


def _missing_pm(closing: Closing, reserves: dict[int, Reserves]) -> Iterator[Message]:
    """A forgotten PM would flatter the coverage. A canton absent from the members may have run off."""
    for canton in closing.canton:
        paf, found = canton.paf, reserves[canton.number]
        had_liabilities = (paf.opening_pm or paf.technical_interest) and not found.is_known
        if (had_liabilities or any(paf.payments or ())) and not (found.members or found.is_typed):
            text = Text(
                "The margin needs the PM of “{canton}”. Import its members, or type its closing PM.",
                canton=canton.title,
            )
            yield Message(text, f"canton.{canton.number}.paf.closing_pm")


def _unbooked(run: Run) -> Iterator[Unbooked]:
    for canton in run.closing.canton:
        books = CantonData(run, canton)
        for line in (paf_line(books), pre_line(books), pgg_line(books)):
            if excess := _excess(line, canton.title):
                yield Unbooked(canton.number, line.name, line.label, excess)


def _excess(line: Line, canton: Words) -> Figure | None:
    computed, booked = line.computed, line.booked
    # A provision booked to the euro is not short.
    if not isinstance(computed, Figure) or booked is None or computed.value - booked.value < 1:
        return None
    return total(Text("{item}, {canton}", item=line.label, canton=canton), (computed, deducted(booked)))


def _once_booked(
    terms: MarginTerms, booked: Position, lines: Requirement, unbooked: tuple[Unbooked, ...]
) -> Position:
    charge = total(Text("Provisions still to book"), (each.excess for each in unbooked))
    reading = Text("The extra provisions are charged in full to own funds, before any tax or profit sharing.")
    own = total(booked.own.label, (booked.own, deducted(charge)), "R.385-1", (reading,))
    pgg = total(Text("PGG still to book"), (each.excess for each in unbooked if each.name == "pgg"))
    on_pgg = product(
        Text("Requirement on the extra PGG"), (pgg, terms.rules["margin_euro_rate"], lines.pm_retained)
    )
    return position(terms, own, total(booked.requirement.label, (booked.requirement, on_pgg), "R.385-2"))


def _warnings(closing: Closing, margin: Margin) -> Iterator[Message]:
    yield from margin_input_warnings(closing, margin.reserves)
    for each in margin.unbooked:
        text = Text(
            "{item}: the computed provision exceeds the booked one by {excess}. The margin rests on the "
            "booked one.",
            item=each.label,
            excess=each.excess,
        )
        yield Message(text, f"canton.{each.canton}.{each.name}")
    yield from gap_warnings(margin.balances)


def _has_inputs(closing: Closing) -> bool:
    return closing.own_funds != OwnFunds() or bool(len(closing.members) and len(closing.assets))


PART = Part("margin", _has_inputs, margin_of)
