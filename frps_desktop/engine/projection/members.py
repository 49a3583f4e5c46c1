"""A canton's members through a year: what they pay, what they are paid, and the technical result."""

import numpy as np

from frps_desktop.engine.core.arrays import Floats, ratio
from frps_desktop.engine.projection.accounts import AnnuityAccounts, SavingAccounts
from frps_desktop.engine.projection.pooling import PooledMembers
from frps_desktop.engine.projection.records import ProductRecord

NO_PM = 1e-6
"""Below this PM, a product has nobody left to credit."""


class MembersYear:
    """The year's steps, in the order in which they run. Each writes in `now`, by [product, scenario]."""

    def __init__(self, pooled: PooledMembers, scenarios: int) -> None:
        self._term = pooled.term
        self._savings = SavingAccounts(pooled, scenarios)
        self._annuities = AnnuityAccounts(pooled, scenarios)
        self._mean_premiums = np.nan_to_num(pooled.mean_premiums)
        self._with_fee = 1 + pooled.term("annuity_fee")[self._annuities.product]
        # Crediting treats saving pools and annuity pools alike, from the lowest rate up.
        product = np.concatenate([self._savings.product, self._annuities.product])
        self._rates = np.concatenate([self._savings.rate, self._annuities.rate])
        by_rate = np.argsort(self._rates[:, 0], kind="stable")
        self._pools_of = [by_rate[product[by_rate] == index] for index in range(len(pooled.products))]

    def opening_units(self) -> Floats:
        return self._savings.by_product(self._savings.held(0, self._savings.units))

    def retire(self, date: int, now: ProductRecord) -> None:
        """The capital pays a lump sum and buys an annuity, which is reserved on the reserving table."""
        savings = self._savings
        now.units_retired[:] = savings.by_product(savings.retiring(date, savings.units))
        now.capital_retired[:] = savings.by_product(savings.retiring(date, savings.euro)) + now.units_retired
        now.lump_sums[:] = self._term("lump_sum_share") * now.capital_retired
        new_reserves = (1 + self._term("annuity_fee")) * self._annuities.buy(date, savings)
        now.table_guarantee[:] = now.capital_retired - now.lump_sums - new_reserves

    def receive_premiums(self, date: int, now: ProductRecord) -> None:
        now.premiums[:], for_units = self._savings.receive_premiums(date)
        now.unit_premiums[:] = for_units * (1 - self._term("premium_loading"))
        now.unplaced_premiums[:] = np.where(now.premiums == 0, self._mean_premiums, 0.0)

    def pay_instalments(self, date: int, now: ProductRecord) -> None:
        savings, annuities = self._savings, self._annuities
        self._year = annuities.year_from(date)
        now.early_instalments[:] = annuities.by_product(self._year.early)
        now.late_instalments[:] = annuities.by_product(self._year.late)
        now.heads[:] = annuities.by_product(self._year.heads) + savings.by_product(savings.heads(date))

    def set_base(self, date: int, now: ProductRecord) -> None:
        """The base is the reserves after premiums and early instalments. It earns the members' own rates."""
        savings, annuities = self._savings, self._annuities
        saved = savings.saving(date, savings.euro)
        reserved = self._with_fee * (self._year.opening_reserve - self._year.early)
        now.savers_base[:] = savings.by_product(saved)
        now.base[:] = now.savers_base + annuities.by_product(reserved)
        savers_interest = savings.by_product(saved * savings.rate)
        now.interest[:] = savers_interest + annuities.by_product(reserved * annuities.rate)
        now.loadings[:] = now.base * self._term("asset_loading")

    def grow_accounts(
        self, date: int, now: ProductRecord, unit_return: Floats, expense_level: Floats
    ) -> None:
        """Savings earn their guaranteed rate. Units earn their return, and then lose their loading."""
        savings = self._savings
        loading = self._term("unit_linked_loading")
        units = savings.by_product(savings.saving(date, savings.units)) * (1 + unit_return)
        now.unit_costs[:] = units * self._term("unit_linked_cost") * expense_level
        now.unit_margin[:] = units * loading - now.unit_costs
        savings.grow(1 + savings.rate, (1 + unit_return) * (1 - loading[savings.product]))

    def pay_leavers(self, date: int, now: ProductRecord, exit_rates: Floats) -> None:
        """Savers who die or exit leave with their accounts. What remains is the PM before profit sharing."""
        savings = self._savings
        savings_before = savings.saving(date, savings.euro)
        units_before = savings.saving(date, savings.units)
        savings.exit(exit_rates)
        saved = savings.held(date + 1, savings.euro)
        reserved = self._with_fee * self._year.closing_reserve
        now.leavers[:] = savings.by_product(savings_before - saved)
        now.unit_linked[:] = savings.by_product(savings.held(date + 1, savings.units))
        now.unit_leavers[:] = savings.by_product(units_before) - now.unit_linked
        now.pm[:] = savings.by_product(saved) + self._annuities.by_product(reserved)
        self._creditable = np.concatenate([saved, reserved]) / (1 + self._rates)

    def pay_costs(self, now: ProductRecord, expense_index: Floats, expense_level: Floats) -> None:
        term = self._term
        expenses = now.heads * term("expense_per_member") * expense_index
        expenses += now.base * term("expense_on_reserves") + now.premiums * term("expense_on_premiums")
        on_savings = now.savers_base * term("asset_commission")
        now.commissions[:] = on_savings + now.premiums * term("premium_commission")
        now.costs[:] = expenses * expense_level + now.commissions

    def technical_result(self, now: ProductRecord, opening_pm: Floats) -> None:
        """The technical balance (A.132-11) splits into expenses, guaranteed tables and mortality."""
        received = now.premiums - now.unit_premiums + now.units_retired + now.interest + now.loadings
        now.technical[:] = opening_pm + received - now.benefits - now.costs - now.pm
        charged = now.premiums * self._term("premium_loading") + now.instalments * self._term("annuity_fee")
        now.administrative[:] = charged + now.loadings - now.costs
        now.mortality[:] = now.technical - now.administrative - now.table_guarantee

    def cost_of(self, served_rate: Floats) -> Floats:
        """Return what crediting this rate would take, by [product, scenario]."""
        costs = np.zeros(served_rate.shape)
        for product, pools in enumerate(self._pools_of):
            excess = np.maximum(0.0, served_rate[product] - self._rates[pools])
            costs[product] = (self._creditable[pools] * excess).sum(axis=0)
        return costs

    def credit(self, now: ProductRecord) -> None:
        """Revalue each product's accounts at the one served rate that uses up `now.credited`."""
        has_pm = now.pm > NO_PM
        for product, pools in enumerate(self._pools_of):
            rate = _served_rate(now.credited[product], self._creditable[pools], self._rates[pools])
            now.served_rate[product] = np.where(has_pm[product], rate, 0.0)
        now.paid_out[:] = np.where(has_pm, 0.0, now.credited)
        now.pm += now.credited - now.paid_out
        served_rate = np.where(has_pm, now.served_rate, -np.inf)
        self._savings.euro *= self._savings.revaluation(served_rate)[:, None]
        self._annuities.revalue(served_rate)


def _served_rate(amount: Floats, reserves: Floats, rates: Floats) -> Floats:
    """Solve Σ reserves × max(0, served rate - rate) = amount, for pools that are sorted by rate.

    Spreading the amount over the k lowest rates gives one candidate for each k. The lowest is the answer.
    """
    sharing_reserves = np.cumsum(reserves, axis=0)
    total_interest = amount + np.cumsum(reserves * rates, axis=0)
    candidates = np.where(sharing_reserves > NO_PM / 2, ratio(total_interest, sharing_reserves), np.inf)
    return candidates.min(axis=0, initial=np.inf)
