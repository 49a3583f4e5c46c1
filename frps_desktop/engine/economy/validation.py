"""Tests of a set of scenarios, by simulation (ACPR's Solvency II notice, §76 to 79)."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from frps_desktop.engine.core.arrays import Floats
from frps_desktop.engine.economy.curve import Curve
from frps_desktop.engine.economy.paths import Paths
from frps_desktop.engine.economy.shocks import CORRELATED
from frps_desktop.engine.economy.swaptions import RateModel, Swaption

TESTED_MATURITIES = (5, 10, 20)
USUAL_SWAPTIONS = tuple(Swaption(expiry, tenor) for expiry in (1, 5, 10, 20) for tenor in (5, 10, 20))
_ROUNDING = 1e-9


@dataclass(frozen=True)
class MartingaleTest:
    """For each year from 1: the mean deflated price over today's price, which should be 1."""

    asset: str
    ratios: Floats
    half_widths: Floats

    @property
    def largest_gap(self) -> float:
        return float(np.abs(self.ratios - 1).max())

    @property
    def years_outside(self) -> int:
        return int((np.abs(self.ratios - 1) > self.half_widths + _ROUNDING).sum())


@dataclass(frozen=True)
class SwaptionTest:
    """Normal volatilities."""

    expiry: int
    tenor: int
    quoted: float | None
    by_formula: float | None
    simulated: float
    half_width: float


@dataclass(frozen=True)
class CorrelationTest:
    pair: str
    target: float | None
    measured: float


@dataclass(frozen=True)
class Validation:
    martingales: tuple[MartingaleTest, ...]
    swaptions: tuple[SwaptionTest, ...]
    correlations: tuple[CorrelationTest, ...]


def martingale_tests(paths: Paths, curve: Curve, inflation: float | None) -> Iterator[MartingaleTest]:
    """`inflation` is the rate that the price index should average, where it is known."""
    discounts = curve.discounts(paths.horizon + max(TESTED_MATURITIES))[:, None]
    dates = np.arange(paths.horizon + 1)
    assets = {"deflator": 1 / discounts[dates]}
    for maturity in TESTED_MATURITIES:
        prices = np.array([each[:, maturity - 1] for each in paths.zero_prices])
        assets[f"zero_{maturity}"] = prices / discounts[dates + maturity]
    assets |= {"equity": paths.equity, "property": paths.real_estate}
    if inflation is not None:
        assets["inflation"] = paths.prices / (discounts[dates] * (1 + inflation) ** dates[:, None])
    if paths.credit and paths.credit.pools:
        step = max(paths.credit.pools)
        term = len(paths.credit.pools[step]) - 1
        shares = np.array(
            [paths.credit.paid_shares(step, year, term - year)[:, -1] for year in range(term + 1)]
        )
        bond = [paths.zero_prices[year][:, term - year - 1] for year in range(term)]
        assets["credit"] = shares / shares[0] * np.vstack([*bond, np.ones(paths.count)]) / discounts[term]
    for name, values in assets.items():
        deflated = (paths.deflators[: len(values)] * values)[1:]
        yield MartingaleTest(name, deflated.mean(axis=1), paths.half_width(deflated))


def swaption_tests(
    paths: Paths, curve: Curve, model: RateModel | None, quotes: Mapping[Swaption, float]
) -> Iterator[SwaptionTest]:
    for swaption in quotes or USUAL_SWAPTIONS:
        if swaption.expiry > paths.horizon:
            continue
        prices = paths.zero_prices[swaption.expiry][:, : swaption.tenor]
        swap = 1 - prices[:, -1] - swaption.forward_rate(curve) * prices.sum(axis=1)
        payoffs = paths.deflators[swaption.expiry] * np.maximum(0, swap)
        yield SwaptionTest(
            swaption.expiry,
            swaption.tenor,
            quotes.get(swaption),
            swaption.volatility(model.swaption_price(swaption), curve) if model else None,
            swaption.volatility(float(payoffs.mean()), curve),
            swaption.volatility(float(paths.half_width(payoffs)), curve),
        )


def correlation_tests(
    paths: Paths, shocks: Floats | None, targets: Mapping[str, float]
) -> Iterator[CorrelationTest]:
    """Rates and indices are measured on the scenarios themselves; real rates and credit on their shocks."""
    two_years = np.array([each[:, 1] for each in paths.zero_prices[:-1]])
    one_year = np.array([each[:, 0] for each in paths.zero_prices])
    moves = {
        "rates": np.log(two_years / one_year[:-1] / one_year[1:]),
        "equity": np.diff(np.log(paths.equity * paths.deflators), axis=0),
        "property": np.diff(np.log(paths.real_estate * paths.deflators), axis=0),
    }
    if shocks is not None:
        moves |= {name: shocks[:, CORRELATED.index(name)] for name in ("real", "credit")}
    scores = {
        name: (values - values.mean(axis=1, keepdims=True)) / values.std(axis=1, keepdims=True)
        for name, values in moves.items()
        if values.std(axis=1).min() > _ROUNDING
    }
    for first, second in combinations(scores, 2):
        pair = f"{first}_{second}"
        yield CorrelationTest(pair, targets.get(pair), float((scores[first] * scores[second]).mean()))
