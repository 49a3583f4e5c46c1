"""The closing's risk-free curve, year by year."""

from dataclasses import dataclass

import numpy as np

from frps_desktop.base.errors import InputError
from frps_desktop.base.language import Text
from frps_desktop.closing.lists.curve import CURVE_FILE, CurvePoints
from frps_desktop.closing.lists.row_checks import problems_in
from frps_desktop.closing.model import Closing
from frps_desktop.engine.core.arrays import Floats
from frps_desktop.engine.economy.smith_wilson import convergence_speed, smith_wilson
from frps_desktop.rules.legal import Rules

KEY = "solvency2.curve"
_EXTRAPOLATED_TO = 150


@dataclass(frozen=True, eq=False)
class Curve:
    rates: Floats
    """The annual spot rates at 1, 2, … years."""

    @property
    def last_maturity(self) -> int:
        return len(self.rates)

    def discounts(self, years: int) -> Floats:
        """Return the discount factors at 0, 1, … `years`. Past the curve, its last forward rate goes on."""
        known = np.append(1.0, (1 + self.rates) ** -np.arange(1.0, self.last_maturity + 1))
        beyond = known[-1] * (known[-1] / known[-2]) ** np.arange(1, years - self.last_maturity + 1)
        return np.append(known, beyond)[: years + 1]


def has_curve(closing: Closing) -> bool:
    return len(closing.data[CurvePoints]) > 0


def risk_free_curve(closing: Closing, *, basic: bool = False) -> Curve:
    """Return the curve, with the volatility adjustment if the closing asks for it and `basic` is false."""
    maturities, rates = _points(closing, closing.solvency2.volatility_adjustment and not basic)
    if closing.solvency2.ultimate_forward_rate is not None:
        return _extrapolated(closing, maturities, rates, closing.solvency2.ultimate_forward_rate)
    if maturities[-1] < 1:
        raise InputError(Text("The curve needs a maturity of at least one year."), KEY)
    years = np.arange(1, int(maturities[-1]) + 1)
    logs = np.interp(years, np.append(0, maturities), np.append(0, maturities * np.log1p(rates)))
    return Curve(np.expm1(logs / years))


def _points(closing: Closing, with_adjustment: bool) -> tuple[Floats, Floats]:
    points = closing.data[CurvePoints]
    if closing.solvency2.curve not in (None, CURVE_FILE):
        text = Text(
            "{file} has not been read. Name it in a closing folder, or import it on the Solvency II page.",
            file=closing.solvency2.curve,
        )
        raise InputError(text, KEY)
    if problems := problems_in(points, closing):
        raise InputError(problems)
    points = points.take(np.argsort(points["maturity"]))
    points = points.take(points["maturity"] > 0)
    if not len(points):
        raise InputError(
            Text("A risk-free curve is needed: EIOPA's workbook, or a file of maturities and rates."), KEY
        )
    rates = points["rate_with_va" if with_adjustment else "rate"]
    if np.isnan(rates).any():
        text = Text(
            "The curve lacks rates with the volatility adjustment. Import EIOPA's workbook, "
            "add a rate_with_va column, or turn the adjustment off."
        )
        raise InputError(text, "solvency2.volatility_adjustment")
    return points["maturity"], rates


def _extrapolated(closing: Closing, maturities: Floats, rates: Floats, ultimate: float) -> Curve:
    liquid = maturities <= (closing.solvency2.last_liquid_point or np.inf)
    if not liquid.any():
        raise InputError(Text("The curve has no point up to this maturity."), "solvency2.last_liquid_point")
    maturities, rates = maturities[liquid], rates[liquid]
    alpha = closing.solvency2.convergence_speed or convergence_speed(
        maturities, rates, ultimate, Rules.of(closing)
    )
    years = np.arange(1.0, _EXTRAPOLATED_TO + 1)
    if alpha is None or (discounts := smith_wilson(maturities, rates, ultimate, alpha, years)).min() <= 0:
        text = Text(
            "Smith-Wilson cannot join these points to the ultimate forward rate. Check the last ones."
        )
        raise InputError(text, "solvency2.ultimate_forward_rate")
    return Curve(discounts ** (-1 / years) - 1)
