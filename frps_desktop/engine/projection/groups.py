"""A canton's members, reduced to what no economic scenario changes.

Savers of one product and guaranteed rate form a saving pool, and annuities of one product and technical rate
an annuity pool: all of a pool get the same revaluations. Each saver's accounts are then a linear mix of four
opening amounts, so each amount's survivors, instalments and reserves are projected once for each mortality
basis, and a scenario carries only the weights of the mix.
"""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from frps_desktop.closing.inputs.product import Product
from frps_desktop.engine.core.arrays import Floats, Ints
from frps_desktop.engine.members.annuities import AnnuityFlows
from frps_desktop.engine.members.lines import per_product
from frps_desktop.engine.projection.assumptions import Premiums

EURO_STOCK, UNIT_STOCK, EURO_PREMIUM, UNIT_PREMIUM, HEADS = range(5)
AMOUNTS = 4
ALREADY_BOUGHT = -1


@dataclass(frozen=True)
class SavingPools:
    product: Ints
    rate: Floats
    entry: Ints
    """The date when a cohort of new entrants joins. -1 for today's savers."""
    unit_share: Floats
    saving: Floats
    """By [date, pool, amount or HEADS]: the opening amounts of those alive who go on saving."""
    retiring: Floats
    """Likewise, of those who retire the next day."""


@dataclass(frozen=True)
class AnnuityPools:
    """A pool holds one group for the annuities already bought, and one for each saving pool and date."""

    product: Ints
    rate: Floats
    group_pool: Ints
    """Groups are sorted by pool, and then by date."""
    group_date: Ints
    group_source: Ints
    flows: AnnuityFlows
    """By group."""


@dataclass(frozen=True)
class Groups:
    """Products go by their position in `products`."""

    products: tuple[Product, ...]
    premiums: Premiums
    years: int
    opening_pm: Floats
    savers: SavingPools
    annuities: AnnuityPools
    _terms: dict[str, Floats] = field(default_factory=dict)

    def term(self, name: str) -> Floats:
        """By [product, 1]."""
        if name not in self._terms:
            self._terms[name] = per_product(self.products, name)[:, None]
        return self._terms[name]

    @cached_property
    def mean_premiums(self) -> Floats:
        """By [product, 1]. NaN where savers pay their own."""
        return np.array([[self.premiums.yearly_mean(product)] for product in self.products], float)
