"""The margin's formulas, for one date or for arrays over years and scenarios."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from frps_desktop.base.figures import Figure
from frps_desktop.base.language import Text
from frps_desktop.closing.inputs.canton import GENERAL_FUND
from frps_desktop.closing.inputs.own_funds import OwnFunds
from frps_desktop.closing.model import Closing
from frps_desktop.engine.core.arrays import Amounts, Floats
from frps_desktop.engine.law.own_funds import development_loan, eligible_unpaid_capital, own_funds
from frps_desktop.engine.law.requirement import over_cantons, requirement
from frps_desktop.rules.legal import Rules


@dataclass(frozen=True)
class MarginTerms:
    """What the closing fixes. A projection varies only the provisions, own funds and unrealised gains."""

    own: float
    """Own funds admitted without limit at the closing, capitalisation reserves included."""
    funds: OwnFunds
    euro_rate: float
    unit_linked_rate: float
    constant_requirement: float
    """The requirement on entered amounts, such as capital at risk, which no projection moves."""
    rules: Rules

    def own_after(self, years: ArrayLike) -> Floats:
        """`own` some years later, before any result: only a development loan runs down."""
        run_down = development_loan(self.funds, self.rules, 0) - development_loan(
            self.funds, self.rules, years
        )
        return self.own - run_down

    def requirement(self, pm: Amounts, pgg: Amounts, unit_linked: Amounts) -> Floats:
        """R.385-2."""
        variable = self.euro_rate * (pm + pgg) + self.unit_linked_rate * unit_linked
        return np.asarray(variable + self.constant_requirement)

    def guarantee_fund(self, requirement: Amounts) -> Floats:
        """R.385-3: a third of the requirement, with a floor."""
        share, floor = self.rules["guarantee_fund_share"], self.rules["guarantee_fund_floor"]
        return np.maximum(share.value * requirement, floor.value)

    def cap(self, own: Amounts, requirement: Amounts) -> Floats:
        """What the limits of R.385-1 II and III apply to."""
        return np.maximum(0.0, np.minimum(requirement, own))

    def admitted_dated(self, cap: Amounts) -> Floats:
        return np.minimum(self.funds.subordinated_dated, self.rules["subordinated_dated_limit"].value * cap)

    def admitted_debt(self, cap: Amounts) -> Floats:
        """R.385-1 II 1°."""
        return np.minimum(
            self.funds.subordinated_undated + self.admitted_dated(cap),
            self.rules["subordinated_limit"].value * cap,
        )

    def admitted_unpaid_capital(self, cap: Amounts) -> Floats:
        """R.385-1 III 1°."""
        eligible = eligible_unpaid_capital(self.funds, self.rules).value
        return np.minimum(eligible, self.rules["unpaid_capital_limit"].value * cap)

    def margin(self, own: Amounts, requirement: Amounts) -> Floats:
        """R.385-1, without unrealised gains."""
        cap = self.cap(own, requirement)
        return own + self.admitted_debt(cap) + self.admitted_unpaid_capital(cap)

    def shortfall(self, margin: Amounts, requirement: Amounts) -> Floats:
        """Negative when the margin is covered."""
        return np.maximum(requirement, self.guarantee_fund(requirement)) - margin

    def gains_share_of(self, canton: int) -> float:
        limit = 1.0 if canton == GENERAL_FUND else self.rules["canton_gains_limit"].value
        return min(self.funds.admitted_gains_share, limit)

    def admitted_gains(self, net_gains: Mapping[int, Amounts]) -> Floats:
        """R.385-1 III 2° and 3°, from each canton's market value less book value. They add to `margin`."""
        counted = (np.minimum(gain, self.gains_share_of(number) * gain) for number, gain in net_gains.items())
        derivatives = np.asarray(self.funds.derivative_gains - self.funds.derivative_losses)
        return np.maximum(0.0, sum(counted, derivatives))


def margin_terms(
    closing: Closing, rules: Rules, pm: float, unit_linked: float, constant_pm: float = 0.0
) -> MarginTerms:
    """`pm` and `unit_linked` are the fund's at the closing: they fix the ratios that a projection keeps.

    `constant_pm` is on top of `pm`, and is not projected.
    """
    lines = requirement(
        closing,
        rules,
        Figure(pm + constant_pm, Text("PM")),
        Figure(unit_linked, Text("Unit-linked provisions")),
    )
    euro_rate = rules["margin_euro_rate"].value * lines.pm_retained.value
    unit_linked_rate = rules["margin_unit_linked_rate"].value * lines.pm_retained.value
    if lines.all_units.value:
        unit_linked_rate = sum(line.value for line in lines.units) / lines.all_units.value
    constant = (
        sum(line.value for line in lines.entered)
        + euro_rate * (constant_pm + over_cantons(closing, "booked_strengthening").value)
        + unit_linked_rate * closing.own_funds.requirement.unit_linked
    )
    own = own_funds(closing, rules).value
    return MarginTerms(own, closing.own_funds, euro_rate, unit_linked_rate, constant, rules)
