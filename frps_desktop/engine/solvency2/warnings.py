"""What the reader of a Solvency II run must be warned of."""

import re
from collections.abc import Iterator

from frps_desktop.base.errors import Message
from frps_desktop.base.figures import Figure
from frps_desktop.base.language import Text
from frps_desktop.base.units import euros, percent
from frps_desktop.closing.inputs.economy import Generator
from frps_desktop.closing.lists.row_checks import listed
from frps_desktop.closing.lists.scenarios import EconomicScenarios, Swaptions
from frps_desktop.closing.model import Closing
from frps_desktop.engine.assets.issuers import name_key
from frps_desktop.engine.core.figures import exceeds
from frps_desktop.engine.law.requirement import AT_RISK
from frps_desktop.engine.solvency2.best_estimate.basis import FundBasis
from frps_desktop.engine.solvency2.best_estimate.checks import ReliabilityCheck
from frps_desktop.engine.solvency2.exposures import UNNAMED, UNRATED, Exposures, known_states, step_of
from frps_desktop.engine.solvency2.scr.market import symmetric_adjustment
from frps_desktop.rules.legal import Rules
from frps_desktop.rules.solvency2 import scale

_WORRYING_GAP = 0.01
_KEYS_AND_REMEDIES = {
    "sampling_error": ("solvency2.scenarios", Text("Use more scenarios.")),
    "leakage": (
        "solvency2.scenarios",
        Text("It is allocated prudently. Use more scenarios, or match their moments."),
    ),
    "final_flows": ("solvency2.horizon", Text("Lengthen the horizon.")),
    "perceptible_effect": ("solvency2", Text("The best estimate counts only one year of them.")),
}


def input_warnings(closing: Closing, basis: FundBasis, rules: Rules) -> Iterator[Message]:
    inputs, requirement = closing.solvency2, closing.own_funds.requirement
    for text in _doubts_on_assets([canton.assets.exposures for canton in basis.cantons.values()]):
        yield Message(text, "assets")
    if (applied := symmetric_adjustment(inputs, rules).value) != inputs.symmetric_adjustment:
        text = Text("The symmetric adjustment is limited to {value} at this closing.", value=percent(applied))
        yield Message(text, "solvency2.symmetric_adjustment")
    yield from _scenario_warnings(closing, basis)
    if inputs.new_business_profit and inputs.tax_horizon >= scale(rules, "deferred_tax")["justified_from"]:
        text = Text("The ACPR expects a justification for counting this many years of future profit.")
        yield Message(text, "solvency2.tax_horizon")
    entered = (
        requirement.points_provision,
        requirement.disability,
        requirement.unit_linked,
        requirement.ceded_pm,
    )
    if any((*entered, *(canton.diversification_provision for canton in closing.canton))):
        text = Text(
            "Solvency II values only the members' file. It leaves out reinsurance, points schemes, "
            "eurocroissance, disability riders and units entered as amounts."
        )
        yield Message(text, "solvency2")
    yield from _unvalued_amounts(closing)
    lines = basis.liabilities.valued.lines
    for index, product in enumerate(closing.product):
        if any(product.premium_history) and not lines.premium[lines.product == index].any():
            text = Text("No saver has a premium of their own, so Solvency II counts no future premium.")
            yield Message(text, f"product.{product.name}.premium_history")


def _doubts_on_assets(cantons: list[Exposures]) -> Iterator[Text]:
    ratings, currencies, states = set(), set(), set()
    unnamed = unrated_cash = 0.0
    for held in cantons:
        ratings |= {rating for rating in set(held.lines["rating"]) if step_of(rating) is None}
        currencies |= set(held.lines["currency"][held.is_foreign])
        states |= set(held.lines["issuer"][held.is_exempt]) - known_states(held.lines).keys()
        unnamed += held.values[held.may_be_concentrated & (held.names == UNNAMED)].sum()
        unrated_cash += held.values[held.of_class("cash") & (held.steps == UNRATED)].clip(0).sum()
    if unread := sorted(ratings):
        yield Text("These ratings are not understood, and count as none: {ratings}.", ratings=listed(unread))
    if unread := sorted(name for name in currencies if not re.fullmatch("[A-Za-z]{3}", name.strip())):
        yield Text(
            "These currencies are not understood, and count as foreign: {names}. Write EUR, USD and so on.",
            names=listed(unread),
        )
    if doubtful := sorted(name for name in states if name_key(name)):
        yield Text(
            "These issuers of government bonds are taken for Member States, with no spread or concentration "
            "risk: {names}. If one is not, class its bonds as corporate.",
            names=listed(doubtful),
        )
    if unnamed:
        yield Text(
            "Assets worth {amount} name no issuer. They are taken as diversified, "
            "with no concentration risk.",
            amount=euros(unnamed),
        )
    if unrated_cash:
        yield Text(
            "Cash worth {amount} has no rating. It is charged as a deposit with an unrated bank, "
            "which costs far more than a rated one: give the bank's name and rating.",
            amount=euros(unrated_cash),
        )


def _unvalued_amounts(closing: Closing) -> Iterator[Message]:
    if any(getattr(closing.own_funds.requirement, name) for name in AT_RISK):
        text = Text(
            "Capital at risk counts in the MCR only. The SCR lacks its mortality and catastrophe risk."
        )
        yield Message(text, "own_funds.requirement")
    for canton in closing.canton:
        if canton.limits.other_commitments:
            text = Text(
                "Solvency II own funds do not deduct these commitments, and may be overstated by as much."
            )
            yield Message(text, f"canton.{canton.number}.limits.other_commitments")
        if exceeds(canton.surplus_funds.ppb or 0.0, sum(canton.ppb.values())):
            text = Text("Solvency II counts no more PPB than the booked vintages. Enter it by vintage.")
            yield Message(text, f"canton.{canton.number}.surplus_funds.ppb")


def _scenario_warnings(closing: Closing, basis: FundBasis) -> Iterator[Message]:
    market, settings = basis.market, closing.solvency2.generator
    if market.model is None:
        deflator = market.before.martingales[0]
        if deflator.largest_gap > _WORRYING_GAP and 2 * deflator.years_outside > len(deflator.ratios):
            text = Text(
                "The imported scenarios do not fit this curve: their deflators miss it by up to {gap}.",
                gap=percent(deflator.largest_gap),
            )
            yield Message(text, EconomicScenarios.name)
        return
    if not len(closing.data[Swaptions]) and settings.rate_volatility == Generator().rate_volatility:
        text = Text(
            "The volatility of rates is illustrative. Import swaption volatilities, "
            "or your group's scenarios."
        )
        yield Message(text, "solvency2.generator.rate_volatility")


def result_warnings(checks: dict[str, ReliabilityCheck], deduction: Figure) -> Iterator[Message]:
    for name, check in checks.items():
        if check.passes is False:
            key, remedy = _KEYS_AND_REMEDIES[name]
            text = Text(
                "{check}: {value}. {conclusion}. {remedy}",
                check=check.figure.label,
                value=check.figure,
                conclusion=check.comment,
                remedy=remedy,
            )
            yield Message(text, key)
    if deduction.inputs and deduction.value < deduction.inputs[0].value:
        text = Text("The transitional deduction is capped at {amount}.", amount=euros(deduction.value))
        yield Message(text, "solvency2.transitional_deduction")
