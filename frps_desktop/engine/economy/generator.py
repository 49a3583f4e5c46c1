"""Our own risk-neutral scenarios."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from frps_desktop.base.errors import InputError
from frps_desktop.base.language import Text
from frps_desktop.closing.inputs.economy import Generator
from frps_desktop.closing.lists.scenarios import Swaptions
from frps_desktop.closing.model import Closing
from frps_desktop.engine.core.arrays import Floats
from frps_desktop.engine.economy import shocks as factor
from frps_desktop.engine.economy.credit import simulate_credit, transition_matrix
from frps_desktop.engine.economy.curve import Curve
from frps_desktop.engine.economy.hull_white import HullWhite
from frps_desktop.engine.economy.libor import LiborModel
from frps_desktop.engine.economy.paths import Paths, matched
from frps_desktop.engine.economy.swaptions import RateModel, Swaption, calibrate


@dataclass(frozen=True)
class Needs:
    """What a projection will ask of the scenarios."""

    maturities: Sequence[int]
    """The longest zero-coupon, for each year from 0."""
    credit_years: dict[int, int]
    """By credit quality step, the years during which such bonds are held."""


def quotes_of(closing: Closing) -> dict[Swaption, float]:
    lines = closing.data[Swaptions]
    rows = sorted(zip(lines["expiry"], lines["tenor"], lines["volatility"], strict=True))
    return {Swaption(int(expiry), int(tenor)): float(volatility) for expiry, tenor, volatility in rows}


def rate_model(closing: Closing, curve: Curve) -> RateModel:
    """Calibrated if the closing has swaption volatilities."""
    settings = closing.solvency2.generator

    def model_of(mean_reversion: float, volatility: float) -> RateModel:
        if settings.rate_model == "hull_white":
            return HullWhite(curve, mean_reversion, volatility)
        shape = (settings.displacement, settings.long_short_correlation)
        return LiborModel(curve, mean_reversion, volatility, *shape)

    typed, quotes = model_of(settings.mean_reversion, settings.rate_volatility), quotes_of(closing)
    return calibrate(model_of, typed, quotes, curve, settings.calibration_tolerance) if quotes else typed


def generate(
    closing: Closing, curve: Curve, model: RateModel, needs: Needs, *, adjusted: bool
) -> tuple[Paths, Floats]:
    """The scenarios, and the shocks that drove them."""
    inputs, settings = closing.solvency2, closing.solvency2.generator
    years = len(needs.maturities) - 1
    correlations = factor.correlation_matrix(inputs.correlations)
    shocks = factor.draw_shocks(inputs.seed, inputs.scenarios, years, correlations, matched=adjusted)
    equity = _yearly_volatilities(settings.equity_volatility, years)
    real_estate = np.full(years, settings.property_volatility)
    real_discounts = curve.discounts(years) * (1 + closing.stress.expense_inflation) ** np.arange(years + 1)
    with np.errstate(all="ignore"):
        deflators, zero_prices = model.simulate(
            shocks[:, [factor.RATES, factor.SLOPE][: model.factors]], needs.maturities
        )
        real_deflators = _real_deflators(settings, shocks, adjusted)
        paths = Paths(
            deflators,
            zero_prices,
            _martingale(equity, shocks[:, factor.EQUITY]) / deflators,
            _martingale(real_estate, shocks[:, factor.PROPERTY]) / deflators,
            deflators,
            is_paired=True,
        )
    _refuse_explosion(paths)
    if adjusted:
        paths = matched(paths, curve)
    credit = simulate_credit(
        transition_matrix(closing),
        settings.recovery_rate,
        settings.credit_cycle_weight,
        shocks[:, factor.CREDIT],
        needs.credit_years,
    )
    prices = real_discounts[:, None] * real_deflators / paths.deflators
    return replace(paths, prices=prices, credit=credit), shocks


def _yearly_volatilities(by_maturity: Mapping[int, float], years: int) -> Floats:
    """Total variance is linear between the given maturities, and the last volatility holds beyond."""
    key = "solvency2.generator.equity_volatility"
    if not by_maturity:
        raise InputError(Text("Give the volatility for at least one maturity."), key)
    maturities = np.array([0, *sorted(by_maturity)])
    variances = np.array([0, *(maturity * by_maturity[maturity] ** 2 for maturity in maturities[1:])])
    for maturity in maturities[1:][np.diff(variances) < 0]:
        text = Text(
            "The volatility falls so fast at {years} years that the total variance would decrease.",
            years=maturity,
        )
        raise InputError(text, key)
    dates = np.arange(years + 1)
    totals = np.interp(dates, maturities, variances) * np.maximum(1, dates / maturities[-1])
    return np.sqrt(np.maximum(0, np.diff(totals)))


def _martingale(volatilities: Floats, shocks: Floats) -> Floats:
    steps = volatilities[:, None] * (shocks - volatilities[:, None] / 2)
    return np.exp(np.vstack([np.zeros(shocks.shape[1]), np.cumsum(steps, axis=0)]))


def _real_deflators(settings: Generator, shocks: Floats, adjusted: bool) -> Floats:
    """Over their mean. The real rate reverts to a level that itself reverts: Vasicek with two factors."""
    years = len(shocks)
    impulse = np.eye(years, 1)
    drivers = (shocks[:, factor.REAL], shocks[:, factor.REAL_LEVEL])
    responses = (
        _real_accruals(settings, impulse, 0 * impulse),
        _real_accruals(settings, 0 * impulse, impulse),
    )
    variances = np.cumsum(responses[0] ** 2 + responses[1] ** 2, axis=0)
    deflators = np.exp(-_real_accruals(settings, *drivers) - variances / 2)
    return deflators / deflators.mean(axis=1, keepdims=True) if adjusted else deflators


def _real_accruals(settings: Generator, rate_shocks: Floats, level_shocks: Floats) -> Floats:
    """The sum, up to each date, of the real rate's gaps from its central path."""
    rate, level = np.zeros((2, rate_shocks.shape[1]))
    accruals = [rate]
    for rate_shock, level_shock in zip(rate_shocks, level_shocks, strict=True):
        accruals.append(accruals[-1] + rate)
        rate = level + np.exp(-settings.real_rate_reversion) * (rate - level)
        rate = rate + settings.real_rate_volatility * rate_shock
        level = np.exp(-settings.real_level_reversion) * level + settings.real_level_volatility * level_shock
    return np.array(accruals)


def _refuse_explosion(paths: Paths) -> None:
    with np.errstate(all="ignore"):
        sizes = [np.abs(np.log(paths.deflators)).max(axis=0)]
        sizes += [np.abs(np.log(prices)).max(axis=1) for prices in paths.zero_prices]
    # Beyond e^100 either way, sums of deflated amounts lose every digit.
    if count := int((~(np.max(sizes, axis=0) < 100)).sum()):
        text = Text(
            "Rates explode in {count} scenarios, and none is ever dropped. "
            "Lower the volatility, or raise the mean reversion or the displacement.",
            count=count,
        )
        raise InputError(text, "solvency2.generator.rate_volatility")
