"""The solvency capital requirement (2009/138, article 103), and each canton's share of it."""

from dataclasses import dataclass

from frps_desktop.base.figures import Figure
from frps_desktop.base.language import Text
from frps_desktop.base.units import Unit
from frps_desktop.engine.core.arrays import ratio
from frps_desktop.engine.core.figures import deducted, product, total
from frps_desktop.engine.solvency2.best_estimate.valuation import FundValuation
from frps_desktop.engine.solvency2.explanations import recalled
from frps_desktop.engine.solvency2.scr.basic import RiskModules
from frps_desktop.engine.solvency2.scr.deferred_tax import DeferredTax


@dataclass(frozen=True)
class ScrCalculation:
    """The SCR and its terms, with the deferred tax and the transitional deduction that go with it."""

    operational: Figure
    absorbed_by_sharing: Figure
    absorbed_by_tax: Figure
    adjustment: Figure
    scr: Figure
    deferred_tax: Figure
    deduction: Figure


def solvency_capital_requirement(
    bscr: Figure, by_sharing: Figure, operational: Figure, tax: DeferredTax, gains: Figure, deduction: Figure
) -> ScrCalculation:
    """Return the basic SCR plus operational risk, less what profit sharing and deferred tax absorb."""
    loss = total(Text("Loss before tax"), map(recalled, (bscr, deducted(by_sharing), operational)))
    by_tax = tax.absorbed(gains, loss)
    adjustment = total(Text("Adjustments"), (by_sharing, by_tax), "2015/35 art. 205")
    terms = (bscr, deducted(adjustment), operational)
    scr = total(Text("Solvency capital requirement (SCR)"), terms, "2009/138 art. 103")
    return ScrCalculation(operational, by_sharing, by_tax, adjustment, scr, tax.liability(gains), deduction)


def notional_scrs(scr: Figure, modules: RiskModules, valuation: FundValuation) -> dict[int, Figure]:
    """Return the SCR shared between the cantons by net basic SCR, or by best estimate if that is nil."""
    weights = {canton.number: canton.bscr.net for canton in modules.cantons}
    source = Text("By basic SCR, net of profit sharing")
    if not sum(weights.values()):
        weights = {canton.number: canton.best_estimate for canton in valuation.cantons}
        source = Text("By best estimate")
    notional = {}
    for number, weight in weights.items():
        share = Figure(
            float(ratio(weight, sum(weights.values()))), Text("Canton's share"), Unit.SHARE, source
        )
        notional[number] = product(Text("Notional SCR"), (recalled(scr), share))
    return notional
