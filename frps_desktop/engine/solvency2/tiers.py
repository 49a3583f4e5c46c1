"""Which own funds may cover the SCR and the MCR (article 82)."""

from frps_desktop.base.figures import Figure
from frps_desktop.base.language import Text
from frps_desktop.closing.inputs.own_funds import OwnFunds
from frps_desktop.engine.core.figures import deducted, total
from frps_desktop.rules.legal import Rules

ARTICLE = "2015/35 art. 82"


def eligible_own_funds(
    basic: Figure, deferred_tax: Figure, funds: OwnFunds, scr: Figure, mcr: Figure, rules: Rules
) -> tuple[Figure, Figure]:
    """For the SCR, then for the MCR."""
    restricted, lower, third, for_mcr = (
        rules[f"s2_{name}_limit"] for name in ("restricted_tier1", "lower_tiers", "tier3", "mcr_tier2")
    )
    tax_asset = Figure(max(0.0, -deferred_tax.value), Text("Deferred tax asset (tier 3)"))
    core = max(0.0, basic.value - tax_asset.value)
    room = core * restricted.value / (1 - restricted.value) if restricted.value < 1 else float("inf")
    undated = Figure(
        min(funds.subordinated_undated, room),
        Text("Undated debt in tier 1"),
        formula=Text("At most {limit} of tier 1", limit=restricted),
        inputs=(funds.figure("subordinated_undated"), restricted),
        readings=(Text("Undated debt is taken to qualify for tier 1, and dated debt for tier 2."),),
    )
    first = total(Text("Tier 1"), (basic, deducted(tax_asset), undated))
    debts = (funds.figure("subordinated_undated"), deducted(undated), funds.figure("subordinated_dated"))
    second = total(Text("Tier 2"), debts)
    others = Figure(
        min(second.value + min(tax_asset.value, third.value * scr.value), lower.value * scr.value),
        Text("Tiers 2 and 3 within their limits"),
        formula=Text("min(tier 2 + min(tier 3, {third} × SCR), {both} × SCR)", third=third, both=lower),
        inputs=(second, tax_asset, third, lower),
    )
    second_for_mcr = Figure(
        min(second.value, for_mcr.value * mcr.value),
        Text("Tier 2 within its limit"),
        formula=Text("At most {limit} of the MCR", limit=for_mcr),
        inputs=(second, for_mcr),
    )
    return (
        total(Text("Own funds eligible for the SCR"), (first, others), ARTICLE),
        total(Text("Own funds eligible for the MCR"), (first, second_for_mcr), ARTICLE),
    )
