"""A saver's accounts, rolled forward to retirement.

The run-off, the latent cost, the PGG, the projection's pools and Solvency II's shocks all use these formulas.
"""

from dataclasses import dataclass, replace

import numpy as np

from frps_desktop.closing.inputs.product import Product
from frps_desktop.engine.core.arrays import Floats, Ints, ShortInts, ratio, running_product, sum_by
from frps_desktop.engine.core.distinct import distinct
from frps_desktop.engine.members.lives import Lives
from frps_desktop.engine.members.model_points import Lines, per_product

Dates = int | Ints | ShortInts
"""Years from the closing: one date, one for each saver, or a column, which gives results by [date, saver]."""


@dataclass(frozen=True)
class Savers:
    """The savers' lines, with the accounts and the yearly premiums of one member of each."""

    products: tuple[Product, ...]
    lives: Lives
    staying: Floats
    """The chance of not having exited, by [date, product]."""
    product: Ints
    life: Ints
    retirement: ShortInts
    guaranteed_rate: Floats
    count: Floats
    savings: Floats
    units: Floats
    euro_premium: Floats
    unit_premium: Floats

    @property
    def last_retirement(self) -> int:
        return int(self.retirement.max(initial=0))

    def presence(self, dates: Dates) -> Floats:
        """Return the chance that a saver has neither died nor exited."""
        return self.lives.alive[dates, self.life] * self.staying[dates, self.product]

    def savings_at(self, dates: Dates) -> Floats:
        """Return the euro savings of a saver who is still there. They earn the guaranteed rate."""
        return self.savings * (1 + self.guaranteed_rate) ** dates

    def units_at(self, dates: Dates) -> Floats:
        """Return the units of a saver who is still there, net of their loading and before any return."""
        loading = per_product(self.products, "unit_linked_loading")[self.product]
        return self.units * (1 - loading) ** dates

    def after_premiums(self, invested_share: Floats) -> "Savers":
        """Return the savers once this share of a year's premiums has reached their accounts."""
        return replace(
            self,
            savings=self.savings + invested_share * self.euro_premium,
            units=self.units + invested_share * self.unit_premium,
        )

    def merged(self, owner: Ints) -> tuple["Savers", Ints]:
        """Return one mean saver for those of one owner who roll forward alike, and the owner of each.

        The savers of an owner, such as a pool, must belong to one product.
        """
        example, merged_into = distinct(owner, self.life, self.guaranteed_rate, self.retirement)
        count = sum_by(merged_into, self.count, len(example))

        def mean(amounts: Floats) -> Floats:
            return ratio(sum_by(merged_into, self.count * amounts, len(example)), count)

        mean_savers = replace(
            self,
            product=self.product[example],
            life=self.life[example],
            retirement=self.retirement[example],
            guaranteed_rate=self.guaranteed_rate[example],
            count=count,
            savings=mean(self.savings),
            units=mean(self.units),
            euro_premium=mean(self.euro_premium),
            unit_premium=mean(self.unit_premium),
        )
        return mean_savers, owner[example]


def staying(exit_rates: Floats) -> Floats:
    """Return the chance of not having exited by each date from 0, given rates by [year from 1, product]."""
    return running_product(1 - exit_rates)


def savers_on(lines: Lines, products: tuple[Product, ...], lives: Lives) -> Savers:
    """Return the savers on these lines, with their products' exit rates."""
    exit_rates = np.tile(per_product(products, "exit_rate"), (len(lives.q), 1))
    return Savers(
        products=products,
        lives=lives,
        staying=staying(exit_rates),
        product=lines.product,
        life=lives.members(lines),
        retirement=lines.start,
        guaranteed_rate=lines.current_rate,
        count=lines.count,
        savings=lines.savings,
        units=lines.unit_linked,
        euro_premium=lines.premium - lines.unit_premium,
        unit_premium=lines.unit_premium,
    )


@dataclass(frozen=True)
class SaversRunOff:
    """The savers' totals by [year from N+1, product]. No later premium or profit share is credited."""

    retiring_heads: Floats
    retiring_savings: Floats
    """The number and the euro savings of those who retire on 1 January."""
    heads: Floats
    savings: Floats
    units: Floats
    premiums: Floats
    """The number, the accounts and the yearly premiums of those who go on saving on 1 January."""
    leavers: Floats
    """The euro savings paid on 31 December to those who died or exited during the year."""


def roll_forward(savers: Savers) -> SaversRunOff:
    """Follow the savers year by year, until the last one retires."""
    savers, product = savers.merged(savers.product)
    flows = SaversRunOff(*np.zeros((7, len(savers.lives.q), len(savers.products))))

    def total(amounts: Floats) -> Floats:
        return sum_by(product, savers.count * amounts, len(savers.products))

    for date in range(savers.last_retirement + 1):
        presence = savers.presence(date)
        savings = savers.savings_at(date)
        retiring = np.where(date == savers.retirement, presence, 0.0)
        saving = np.where(date < savers.retirement, presence, 0.0)
        leaving = np.where(date < savers.retirement, presence - savers.presence(date + 1), 0.0)
        flows.retiring_heads[date] = total(retiring)
        flows.retiring_savings[date] = total(retiring * savings)
        flows.heads[date] = total(saving)
        flows.savings[date] = total(saving * savings)
        flows.units[date] = total(saving * savers.units_at(date))
        flows.premiums[date] = total(saving * (savers.euro_premium + savers.unit_premium))
        flows.leavers[date] = total(leaving * savers.savings_at(date + 1))
    return flows
