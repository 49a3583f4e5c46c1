"""A canton's members through a year: what they pay, what they are paid, and the technical result."""

import numpy as np

from frps_desktop.engine.core.arrays import Floats, ratio
from frps_desktop.engine.projection.accounts import Annuities, Savings
from frps_desktop.engine.projection.pooling import PooledMembers
from frps_desktop.engine.projection.records import ProductRecord

NO_PM = 1e-6
"""Below this, a product has nobody left to credit."""


class MembersYear:
    """Each step writes its amounts in `now`, by [product, scenario]. They run in the order written."""

    def __init__(self, groups: PooledMembers, scenarios: int) -> None:
        self._term = groups.term
        self._savings, self._annuities = Savings(groups, scenarios), Annuities(groups, scenarios)
        self._mean_premiums = np.nan_to_num(groups.mean_premiums)
        self._with_fee = 1 + groups.term("annuity_fee")
        self._pool_fee = self._with_fee[self._annuities.product]
        product = np.concatenate([self._savings.product, self._annuities.product])
        self._rates = np.concatenate([self._savings.rate, self._annuities.rate])
        by_rate = np.argsort(self._rates[:, 0], kind="stable")
        self._pools_of = [by_rate[product[by_rate] == index] for index in range(len(groups.products))]

    def opening_units(self) -> Floats:
        return self._savings.by_product(self._savings.held(0, self._savings.units))

    def retire(self, date: int, now: ProductRecord) -> None:
        """The capital pays a lump sum and buys an annuity, which is reserved on the reserving table."""
        savings = self._savings
        now.units_retired += savings.by_product(savings.retiring(date, savings.units))
        now.capital_retired += savings.by_product(savings.retiring(date, savings.euro)) + now.units_retired
        now.lump_sums += self._term("lump_sum_share") * now.capital_retired
        new_reserves = self._with_fee * self._annuities.buy(date, savings)
        now.table_guarantee += now.capital_retired - now.lump_sums - new_reserves

    def receive_premiums(self, date: int, now: ProductRecord) -> None:
        gross, for_units = self._savings.receive_premiums(date)
        now.premiums += gross
        now.unit_premiums += for_units * (1 - self._term("premium_loading"))
        now.unplaced_premiums += self._mean_premiums * (gross == 0)

    def pay_instalments(self, date: int, now: ProductRecord) -> None:
        annuities = self._annuities
        self._year = annuities.year_from(date)
        now.early_instalments += annuities.by_product(self._year.early)
        now.late_instalments += annuities.by_product(self._year.late)
        now.heads += annuities.by_product(self._year.heads) + self._savings.by_product(
            self._savings.heads(date)
        )

    def set_base(self, date: int, now: ProductRecord) -> None:
        """The base is the reserves after premiums and early instalments. It earns the members' own rates."""
        savings, annuities = self._savings, self._annuities
        saved = savings.saving(date, savings.euro)
        reserved = self._pool_fee * (self._year.opening_reserve - self._year.early)
        now.savers_base += savings.by_product(saved)
        now.base += now.savers_base + annuities.by_product(reserved)
        now.interest += savings.by_product(saved * savings.rate) + annuities.by_product(
            reserved * annuities.rate
        )
        now.loadings += now.base * self._term("asset_loading")

    def grow_accounts(
        self, date: int, now: ProductRecord, unit_return: Floats, expense_level: Floats
    ) -> None:
        """Savings earn their guaranteed rate. Units earn their return, and then lose their loading."""
        savings, loading = self._savings, self._term("unit_linked_loading")
        units = savings.by_product(savings.saving(date, savings.units)) * (1 + unit_return)
        now.unit_costs += units * self._term("unit_linked_cost") * expense_level
        now.unit_margin += units * loading - now.unit_costs
        savings.grow(1 + savings.rate, (1 + unit_return) * (1 - loading[savings.product]))

    def pay_leavers(self, date: int, now: ProductRecord, exit_rates: Floats) -> None:
        """Savers who die or exit leave with their accounts. What remains is the PM before profit sharing."""
        savings = self._savings
        euro, units = savings.saving(date, savings.euro), savings.saving(date, savings.units)
        savings.exit(exit_rates)
        saved, reserved = savings.held(date + 1, savings.euro), self._pool_fee * self._year.closing_reserve
        now.leavers += savings.by_product(euro - saved)
        now.unit_linked += savings.by_product(savings.held(date + 1, savings.units))
        now.unit_leavers += savings.by_product(units) - now.unit_linked
        now.pm += savings.by_product(saved) + self._annuities.by_product(reserved)
        self._creditable = np.concatenate([saved, reserved]) / (1 + self._rates)

    def pay_costs(self, now: ProductRecord, expense_index: Floats, expense_level: Floats) -> None:
        term = self._term
        expenses = now.heads * term("expense_per_member") * expense_index
        expenses += now.base * term("expense_on_reserves") + now.premiums * term("expense_on_premiums")
        now.commissions += now.savers_base * term("asset_commission") + now.premiums * term(
            "premium_commission"
        )
        now.costs += expenses * expense_level + now.commissions

    def technical_result(self, now: ProductRecord, opening_pm: Floats) -> None:
        received = now.premiums - now.unit_premiums + now.units_retired + now.interest + now.loadings
        now.technical += opening_pm + received - now.benefits - now.costs - now.pm
        charged = now.premiums * self._term("premium_loading") + now.instalments * self._term("annuity_fee")
        now.administrative += charged + now.loadings - now.costs
        now.mortality += now.technical - now.administrative - now.table_guarantee

    def cost_of(self, served_rate: Floats) -> Floats:
        """What crediting this rate would take, by [product, scenario]."""
        costs = np.zeros(served_rate.shape)
        for product, pools in enumerate(self._pools_of):
            excess = np.maximum(0.0, served_rate[product] - self._rates[pools])
            costs[product] = (self._creditable[pools] * excess).sum(axis=0)
        return costs

    def credit(self, now: ProductRecord) -> None:
        """Finds the one served rate of each product that uses up `now.credited`."""
        has_pm = now.pm > NO_PM
        for product, pools in enumerate(self._pools_of):
            rate = _served_rate(now.credited[product], self._creditable[pools], self._rates[pools])
            now.served_rate[product] = np.where(has_pm[product], rate, 0.0)
        now.paid_out += now.credited * ~has_pm
        now.pm += now.credited - now.paid_out
        served = np.where(has_pm, now.served_rate, -np.inf)
        self._savings.euro *= self._savings.growth(served)[:, None]
        self._annuities.revalue(served)


def _served_rate(amount: Floats, reserves: Floats, rates: Floats) -> Floats:
    """Solves Σ reserves × max(0, s - rate) = amount, the pools being sorted by rate.

    Spreading the amount over the k lowest rates gives one candidate for each k. The lowest is the answer.
    """
    total = np.cumsum(reserves, axis=0)
    spread = amount + np.cumsum(reserves * rates, axis=0)
    return ratio(spread, total * (total > NO_PM / 2), np.inf).min(axis=0, initial=np.inf)
