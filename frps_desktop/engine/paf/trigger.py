"""The test that decides whether a PAF is computed (ANC 2015-11, article 142-8)."""

from dataclasses import dataclass

from frps_desktop.base.figures import Figure
from frps_desktop.base.language import Text
from frps_desktop.base.units import Unit
from frps_desktop.engine.paf.basis import PafBasis
from frps_desktop.rules.legal import Rules

ARTICLE = "ANC 142-8"
COMPARED_DECIMALS = 12


@dataclass(frozen=True)
class Trigger:
    mean_pm: Figure
    reduced_yield: Figure
    guaranteed_rate: Figure
    test: Figure


def mean_pm(opening: Figure, closing: Figure) -> Figure:
    return Figure(
        (opening.value + closing.value) / 2,
        Text("Mean PM"),
        formula=Text("(opening PM + closing PM) / 2"),
        inputs=(opening, closing),
        article=ARTICLE,
        cell="C0010/R0040",
    )


def reduced_yield(asset_yield: Figure, rules: Rules) -> Figure:
    """Return the real asset yield, less a fifth."""
    share = rules["paf_trigger_share"]
    return Figure(
        share.value * asset_yield.value,
        Text("Reduced asset yield"),
        Unit.RATE,
        Text("{share} × real asset yield", share=share),
        inputs=(asset_yield, share),
        article=ARTICLE,
        cell="C0010/R0050",
    )


def guaranteed_rate(interest: Figure, profit_share: Figure, pm: Figure) -> Figure:
    """Return what the contracts guarantee, as a rate on the mean PM."""
    return Figure(
        (interest.value + profit_share.value) / pm.value if pm.value else 0.0,
        Text("Guaranteed yield"),
        Unit.RATE,
        Text("(technical interest + guaranteed profit share) / mean PM"),
        inputs=(interest, profit_share, pm),
        article=ARTICLE,
        cell="C0010/R0060",
    )


def trigger(basis: PafBasis, rules: Rules) -> Trigger:
    """Set off the trigger when the guaranteed yield exceeds the reduced asset yield."""
    pm = mean_pm(basis.figure("opening_pm"), basis.figure("closing_pm"))
    earned = reduced_yield(basis.figure("asset_yield"), rules)
    owed = guaranteed_rate(basis.figure("technical_interest"), basis.figure("guaranteed_profit_share"), pm)
    if basis.has_liabilities:
        positive = round(owed.value - earned.value, COMPARED_DECIMALS) > 0
        reading = Text("Two rates equal to 12 decimals do not set off the trigger.")
    else:
        positive, reading = False, Text("A canton without euro liabilities does not set off the trigger.")
    test = Figure(
        float(positive),
        Text("Trigger set off"),
        Unit.FLAG,
        Text("guaranteed yield > reduced asset yield"),
        inputs=(owed, earned),
        article=ARTICLE,
        cell="C0010/R0070",
        readings=(reading,),
    )
    return Trigger(pm, earned, owed, test)
