"""The SCR, the MCR and the own funds that cover them, under one set of rules."""

from dataclasses import dataclass, replace

from frps_desktop.base.figures import Figure
from frps_desktop.base.language import Text
from frps_desktop.base.units import Unit
from frps_desktop.closing.inputs.canton import GENERAL_FUND
from frps_desktop.closing.model import Closing
from frps_desktop.engine.core.arrays import Floats, ratio
from frps_desktop.engine.core.figures import deducted, total
from frps_desktop.engine.economy.curve import Curve
from frps_desktop.engine.law.requirement import AT_RISK
from frps_desktop.engine.solvency2.deferred_tax import deferred_tax
from frps_desktop.engine.solvency2.formulas import Activity, minimum_capital, operational_scr, risk_margin
from frps_desktop.engine.solvency2.modules import Modules
from frps_desktop.engine.solvency2.tiers import eligible_own_funds
from frps_desktop.engine.solvency2.values import Valuation
from frps_desktop.rules.legal import Rules

_CAP_ROUNDS = 60


@dataclass(frozen=True)
class Setting:
    """What the capital depends on, besides the shocks and the rules."""

    closing: Closing
    valuation: Valuation
    run_off: Floats
    basic_curve: Curve
    activity: Activity
    solvency1_requirement: Figure


@dataclass(frozen=True)
class Requirement:
    operational: Figure
    absorbed_by_sharing: Figure
    absorbed_by_tax: Figure
    adjustment: Figure
    scr: Figure
    deferred_tax: Figure
    deduction: Figure


@dataclass(frozen=True)
class Capital:
    modules: Modules
    requirement: Requirement
    notional_scrs: dict[int, float]
    risk_margin: Figure
    mcr: Figure
    net_assets: Figure
    restricted: Figure
    dividends: Figure
    own_funds: Figure
    """Eligible to cover the SCR."""
    own_funds_for_mcr: Figure

    @property
    def scr(self) -> Figure:
        return self.requirement.scr

    @property
    def eligible_debt(self) -> Figure:
        terms = (self.own_funds, deducted(self.net_assets), self.restricted, self.dividends)
        return total(Text("Subordinated debt, within the tiers' limits"), terms, self.own_funds.article)

    @property
    def coverage(self) -> Figure | None:
        return _coverage(Text("Coverage of the SCR"), self.own_funds, self.scr)

    @property
    def mcr_coverage(self) -> Figure | None:
        return _coverage(Text("Coverage of the MCR"), self.own_funds_for_mcr, self.mcr)


def _coverage(label: Text, own: Figure, required: Figure) -> Figure | None:
    if required.value < 1:
        return None
    formula = Text("own funds / requirement")
    return Figure(own.value / required.value, label, Unit.SHARE, formula, (own, required))


def capital_of(setting: Setting, modules: Modules, rules: Rules) -> Capital:
    closing, valuation = setting.closing, setting.valuation
    margin = _risk_margin(setting, modules, rules)
    requirement = _with_capped_deduction(setting, modules, margin, rules)
    notional = _notional_scrs(valuation, modules, requirement)
    net_assets = total(
        Text("Excess of assets over liabilities"),
        (
            valuation.asset_value,
            deducted(valuation.prudent_best_estimate),
            valuation.surplus_funds,
            deducted(margin),
            requirement.deduction,
            deducted(valuation.other_liabilities),
            deducted(requirement.deferred_tax),
        ),
        "2009/138 art. 88",
    )
    restricted = _restricted(valuation, notional)
    mcr = _mcr(setting, requirement, margin, rules)
    dividends = closing.own_funds.figure("dividends")
    basic = total(
        Text("Own funds, without subordinated debt"), (net_assets, deducted(restricted), deducted(dividends))
    )
    eligible = eligible_own_funds(
        basic, requirement.deferred_tax, closing.own_funds, requirement.scr, mcr, rules
    )
    return Capital(modules, requirement, notional, margin, mcr, net_assets, restricted, dividends, *eligible)


def _risk_margin(setting: Setting, modules: Modules, rules: Rules) -> Figure:
    basics = [each.unhedgeable for each in modules.cantons]
    basic = Figure(sum(each.gross for each in basics), Text("Basic SCR without market risk or deposits"))
    sharing = Figure(sum(each.absorbed for each in basics), Text("Adjustment for profit sharing"))
    operational = operational_scr(basic, setting.valuation.euro_best_estimate, setting.activity, rules)
    unhedgeable = total(Text("SCR without market risk"), (basic, deducted(sharing), operational))
    return risk_margin(unhedgeable, setting.run_off, setting.basic_curve, rules)


