"""Solvency II own funds: the net assets, less what a canton cannot give up, within the tiers' limits."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from frps_desktop.base.figures import Figure
from frps_desktop.base.language import Text
from frps_desktop.closing.inputs.canton import GENERAL_FUND
from frps_desktop.closing.inputs.own_funds import OwnFunds
from frps_desktop.engine.core.figures import deducted, total
from frps_desktop.engine.solvency2.best_estimate.valuation import SURPLUS_FUNDS, FundValuation
from frps_desktop.engine.solvency2.explanations import at_least_zero, recalled
from frps_desktop.rules.legal import Rules

TIERS_ARTICLE = "2015/35 art. 82"


def net_assets(
    valuation: FundValuation, risk_margin: Figure, deduction: Figure, deferred_tax: Figure
) -> Figure:
    """Return the excess of assets over liabilities (2009/138, article 88)."""
    terms = (
        valuation.asset_value,
        deducted(valuation.prudent_best_estimate),
        valuation.surplus_funds,
        deducted(recalled(risk_margin)),
        deduction,
        deducted(valuation.other_liabilities),
        deducted(deferred_tax),
    )
    return total(Text("Excess of assets over liabilities"), terms, "2009/138 art. 88")


def restricted_own_funds(valuation: FundValuation, notional_scrs: Mapping[int, Figure]) -> Figure:
    """Return the cantons' surplus funds beyond their notional SCRs, which cover no other risk (§131)."""
    excesses = []
    for canton in valuation.cantons:
        if canton.number != GENERAL_FUND:
            surplus_funds = Figure(canton.surplus_funds, valuation.surplus_funds.label, formula=SURPLUS_FUNDS)
            excess = total(canton.title, (surplus_funds, deducted(notional_scrs[canton.number])))
            excesses.append(at_least_zero(excess))
    reading = Text(
        "A canton's future profits can be transferred. Only its surplus funds are restricted, "
        "and count up to its notional SCR."
    )
    return total(Text("Restricted own funds of cantons"), excesses, "ACPR S2 §131", (reading,))


@dataclass(frozen=True)
class Tiers:
    """The own funds by quality. Only the first tier is without limit (article 82)."""

    first: Figure
    second: Figure
    third: Figure

    def eligible_for_scr(self, scr: Figure, rules: Rules) -> Figure:
        third_limit = rules["s2_tier3_limit"]
        joint_limit = rules["s2_lower_tiers_limit"]
        third = min(self.third.value, third_limit.value * scr.value)
        lower_tiers = Figure(
            min(self.second.value + third, joint_limit.value * scr.value),
            Text("Tiers 2 and 3 within their limits"),
            formula=Text(
                "min(tier 2 + min(tier 3, {third} × SCR), {both} × SCR)", third=third_limit, both=joint_limit
            ),
            inputs=(self.second, self.third, recalled(scr), third_limit, joint_limit),
        )
        return total(Text("Own funds eligible for the SCR"), (self.first, lower_tiers), TIERS_ARTICLE)

    def eligible_for_mcr(self, mcr: Figure, rules: Rules) -> Figure:
        limit = rules["s2_mcr_tier2_limit"]
        second = Figure(
            min(self.second.value, limit.value * mcr.value),
            Text("Tier 2 within its limit"),
            formula=Text("At most {limit} of the MCR", limit=limit),
            inputs=(self.second, recalled(mcr), limit),
        )
        return total(Text("Own funds eligible for the MCR"), (self.first, second), TIERS_ARTICLE)


def tiers_of(
    net_assets: Figure, restricted: Figure, deferred_tax: Figure, booked: OwnFunds, rules: Rules
) -> Tiers:
    """Return the tiers. A deferred tax asset is tier 3, and undated debt beyond its limit goes to tier 2."""
    tax_asset = total(Text("Deferred tax asset (tier 3)"), (at_least_zero(deducted(recalled(deferred_tax))),))
    terms = (net_assets, deducted(restricted), deducted(booked.figure("dividends")), deducted(tax_asset))
    unrestricted = total(Text("Tier 1, without debt"), terms)
    limit = rules["s2_restricted_tier1_limit"]
    undated = booked.figure("subordinated_undated")
    room = max(0.0, unrestricted.value) * limit.value / (1 - limit.value) if limit.value < 1 else math.inf
    undated_in_first = Figure(
        min(undated.value, room),
        Text("Undated debt in tier 1"),
        formula=Text("min(debt, max(0, tier 1 without debt) × {limit} / (1 - {limit}))", limit=limit),
        inputs=(undated, recalled(unrestricted), limit),
        readings=(Text("Undated debt is taken to qualify for tier 1, and dated debt for tier 2."),),
    )
    first = total(Text("Tier 1"), (unrestricted, undated_in_first))
    second = total(Text("Tier 2"), (undated, deducted(undated_in_first), booked.figure("subordinated_dated")))
    return Tiers(first, second, tax_asset)
