"""A canton's assets through the years."""

from collections.abc import Mapping
from typing import NamedTuple, Protocol

import numpy as np

from frps_desktop.engine.assets.bonds import bond_price
from frps_desktop.engine.assets.portfolio import Portfolio
from frps_desktop.engine.assets.tec import tec_at
from frps_desktop.engine.core.arrays import Floats, ratio
from frps_desktop.engine.projection.economy import Economy
from frps_desktop.engine.projection.trading import Position, TradingRule


class Gains(NamedTuple):
    bonds: Floats
    """On fixed-rate bonds: they go through the capitalisation reserve."""
    others: Floats


class Returns(NamedTuple):
    bonds: Floats
    others: Floats
    overdraft_interest: Floats


class Investments(Protocol):
    """What a canton asks of its assets. Every amount is by scenario.

    Book value with cash must move by exactly the gains and returns reported, or the balance check fails.
    """

    cash: Floats

    def position(self) -> Position: ...

    def trade(self, year: int) -> Gains:
        """On 1 January, after the premiums and the early benefits."""

    def collect(self, year: int) -> Returns:
        """On 31 December: coupons, redemptions and other income become cash."""

    def realise(self, gains: Floats) -> None:
        """Sell and buy back non-amortisable assets, so that their book value rises by `gains`."""


class Holdings:
    """Sales are pro rata, so the opening bonds need only one number for each scenario: the share left."""

    def __init__(
        self,
        portfolio: Portfolio,
        tec: Mapping[int, float],
        economy: Economy,
        rule: TradingRule,
        maturity: int,
    ) -> None:
        """`tec` is the closing's central curve, and `maturity` that of new bonds."""
        self._economy, self._rule, self._tec, self._maturity = economy, rule, tec, maturity
        self._opening, self._spread = portfolio.bonds, portfolio.bonds.spread(tec)
        self._left = np.ones(economy.size)
        self._new_nominal, self._new_coupon = np.zeros((2, maturity, economy.size))
        """By [remaining years - 1, scenario]."""
        self._other_book = np.full(economy.size, portfolio.other_book)
        self._other_market = np.full(economy.size, portfolio.other_market)
        self.cash = np.zeros(economy.size)
        self._value_bonds(0)
        self._opening_market = float(portfolio.bonds.market_value.sum())
        self._has_started = False

    def reallocate(self, bond_share: Floats) -> None:
        """As if the canton had always held this share of bonds. NaN leaves a scenario as it is."""
        held = self.position()
        total = held.bond_book + held.other_book
        bonds = np.where(np.isnan(bond_share), held.bond_book, bond_share * total)
        self._left = self._left * ratio(bonds, held.bond_book, 1.0)
        self._other_market = (total - bonds) * ratio(held.other_market, held.other_book, 1.0)
        self._other_book = total - bonds
        # Without bonds to scale up, the first trade buys them.
        self.cash = self.cash + bonds * (held.bond_book == 0)

    def position(self) -> Position:
        """Until the first trade, bonds are at the inventory's market value whatever the scenario."""
        old_market = self._old_market if self._has_started else self._opening_market
        book = self._left * self._old_book.sum() + self._new_nominal.sum(axis=0)
        market = self._left * old_market + (self._new_nominal * self._new_price).sum(axis=0)
        return Position(book, market, self._other_book, self._other_market)

    def trade(self, year: int) -> Gains:
        self._has_started = True
        held = self.position()
        orders = self._rule(year, held, self.cash)
        floating_gain = orders.bonds_sold * self._left * self._floating_gain
        gains = Gains(
            orders.bonds_sold * (held.bond_market - held.bond_book) - floating_gain,
            orders.others_sold * (held.other_market - held.other_book) + floating_gain,
        )
        proceeds = orders.bonds_sold * held.bond_market + orders.others_sold * held.other_market
        self.cash = self.cash + proceeds - orders.bonds_bought - orders.others_bought
        self._left = self._left * (1 - orders.bonds_sold)
        self._new_nominal *= 1 - orders.bonds_sold
        self._new_nominal[-1], self._new_price[-1] = orders.bonds_bought, 1.0
        self._new_coupon[-1] = self._economy.par_rate(year - 1, self._maturity)
        self._other_book = held.other_book * (1 - orders.others_sold) + orders.others_bought
        self._other_market = held.other_market * (1 - orders.others_sold) + orders.others_bought
        return gains

    def collect(self, year: int) -> Returns:
        bond_income, bond_cash = self._bond_flows(year)
        other_income = self._other_book * self._economy.other_income(year)
        overdraft_interest = -self.cash * self._new_coupon[-1]
        self.cash = self.cash + bond_cash + other_income - overdraft_interest
        self._other_market = self._other_market * (1 + self._economy.other_growth(year))
        self._new_nominal[0] = 0.0
        self._new_nominal = np.roll(self._new_nominal, -1, axis=0)
        self._new_coupon = np.roll(self._new_coupon, -1, axis=0)
        self._value_bonds(year)
        return Returns(bond_income, other_income, overdraft_interest)

    def realise(self, gains: Floats) -> None:
        self._other_book = self._other_book + gains

    def _bond_flows(self, year: int) -> tuple[Floats, Floats]:
        """The year's income at the book yield, and the cash received."""
        bonds = self._opening
        nominal = bonds.nominal * (bonds.years >= year)
        indexed = np.zeros(self._economy.size)
        if floating := nominal @ bonds.floating:
            indexed = floating * (self._economy.par_rate(year - 1, 1) - tec_at(self._tec, 1))
        new_coupons = (self._new_nominal * self._new_coupon).sum(axis=0)
        income = self._left * (self._old_book @ bonds.book_yield + indexed)
        received = self._left * (nominal @ (bonds.coupon_rate + (bonds.years == year)) + indexed)
        return income + new_coupons, received + new_coupons + self._new_nominal[0]

    def _value_bonds(self, date: int) -> None:
        bonds, years = self._opening, np.maximum(self._opening.years - date, 0)
        self._old_book = bonds.book_value
        if date:
            self._old_book = bond_price(bonds.nominal, bonds.coupon_rate, years, bonds.book_yield) * (
                years > 0
            )
        fixed, floating = (years > 0) & ~bonds.floating, (years > 0) & bonds.floating
        floating_market = self._floating_gain = 0.0
        if floating.any():
            rate = tec_at(self._tec, years) + self._spread
            floating_market = bond_price(bonds.nominal, bonds.coupon_rate, years, rate)[floating].sum()
            self._floating_gain = floating_market - self._old_book[floating].sum()
        prices = self._economy.bond_prices
        fixed_prices = prices(date, bonds.coupon_rate[fixed, None], years[fixed], self._spread[fixed])
        self._old_market = bonds.nominal[fixed] @ fixed_prices + floating_market
        self._new_price = prices(
            date, self._new_coupon, np.arange(self._maturity) + 1, np.zeros(self._maturity)
        )