def _kept_share(setting: Setting, deduction: Figure, margin: Figure) -> float:
    """Of the best estimate: a transitional deduction comes off the risk margin first (§179 and §181)."""
    beyond = max(0.0, deduction.value - margin.value)
    return max(0.0, 1 - float(ratio(beyond, setting.valuation.prudent_best_estimate.value)))


def _requirement(
    setting: Setting, modules: Modules, margin: Figure, deduction: Figure, rules: Rules
) -> Requirement:
    valuation, tax = setting.valuation, deferred_tax(setting.closing, rules)
    euros = valuation.euro_best_estimate * _kept_share(setting, deduction, margin)
    operational = operational_scr(modules.bscr, euros, setting.activity, rules)
    sharing = Figure(
        sum(each.bscr.absorbed for each in modules.cantons),
        Text("Adjustment for profit sharing"),
        formula=Text("For each canton: gross less net basic SCR, between 0 and its discretionary benefits"),
        inputs=(modules.bscr, valuation.discretionary),
        article="2015/35 art. 206",
    )
    loss = Figure(modules.bscr.value - sharing.value + operational.value, Text("Loss before tax"))
    gains = total(Text("Revaluation of own funds"), (valuation.future_profits, deducted(margin), deduction))
    by_tax = tax.absorbed(gains, loss)
    adjustment = total(Text("Adjustments"), (sharing, by_tax), "2015/35 art. 205")
    terms = (modules.bscr, deducted(adjustment), operational)
    scr = total(Text("Solvency capital requirement (SCR)"), terms, "2009/138 art. 103")
    return Requirement(operational, sharing, by_tax, adjustment, scr, tax.liability(gains), deduction)


def _with_capped_deduction(setting: Setting, modules: Modules, margin: Figure, rules: Rules) -> Requirement:
    """§176 and §177. The cap depends on the SCR, which the deduction moves: the two are solved together."""
    valuation, asked = setting.valuation, setting.closing.solvency2.figure("transitional_deduction")
    deduction = Figure(0.0, Text("Transitional deduction"), article=asked.article)
    found = _requirement(setting, modules, margin, deduction, rules)
    for _ in range(_CAP_ROUNDS if asked.value else 0):
        cap = total(
            Text("Cap on the deduction"),
            (
                Figure(valuation.prudent_best_estimate.value, valuation.prudent_best_estimate.label),
                deducted(valuation.surplus_funds),
                margin,
                Figure(found.scr.value, found.scr.label),
                deducted(valuation.book_provisions),
                deducted(setting.solvency1_requirement),
            ),
        )
        value, formula = max(0.0, min(asked.value, cap.value)), Text("The amount entered, within its cap")
        deduction = replace(deduction, value=value, formula=formula, inputs=(asked, cap))
        found = _requirement(setting, modules, margin, deduction, rules)
    return found


def _notional_scrs(valuation: Valuation, modules: Modules, requirement: Requirement) -> dict[int, float]:
    """Operational risk and deferred tax are shared out by net basic SCR."""
    net = {each.number: each.bscr.net for each in modules.cantons}
    weights = net if sum(net.values()) else {each.number: each.best_estimate for each in valuation.cantons}
    return {n: requirement.scr.value * float(ratio(w, sum(weights.values()))) for n, w in weights.items()}


def _restricted(valuation: Valuation, notional: dict[int, float]) -> Figure:
    cantons = (each for each in valuation.cantons if each.number != GENERAL_FUND)
    reading = Text(
        "A canton's future profits can be transferred. Only its surplus funds are restricted, "
        "and count up to its notional SCR."
    )
    excesses = (Figure(max(0.0, each.surplus_funds - notional[each.number]), each.title) for each in cantons)
    return total(Text("Restricted own funds of cantons"), excesses, "ACPR S2 §131", (reading,))


def _mcr(setting: Setting, requirement: Requirement, margin: Figure, rules: Rules) -> Figure:
    valuation, kept = setting.valuation, _kept_share(setting, requirement.deduction, margin)
    risks = setting.closing.own_funds.requirement
    return minimum_capital(
        requirement.scr,
        rules,
        guaranteed=kept * (valuation.euro_best_estimate - valuation.discretionary.value),
        discretionary=kept * valuation.discretionary.value,
        unit_linked=kept * valuation.unit_linked.value,
        at_risk=max(0.0, sum(getattr(risks, name) for name in AT_RISK) - risks.ceded_capital_at_risk),
    )
