"""What a projection records. The first axis is the year, from the closing's, and the last the scenario.

A flow is 0 in the closing's year. A stock is at the end of its year.
"""

from collections.abc import Callable
from dataclasses import dataclass, fields
from typing import Any, Self

import numpy as np

from frps_desktop.engine.core.arrays import Floats


@dataclass
class Record:
    @classmethod
    def zeros(cls, *shape: int) -> Self:
        return cls(*np.zeros((len(fields(cls)), *shape)))

    @classmethod
    def total(cls, records: "list[Self]") -> Self:
        """Rates do not add up: work them out again from the amounts."""
        return cls(
            *(sum(amounts) for amounts in zip(*(vars(each).values() for each in records), strict=True))
        )

    def map(self, change: Callable[[Floats], Floats]) -> Self:
        return type(self)(*map(change, vars(self).values()))

    def __getitem__(self, index: Any) -> Self:
        """A view: `record[3]` is year 3, and `record[..., 0]` the first scenario."""
        return type(self)(*(amounts[index] for amounts in vars(self).values()))


@dataclass
class ProductRecord(Record):
    """By [year, product, scenario]."""

    # 1 January
    heads: Floats
    capital_retired: Floats
    """Euro savings and units of those who retire."""
    units_retired: Floats
    lump_sums: Floats
    premiums: Floats
    """Gross, euro and unit-linked together."""
    unit_premiums: Floats
    """Net premiums put in units."""
    unplaced_premiums: Floats
    """The part of the three-year mean that nobody was left to pay."""
    early_instalments: Floats
    base: Floats
    savers_base: Floats
    # 31 December
    late_instalments: Floats
    leavers: Floats
    unit_leavers: Floats
    interest: Floats
    loadings: Floats
    costs: Floats
    commissions: Floats
    """The part of `costs` that is commission."""
    unit_costs: Floats
    unit_margin: Floats
    technical: Floats
    """T, which is the sum of the next three."""
    mortality: Floats
    table_guarantee: Floats
    administrative: Floats
    financial: Floats
    clause: Floats
    profit_share: Floats
    """The product's part of what is due."""
    credited: Floats
    paid_out: Floats
    """The part of `credited` that is paid as a benefit, because no PM remains."""
    served_rate: Floats
    pm: Floats
    unit_linked: Floats
    ppb: Floats

    @property
    def instalments(self) -> Floats:
        """Without their fees."""
        return self.early_instalments + self.late_instalments

    @property
    def benefits(self) -> Floats:
        return self.instalments + self.lump_sums + self.leavers

    @property
    def charges(self) -> Floats:
        """The loadings on premiums and the fees on instalments."""
        return self.administrative - self.loadings + self.costs


@dataclass
class CantonRecord(Record):
    """By [year, scenario]."""

    invested: Floats
    """Book value after trading."""
    bond_income: Floats
    other_income: Floats
    bond_gains: Floats
    """On sales of fixed-rate bonds, of which `reserved` goes to the capitalisation reserve."""
    reserved: Floats
    other_gains: Floats
    fees: Floats
    overdraft_interest: Floats
    pre_change: Floats
    income: Floats
    asset_yield: Floats
    account: Floats
    legal_minimum: Floats
    due: Floats
    pgg_change: Floats
    paf_release: Floats
    result: Floats
    settlement: Floats
    """Paid to the general fund at the end of the year."""
    bonds: Floats
    other_assets: Floats
    cash: Floats
    unrealised_gains: Floats
    pm: Floats
    unit_linked: Floats
    ppb: Floats
    pgg: Floats
    pre: Floats
    paf: Floats
    other_provisions: Floats
    """Held as booked."""
    capitalisation_reserve: Floats
    debit: Floats

    @property
    def assets(self) -> Floats:
        """Book value, cash included and units excluded."""
        return self.bonds + self.other_assets + self.cash

    @property
    def provisions(self) -> Floats:
        return self.pm + self.ppb + self.pgg + self.pre + self.paf + self.other_provisions


@dataclass
class FundRecord(Record):
    """By [year, scenario]."""

    overhead: Floats
    debt_interest: Floats
    result: Floats
    """Before tax."""
    taxable: Floats
    losses_used: Floats
    tax: Floats
    losses: Floats
    residual: Floats
    """The balance check: the change in assets less provisions, less the growth of own funds."""
