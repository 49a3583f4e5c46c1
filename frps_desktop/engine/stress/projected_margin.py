"""One scenario's margin, year by year (R.385-4)."""

from dataclasses import dataclass

import numpy as np

from frps_desktop.engine.core.arrays import Bools, Floats
from frps_desktop.engine.core.figures import HALF_A_CENT
from frps_desktop.engine.law.margin import MarginTerms
from frps_desktop.engine.projection.fund import Projection
from frps_desktop.engine.projection.records import FundRecord


@dataclass(frozen=True)
class ProjectedMargin:
    """Arrays are by year, from the closing's."""

    projection: Projection
    terms: MarginTerms
    tax_credit: Floats
    own: Floats
    """Own funds admitted without limit, with the tax credit."""
    margin: Floats
    requirement: Floats
    guarantee_fund: Floats
    shortfall: Floats
    """Negative when the margin is covered."""
    admitted_gains: Floats

    def shortfalls(self, with_gains: bool = False) -> Floats:
        return self.shortfall - with_gains * self.admitted_gains

    def yearly_shortfalls(self, with_gains: bool = False) -> Floats:
        """From year 1: each shortfall over its number of years (R.385-25)."""
        return self.shortfalls(with_gains)[1:] / np.arange(1, len(self.shortfall))

    def add_on(self, with_gains: bool = False) -> float:
        return max(0.0, float(self.yearly_shortfalls(with_gains).max()))

    def first_shortfall(self, with_gains: bool = False) -> int | None:
        """In years from the closing, from 1."""
        return _first(self.shortfalls(with_gains) > HALF_A_CENT)

    @property
    def ruin(self) -> int | None:
        """The first year that ends with own funds below zero."""
        return _first(self.own < -HALF_A_CENT)

    def overdraft(self, canton: int) -> int | None:
        """The first year in which a canton has sold everything and still lacks cash."""
        record = self.projection.cantons[canton]
        return _first((record.invested <= HALF_A_CENT) & (record.cash < -HALF_A_CENT))


def _first(happens: Bools) -> int | None:
    return int(happens[1:].argmax()) + 1 if happens[1:].any() else None


def tax_credit(fund: FundRecord, rate: float, counted: str) -> Floats:
    """A.385-2 7°: losses count only as far as later profits within the projection use them."""
    used_later = fund.losses_used.sum() - np.cumsum(fund.losses_used)
    losses = {
        "recoverable": np.minimum(fund.losses, used_later),
        "full": fund.losses,
        "none": 0 * fund.losses,
    }
    return rate * losses[counted] * (np.arange(len(fund.losses)) > 0)


def projected_margin(
    projection: Projection, terms: MarginTerms, tax_rate: float, credits: str
) -> ProjectedMargin:
    """Of a projection of one scenario."""
    fund, total = projection.fund, projection.total
    credit = tax_credit(fund, tax_rate, credits)
    own = terms.own_after(np.arange(len(credit))) + np.cumsum(fund.taxable - fund.tax) + credit
    requirement = terms.requirement(total.pm, total.pgg, total.unit_linked)
    margin = terms.margin(own, requirement)
    gains = terms.admitted_gains(
        {number: each.unrealised_gains for number, each in projection.cantons.items()}
    )
    guarantee_fund, shortfall = terms.guarantee_fund(requirement), terms.shortfall(margin, requirement)
    return ProjectedMargin(
        projection, terms, credit, own, margin, requirement, guarantee_fund, shortfall, gains
    )
