"""One basis of valuation, central or shocked, as the projection sees it."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from frps_desktop.closing.inputs.economy import Management
from frps_desktop.engine.core.arrays import Bools, Floats, Ints
from frps_desktop.engine.economy.scenarios import ScenarioSet
from frps_desktop.engine.projection.pooling import PooledMembers
from frps_desktop.engine.solvency2.dynamic_exits import extra_exit_rate
from frps_desktop.engine.solvency2.holdings import OpeningAssets
from frps_desktop.rules.legal import Rules

TARGET_MATURITY = 10


@dataclass(frozen=True)
class Lapses:
    """A shock on savers' exits. Each term is the same for all, or by product."""

    factor: Floats | float = 1.0
    mass: Floats | float = 0.0
    """The share who leave in the first year."""

    def only(self, products: Bools) -> "Lapses":
        return Lapses(np.where(products, self.factor, 1.0), np.where(products, self.mass, 0.0))

    def applied(self, rates: Floats, year: Ints | int) -> Floats:
        rates = np.clip(rates * self.factor, 0.0, 1.0)
        return rates + (1 - rates) * self.mass * (year == 1)


@dataclass(frozen=True)
class World:
    """For one canton."""

    paths: ScenarioSet
    groups: PooledMembers
    assets: OpeningAssets
    lapses: Lapses = field(default_factory=Lapses)
    expense_rise: float = 0.0
    inflation_rise: float = 0.0

    def expense_level(self, year: int) -> float:
        return (1 + self.expense_rise) * (1 + self.inflation_rise) ** (year - 1)


@dataclass(frozen=True)
class Behaviour:
    """The projection's `Prices`, its target rate and its exits, in one set of scenarios."""

    paths: ScenarioSet
    lapses: Lapses
    management: Management
    rules: Rules
    replayed: Mapping[int, Floats] | None = None
    """Dynamic exit rates to take as they are, by year (ACPR's notice, §154)."""
    extra_exits: dict[int, Floats] = field(default_factory=dict)

    @property
    def size(self) -> int:
        return self.paths.count

    def unit_return(self, year: int) -> Floats:
        return self.paths.equity[year] / self.paths.equity[year - 1] - 1

    def expense_index(self, year: int) -> Floats:
        return self.paths.price_index[year - 1]

    def target_rate(self, year: int, served: Floats) -> Floats:
        return self.management.target_share * np.maximum(0.0, self.paths.spot_rates(year, TARGET_MATURITY))

    def exits(self, year: int, rates: Floats, served: Floats) -> Floats:
        if self.replayed is not None:
            rates = rates + self.replayed.get(year, 0.0)
        elif self.management.dynamic_exits != "none" and year > 1:
            gaps = served - self.target_rate(year - 1, served)
            self.extra_exits[year] = extra_exit_rate(gaps, self.management.dynamic_exits, self.rules)
            rates = rates + self.extra_exits[year]
        return self.lapses.applied(rates, year)
