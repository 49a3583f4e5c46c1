"""The margin's formulas, for one date or for arrays over years and scenarios."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from frps_desktop.closing.canton import GENERAL_FUND
from frps_desktop.closing.model import Closing
from frps_desktop.engine.arrays import Floats
from frps_desktop.rules.legal import Rules

Amounts = Floats | float


@dataclass(frozen=True)
class MarginTerms:
    """What the closing fixes. A projection varies only the provisions, own funds and unrealised gains."""

    own: float
    """Own funds admitted without limit at the closing, capitalisation reserves included."""
    undated: float
    dated: float
    euro_rate: float
    unit_linked_rate: float
    constant_requirement: float
    """The requirement on entered amounts, such as capital at risk, which no projection moves."""
    gains_share: float
    rules: Rules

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
        return np.minimum(self.dated, self.rules["subordinated_dated_limit"].value * cap)

    def admitted_debt(self, cap: Amounts) -> Floats:
        """R.385-1 II 1°."""
        return np.minimum(
            self.undated + self.admitted_dated(cap), self.rules["subordinated_limit"].value * cap
        )

    def margin(self, own: Amounts, requirement: Amounts) -> Floats:
        """R.385-1, without unrealised gains."""
        return own + self.admitted_debt(self.cap(own, requirement))

    def shortfall(self, margin: Amounts, requirement: Amounts) -> Floats:
        """Negative when the margin is covered."""
        return np.maximum(requirement, self.guarantee_fund(requirement)) - margin

    def gains_share_of(self, canton: int) -> float:
        limit = 1.0 if canton == GENERAL_FUND else self.rules["canton_gains_limit"].value
        return min(self.gains_share, limit)

    def admitted_gains(self, net_gains: Mapping[int, Amounts]) -> Floats:
        """R.385-1 III 2°, from each canton's market value less book value. They add to `margin`."""
        counted = (np.minimum(gain, self.gains_share_of(number) * gain) for number, gain in net_gains.items())
        return np.maximum(0.0, sum(counted, np.zeros(())))


def margin_terms(closing: Closing, rules: Rules, pm: float, unit_linked: float) -> MarginTerms:
    """`pm` and `unit_linked` are the fund's at the closing: they fix the ratios that a projection keeps."""
    funds = closing.own_funds
    reserves = funds.reserves + sum(canton.capitalisation_reserve for canton in closing.canton)
    return MarginTerms(
        own=funds.capital + reserves + funds.retained_earnings - funds.deductions,
        undated=funds.subordinated_undated,
        dated=funds.subordinated_dated,
        euro_rate=rules["margin_euro_rate"].value,
        unit_linked_rate=rules["margin_unit_linked_rate"].value,
        constant_requirement=0.0,
        gains_share=funds.admitted_gains_share,
        rules=rules,
    )
