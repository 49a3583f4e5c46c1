"""The solvency margin of a closing: as booked, with unrealised gains, and once larger provisions are booked.

The items of the margin are in `law/own_funds.py`, and the lines of its requirement in `law/requirement.py`.
"""

from collections.abc import Iterator
from dataclasses import dataclass

from frps_desktop.base.errors import InputError
from frps_desktop.base.figures import Figure
from frps_desktop.base.language import Text, Words
from frps_desktop.closing.inputs.own_funds import OwnFunds
from frps_desktop.closing.model import Closing
from frps_desktop.engine.assets.portfolio import PORTFOLIOS
from frps_desktop.engine.core.figures import deducted, product, total
from frps_desktop.engine.core.run import Part, Run
from frps_desktop.engine.law.margin import MarginTerms, margin_terms
from frps_desktop.engine.law.requirement import RequirementLines, by_canton, requirement_lines
from frps_desktop.engine.margin.input_checks import margin_input_warnings, missing_pm
from frps_desktop.engine.margin.position import Position, admitted_gains, position
from frps_desktop.engine.margin.reconciliation import Reconciliation, gap_warnings, reconcile
from frps_desktop.engine.members.reserves import Reserves, reserves_of
from frps_desktop.engine.provisions.balance_sheet import paf_line, pgg_line, pre_line
from frps_desktop.engine.provisions.canton_data import CantonData


@dataclass(frozen=True)
class UnbookedProvision:
    """The amount by which a computed provision exceeds the booked one."""

    canton: int
    name: str
    label: Words
    excess: Figure


@dataclass(frozen=True)
class Margin:
    booked: Position
    lines: RequirementLines
    reserves: dict[int, Reserves]
    gains: Figure
    unbooked: tuple[UnbookedProvision, ...]
    once_booked: Position | None
    balances: tuple[Reconciliation, ...]
    """There are none without an inventory."""

    @property
    def has_pm(self) -> bool:
        return any(reserves.is_known for reserves in self.reserves.values())

    @property
    def with_gains(self) -> Position:
        return self.booked.with_gains(self.gains)


def _has_inputs(closing: Closing) -> bool:
    return closing.own_funds != OwnFunds() or bool(len(closing.members) and len(closing.assets))


def _compute(run: Run) -> Margin:
    closing = run.closing
    reserves = {canton.number: reserves_of(run, canton) for canton in closing.canton}
    if problems := list(missing_pm(closing, reserves)):
        raise InputError(problems)
    pm = by_canton(closing, Text("PM"), [held.pm for held in reserves.values()])
    units = by_canton(closing, Text("Unit-linked savings"), [held.unit_linked for held in reserves.values()])
    lines = requirement_lines(closing, run.rules, pm, units)
    terms = margin_terms(closing, run.rules, pm.value, units.value)
    booked = position(terms, terms.own_funds, lines.total)
    portfolios = run.get(PORTFOLIOS)
    gains = admitted_gains(closing, terms, portfolios)
    unbooked = tuple(_unbooked(run))
    once_booked = _once_booked(terms, lines, unbooked) if unbooked else None
    balances = reconcile(closing, reserves, portfolios) if len(closing.assets) else ()
    run.warnings.extend(margin_input_warnings(closing, reserves))
    for provision in unbooked:
        text = Text(
            "{item}: the computed provision exceeds the booked one by {excess}. The margin rests on the "
            "booked one.",
            item=provision.label,
            excess=provision.excess,
        )
        run.warn(text, f"canton.{provision.canton}.{provision.name}")
    run.warnings.extend(gap_warnings(balances))
    return Margin(booked, lines, reserves, gains, unbooked, once_booked, balances)


def _unbooked(run: Run) -> Iterator[UnbookedProvision]:
    for canton in run.closing.canton:
        data = CantonData(run, canton)
        for line in (paf_line(data), pre_line(data), pgg_line(data)):
            # A provision booked to the euro is not short.
            if isinstance(line.computed, Figure) and line.booked and (line.gap or 0) >= 1:
                label = Text("{item}, {canton}", item=line.label, canton=canton.title)
                excess = total(label, (line.computed, deducted(line.booked)))
                yield UnbookedProvision(canton.number, line.name, line.label, excess)


def _once_booked(
    terms: MarginTerms, lines: RequirementLines, unbooked: tuple[UnbookedProvision, ...]
) -> Position:
    """Return the position once the missing provisions are charged. A larger PGG raises the requirement."""
    charge = total(Text("Provisions still to book"), (item.excess for item in unbooked))
    reading = Text("The extra provisions are charged in full to own funds, before any tax or profit sharing.")
    own_funds = total(terms.own_funds.label, (terms.own_funds, deducted(charge)), "R.385-1", (reading,))
    pgg = total(Text("PGG still to book"), (item.excess for item in unbooked if item.name == "pgg"))
    rate = terms.rules["margin_euro_rate"]
    on_pgg = product(Text("Requirement on the extra PGG"), (pgg, rate, lines.pm_retained))
    return position(terms, own_funds, total(lines.total.label, (lines.total, on_pgg), "R.385-2"))


PART = Part("margin", _has_inputs, _compute)
