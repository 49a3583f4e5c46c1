"""Deferred tax, and how much of a loss it absorbs (article 207; ACPR's notice, §104 and §156)."""

from dataclasses import dataclass

from frps_desktop.base.figures import Figure
from frps_desktop.base.language import Text
from frps_desktop.closing.model import Closing
from frps_desktop.engine.law.tax import losses_used, tax_rate
from frps_desktop.rules.legal import Rules
from frps_desktop.rules.solvency2 import scale


@dataclass(frozen=True)
class DeferredTax:
    rate: Figure
    losses_carried: Figure
    recoverable: Figure

    def _owed(self, gains: float) -> float:
        return self.rate.value * max(gains - self.losses_carried.value, -self.recoverable.value)

    def liability(self, gains: Figure) -> Figure:
        """`gains` are economic less book own funds. An asset is negative."""
        return Figure(
            self._owed(gains.value) + 0.0,
            Text("Net deferred tax liability"),
            formula=Text("tax rate × max(revaluation - losses carried, - recoverable losses)"),
            inputs=(self.rate, gains, self.losses_carried, self.recoverable),
            article="2015/35 art. 15",
        )

    def absorbed(self, gains: Figure, loss: Figure) -> Figure:
        return Figure(
            self._owed(gains.value) - self._owed(gains.value - loss.value),
            Text("Adjustment for deferred tax"),
            formula=Text("The fall in the net deferred tax liability after the loss"),
            inputs=(loss, self.liability(gains)),
            article="2015/35 art. 207",
        )


def deferred_tax(closing: Closing, rules: Rules) -> DeferredTax:
    inputs = closing.solvency2
    threshold, share = rules["tax_loss_threshold"], rules["tax_loss_share"]
    profits = inputs.new_business_profit * (
        1 - scale(rules, "deferred_tax")["haircuts"][: inputs.tax_horizon]
    )
    recoverable = Figure(
        float(losses_used(profits, profits, rules).sum()),
        Text("Recoverable losses"),
        formula=Text("The losses that new business can absorb, after the ACPR's haircuts from year 4"),
        inputs=(inputs.figure("new_business_profit"), inputs.figure("tax_horizon"), threshold, share),
        article="ACPR S2 §156",
    )
    return DeferredTax(tax_rate(closing, rules), closing.tax.figure("losses_carried"), recoverable)
