"""At-the-money swaptions, and the calibration of a rate model to their normal volatilities."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from frps_desktop.base.errors import InputError
from frps_desktop.base.language import Text
from frps_desktop.base.units import percent
from frps_desktop.engine.core.arrays import Floats
from frps_desktop.engine.economy.curve import Curve

_BOUNDS = ((1e-4, 1e-6), (2.0, 0.1))
"""The lowest mean reversion and volatility that a calibration may give, then the highest."""


@dataclass(frozen=True)
class Swaption:
    """The right to pay a yearly fixed rate for `tenor` years, from `expiry`."""

    expiry: int
    tenor: int

    def discounts(self, curve: Curve) -> Floats:
        """Return the discount factors at the expiry, then at each coupon."""
        return curve.discounts(self.expiry + self.tenor)[self.expiry :]

    def annuity(self, curve: Curve) -> float:
        return float(self.discounts(curve)[1:].sum())

    def forward_rate(self, curve: Curve) -> float:
        discounts = self.discounts(curve)
        return float(discounts[0] - discounts[-1]) / self.annuity(curve)

    def volatility(self, price: float, curve: Curve) -> float:
        """Return the normal volatility that gives this price, by Bachelier's formula at the money."""
        return price / self.annuity(curve) * math.sqrt(2 * math.pi / self.expiry)


class RateModel(Protocol):
    @property
    def factors(self) -> int: ...

    @property
    def mean_reversion(self) -> float: ...

    @property
    def volatility(self) -> float: ...

    def swaption_price(self, swaption: Swaption) -> float:
        """Return the price at the money, by formula."""

    def simulate(self, shocks: Floats, maturities: Sequence[int]) -> tuple[Floats, list[Floats]]:
        """Return the deflators and each year's zero-coupon prices. Shocks are by year, factor, scenario."""


def calibrate(
    model_of: Callable[[float, float], RateModel],
    typed_reversion: float,
    quotes: dict[Swaption, float],
    curve: Curve,
    tolerance: float,
) -> RateModel:
    """Return the model that fits the quotes by least squares. One quote alone keeps the mean reversion."""
    from scipy.optimize import least_squares

    def model_at(point: Floats) -> RateModel:
        return model_of(float(point[0]) if len(quotes) > 1 else typed_reversion, float(point[1]))

    def errors(point: Floats) -> Floats:
        model = model_at(point)
        modelled = [swaption.volatility(model.swaption_price(swaption), curve) for swaption in quotes]
        return np.subtract(modelled, list(quotes.values()))

    guess = (0.05, float(np.mean(list(quotes.values()))))
    fit = least_squares(errors, guess, bounds=_BOUNDS, x_scale=(0.05, 0.005), gtol=1e-15)
    misses = errors(fit.x)
    error = float(np.sqrt(np.mean(misses**2)))
    if not error <= tolerance:
        worst = list(quotes)[int(np.abs(misses).argmax())]
        text = Text(
            "The calibration failed: it misses the volatilities by {error} on average, above the tolerance "
            "of {tolerance}. The worst swaption is {expiry} × {tenor} years. "
            "Check that the volatilities are normal ones, or raise the tolerance.",
            error=percent(error),
            tolerance=percent(tolerance),
            expiry=worst.expiry,
            tenor=worst.tenor,
        )
        raise InputError(text, "solvency2.generator.calibration_tolerance")
    return model_at(fit.x)
