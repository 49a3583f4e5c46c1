"""Deferred tax, and how much of a loss it absorbs (article 207; ACPR's notice, §104 and §156)."""

from dataclasses import dataclass, replace

from frps_desktop.base.figures import Figure
from frps_desktop.base.language import Text
from frps_desktop.base.units import Unit, format_exact
from frps_desktop.closing.model import Closing
from frps_desktop.engine.core.figures import deducted, total
from frps_desktop.engine.law.tax import losses_used, tax_rate
from frps_desktop.engine.solvency2.explanations import recalled
from frps_desktop.rules.legal import Rules
from frps_desktop.rules.solvency2 import scale


@dataclass(frozen=True)
class DeferredTax:
    rate: Figure
    losses_carried: Figure
    recoverable: Figure

    def liability(self, gains: Figure) -> Figure:
        """Return the tax on a revaluation of the own funds. A tax asset is negative."""
        taxable = max(gains.value - self.losses_carried.value, 0.0 - self.recoverable.value)
        return Figure(
            self.rate.value * taxable + 0.0,  # Adding zero keeps -0.0 out of the results.
            Text("Net deferred tax liability"),
            formula=Text("tax rate × max(revaluation - losses carried, - recoverable losses)"),
            inputs=(self.rate, gains, self.losses_carried, self.recoverable),
            article="2015/35 art. 15",
        )

    def absorbed(self, gains: Figure, loss: Figure) -> Figure:
        """Return the fall in the liability when the fund bears this loss (article 207)."""
        gains_left = total(Text("Revaluation after the loss"), (recalled(gains), deducted(loss)))
        after = replace(self.liability(gains_left), label=Text("Net deferred tax liability after the loss"))
        terms = (recalled(self.liability(gains)), deducted(after))
        return total(Text("Adjustment for deferred tax"), terms, "2015/35 art. 207")


def revaluation(future_profits: Figure, risk_margin: Figure, deduction: Figure) -> Figure:
    """Return the economic own funds less the booked ones, before tax."""
    terms = (future_profits, deducted(risk_margin), deduction)
    return total(Text("Revaluation of own funds"), map(recalled, terms))


def deferred_tax_terms(closing: Closing, rules: Rules) -> DeferredTax:
    """Return the tax rate, the losses carried, and the losses that new business could absorb (§156)."""
    inputs = closing.solvency2
    haircuts = scale(rules, "deferred_tax")["haircuts"][: inputs.tax_horizon]
    profits = inputs.new_business_profit * (1 - haircuts)
    recoverable = Figure(
        float(losses_used(profits, profits, rules).sum()),
        Text("Recoverable losses"),
        formula=Text(
            "For each year, the profit after its haircut, in full up to the threshold and in part above it. "
            "The haircuts are {haircuts}, in %.",
            haircuts=" / ".join(format_exact(haircut, Unit.SHARE) for haircut in haircuts.tolist()),
        ),
        inputs=(
            inputs.figure("new_business_profit"),
            inputs.figure("tax_horizon"),
            rules["tax_loss_threshold"],
            rules["tax_loss_share"],
        ),
        article="ACPR S2 §156",
    )
    return DeferredTax(tax_rate(closing, rules), closing.tax.figure("losses_carried"), recoverable)
