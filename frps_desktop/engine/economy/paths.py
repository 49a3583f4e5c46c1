"""A set of risk-neutral scenarios, and its adjustment to a curve."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from frps_desktop.engine.core.arrays import Floats
from frps_desktop.engine.economy.credit import Credit
from frps_desktop.engine.economy.curve import Curve

CONFIDENCE_FACTOR = 1.959964
"""Standard errors on each side of a 95 % interval."""
_FEWEST_TO_TILT, _LARGEST_TILT = 20, 0.5


@dataclass(frozen=True)
class Paths:
    """Arrays are by year from 0, then by scenario. Indices start at 1 and reinvest their income."""

    deflators: Floats
    zero_prices: Sequence[Floats]
    """For each year: by scenario, then by maturity from 1 year."""
    equity: Floats
    real_estate: Floats
    prices: Floats
    """The index of inflation."""
    credit: Credit | None = None
    is_paired: bool = False
    is_matched: bool = False

    @property
    def horizon(self) -> int:
        return len(self.deflators) - 1

    @property
    def count(self) -> int:
        return int(self.deflators.shape[1])

    @property
    def maturities(self) -> list[int]:
        return [prices.shape[1] for prices in self.zero_prices]

    def take(self, some: slice) -> "Paths":
        """Some of the scenarios."""
        credit = self.credit and replace(
            self.credit, pools={k: v[:, some] for k, v in self.credit.pools.items()}
        )
        equity, real_estate, prices = (each[:, some] for each in (self.equity, self.real_estate, self.prices))
        zero_prices = [each[some] for each in self.zero_prices]
        return Paths(self.deflators[:, some], zero_prices, equity, real_estate, prices, credit)

    def spot_rates(self, year: int, maturity: int) -> Floats:
        return self.zero_prices[year][:, maturity - 1] ** (-1 / maturity) - 1

    def half_width(self, values: Floats) -> Floats:
        """Of the 95 % interval of the mean over the last axis. An antithetic pair is one draw."""
        count = values.shape[-1]
        gaps = values - values.mean(axis=-1, keepdims=True)
        if self.is_paired and count > 3:
            gaps = np.add.reduceat(gaps, np.arange(0, count, 2), axis=-1)
        draws = gaps.shape[-1]
        return CONFIDENCE_FACTOR * np.sqrt((gaps**2).sum(axis=-1) * draws / max(1, draws - 1)) / count


def _discounts_needed(curve: Curve, maturities: Sequence[int]) -> Floats:
    return curve.discounts(len(maturities) + max(maturities))


def _rescaled(paths: Paths, factors: Floats, bond_factors: Sequence[Floats]) -> Paths:
    """Each year's deflators and deflated zero-coupons times a factor. Deflated indices do not move."""
    by_year = factors[: paths.horizon + 1, None]
    return replace(
        paths,
        deflators=paths.deflators * by_year,
        zero_prices=[
            prices * (factor / own)
            for prices, factor, own in zip(paths.zero_prices, bond_factors, by_year, strict=True)
        ],
        equity=paths.equity / by_year,
        real_estate=paths.real_estate / by_year,
    )


def shifted(paths: Paths, old: Curve, new: Curve) -> Paths:
    """The same draws around another curve. Inflation is unchanged, so real rates take the shift."""
    ratios = _discounts_needed(new, paths.maturities) / _discounts_needed(old, paths.maturities)
    later = [ratios[year + 1 : year + 1 + longest] for year, longest in enumerate(paths.maturities)]
    return _rescaled(paths, ratios, later)


def matched(paths: Paths, curve: Curve) -> Paths:
    """Moment matching: deflated zero-coupons and indices then have exactly today's price as their mean."""
    discounts = _discounts_needed(curve, paths.maturities)
    later = [
        discounts[year + 1 : year + 1 + prices.shape[1]] / (paths.deflators[year] @ prices / paths.count)
        for year, prices in enumerate(paths.zero_prices)
    ]
    paths = _rescaled(paths, discounts[: paths.horizon + 1] / paths.deflators.mean(axis=1), later)
    equity, real_estate = (
        _fair(paths.deflators * each) / paths.deflators for each in (paths.equity, paths.real_estate)
    )
    return replace(paths, equity=equity, real_estate=real_estate, is_matched=True)


def _fair(deflated: Floats) -> Floats:
    """Tilts each year's returns so that they are fair both to a holder of the index and to a fixed stake.

    Scaling the index alone would let a few extreme scenarios bias the returns of all the others.
    """
    fair = [deflated[0]]
    for returns in deflated[1:] / deflated[:-1]:
        stakes = np.array([np.ones(len(returns)), fair[-1]])
        tilt = np.linalg.lstsq(stakes * returns @ stakes.T, stakes @ (returns - 1), rcond=1e-9)[0] @ stakes
        can_tilt = len(returns) >= _FEWEST_TO_TILT and np.abs(tilt).max() < _LARGEST_TILT
        following = fair[-1] * returns * (1 - tilt * can_tilt)
        fair.append(following / following.mean())
    return np.array(fair)


def certainty_equivalent(paths: Paths, curve: Curve) -> Paths:
    """The one scenario in which everything earns the forward rates."""
    discounts = _discounts_needed(curve, paths.maturities)
    deflators = discounts[: paths.horizon + 1, None]
    forwards = [
        discounts[None, year + 1 : year + 1 + longest] / discounts[year]
        for year, longest in enumerate(paths.maturities)
    ]
    prices = np.average(paths.prices, axis=1, weights=paths.deflators)[:, None]
    return Paths(deflators, forwards, 1 / deflators, 1 / deflators, prices)
