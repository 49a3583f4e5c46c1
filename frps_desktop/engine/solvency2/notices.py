"""What the reader of a Solvency II run must know."""

from collections.abc import Iterator

from frps_desktop.base.errors import Message
from frps_desktop.base.language import Text
from frps_desktop.base.units import Quantity, Unit, percent
from frps_desktop.closing.inputs.economy import Generator
from frps_desktop.closing.lists.scenarios import EconomicScenarios, Swaptions
from frps_desktop.closing.model import Closing
from frps_desktop.engine.core.figures import exceeds
from frps_desktop.engine.law.requirement import AT_RISK
from frps_desktop.engine.solvency2.basis import Basis
from frps_desktop.engine.solvency2.exposures import exposure_warnings
from frps_desktop.engine.solvency2.result import Comparison
from frps_desktop.rules.legal import Rules
from frps_desktop.rules.solvency2 import scale

_WORRYING_GAP = 0.01
_KEYS = {
    "sampling_error": "solvency2.scenarios",
    "leakage": "solvency2.scenarios",
    "final_flows": "solvency2.horizon",
    "perceptible_effect": "solvency2",
}
_REMEDIES = {
    "sampling_error": Text("Use more scenarios."),
    "leakage": Text("It is allocated prudently. Use more scenarios, or match their moments."),
    "final_flows": Text("Lengthen the horizon."),
    "perceptible_effect": Text("The best estimate counts only one year of them."),
}


def input_warnings(closing: Closing, basis: Basis, rules: Rules) -> Iterator[Message]:
    inputs, requirement = closing.solvency2, closing.own_funds.requirement
    yield from exposure_warnings([each.exposures for each in basis.assets.values()], inputs, rules)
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


def _scenario_warnings(closing: Closing, basis: Basis) -> Iterator[Message]:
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


def result_warnings(found: Comparison) -> Iterator[Message]:
    for name, check in found.checks.items():
        if check.passes is False:
            text = Text(
                "{check}: {value}. {conclusion}. {remedy}",
                check=check.figure.label,
                value=check.figure,
                conclusion=check.comment,
                remedy=_REMEDIES[name],
            )
            yield Message(text, _KEYS[name])
    deduction = found.capital.requirement.deduction
    if deduction.inputs and deduction.value < deduction.inputs[0].value:
        text = Text(
            "The transitional deduction is capped at {amount}.", amount=Quantity(deduction.value, Unit.EURO)
        )
        yield Message(text, "solvency2.transitional_deduction")
