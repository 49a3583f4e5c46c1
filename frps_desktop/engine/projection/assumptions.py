"""How the fund behaves in a projection, apart from its trading."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from frps_desktop.closing.inputs.product import Product
from frps_desktop.closing.model import Closing
from frps_desktop.engine.core.arrays import Bools, Floats
from frps_desktop.engine.law.tax import tax_rate
from frps_desktop.rules.legal import Rules

TargetRate = Callable[[int, Floats], Floats | float]
"""From the year and last year's served rates, by [product, scenario]: the rate to serve."""
ExitRule = Callable[[int, Floats, Floats], Floats]
"""From the year, the products' exit rates by [product, 1] and last year's served rates: the exit rates."""


@dataclass(frozen=True)
class Crediting:
    ppb_years: int
    pooled: bool = False
    target_rate: TargetRate | None = None
    """Without one, a product credits what is due and its expiring vintages."""
    realises_gains: bool = False
    """Whether gains on non-amortisable assets are realised when the PPB cannot fund the target."""
    shares_profits: bool = True
    """If not, nothing is due, and only expiring vintages are credited."""


@dataclass(frozen=True)
class Premiums:
    follows_history: bool
    scheduled_years: int
    decay: float = 0.0

    def yearly_mean(self, product: Product) -> float | None:
        """A.385-2 1°. None where savers pay their own premiums."""
        history = product.premium_history
        return sum(history) / len(history) if history and self.follows_history else None

    def scheduled(self, year: int) -> float:
        """The share of their own premium that savers pay."""
        return (1 - self.decay) ** (year - 1) * (year <= self.scheduled_years)


@dataclass(frozen=True)
class Mortality:
    """Factors on every q below 1."""

    projected: float = 1.0
    reserving: float = 1.0


def _products_own_rates(year: int, rates: Floats, served: Floats) -> Floats:
    return rates


def _as_entered(year: int) -> float:
    return 1.0


@dataclass(frozen=True)
class Assumptions:
    rules: Rules
    tax_rate: float
    investment_fee: float
    crediting: Crediting
    exits: ExitRule = _products_own_rates
    expense_level: Callable[[int], Floats | float] = _as_entered
    """From the year, by scenario: a factor on expenses, but not on commissions or investment fees."""
    uses_shocked_pgg: Bools | bool = False
    """By scenario."""


def premiums_of(closing: Closing) -> Premiums:
    settings = closing.stress
    return Premiums(settings.premiums == "history", settings.premium_years, settings.premium_decay)


def assumptions_of(closing: Closing, rules: Rules) -> Assumptions:
    """Those of the central stress scenario."""
    settings, target = closing.stress, closing.stress.target_rate
    crediting = Crediting(
        ppb_years=int(rules["ppb_years"].value),
        pooled=settings.profit_sharing_pool == "canton",
        target_rate=None if target is None else lambda year, served: np.full(served.shape, target),
    )
    return Assumptions(rules, tax_rate(closing, rules).value, settings.investment_fee, crediting)
