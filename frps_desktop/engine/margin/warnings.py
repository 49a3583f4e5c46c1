"""Doubts on the margin's inputs, which the closing's margin and the stress tests share."""

from collections.abc import Iterator, Mapping

from frps_desktop.base.errors import Message
from frps_desktop.base.language import Text
from frps_desktop.closing.inputs.own_funds import DEBTS
from frps_desktop.closing.model import Closing
from frps_desktop.engine.margin.reconciliation import FUNDS
from frps_desktop.engine.members.reserves import Reserves, emptied_warning, typed_pm_warning


def margin_input_warnings(closing: Closing, reserves: Mapping[int, Reserves]) -> Iterator[Message]:
    funds = closing.own_funds
    if not any(getattr(funds, name) for name in (*FUNDS, *DEBTS)):
        yield Message(Text("No own funds are entered: the margin counts none."), "own_funds.capital")
    if not any(each.is_known for each in reserves.values()):
        yield Message(Text("There are no members and no typed PM: the requirement counts no PM."), "members")
    for canton in closing.canton:
        found = reserves[canton.number]
        yield from emptied_warning(canton, found)
        if found.members:
            yield from typed_pm_warning(canton, found.pm.value)
    if funds.requirement.points_provision and funds.requirement.points_theoretical_pm is None:
        text = Text("Without the theoretical PM, the requirement on points schemes is not capped.")
        yield Message(text, "own_funds.requirement.points_theoretical_pm")
    if funds.admitted_gains_share and not len(closing.assets):
        text = Text("Without the assets, the share of unrealised gains admitted applies to nothing.")
        yield Message(text, "own_funds.admitted_gains_share")
    yield from _counted_twice(closing, reserves)


def _counted_twice(closing: Closing, reserves: Mapping[int, Reserves]) -> Iterator[Message]:
    """R.385-2 I 3° and 4°: the rule on expenses replaces the one on provisions."""
    entered = closing.own_funds.requirement
    provisions = {
        "unit_linked": entered.unit_linked + sum(each.unit_linked.value for each in reserves.values()),
        "diversification": sum(canton.diversification_provision for canton in closing.canton),
    }
    for kind, provision in provisions.items():
        if provision and getattr(entered, f"{kind}_expenses") and not getattr(entered, f"{kind}_revisable"):
            text = Text(
                "Expenses are entered, but no provision with revisable loadings: the requirement counts "
                "these contracts twice, on their expenses and on their provision. Enter that provision."
            )
            yield Message(text, f"own_funds.requirement.{kind}_revisable")
