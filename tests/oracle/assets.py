"""A canton's assets, bond by bond."""

from dataclasses import dataclass

import numpy as np


def solve(function, low, high):
    """Where a rising function is zero."""
    for _ in range(70):
        middle = (low + high) / 2
        low, high = (low, middle) if function(middle) > 0 else (middle, high)
    return low


def price(coupon, years, rate):
    return sum(coupon / (1 + rate) ** k for k in range(1, years + 1)) + (1 + rate) ** -years


def implied_yield(coupon, years, unit_price):
    return solve(lambda rate: unit_price - price(coupon, years, rate), -0.5, 1)


class Curve:
    def __init__(self, tec, shocked):
        self.points, self.shocked = list(zip(*sorted(tec.items()), strict=True)), shocked

    def central(self, years):
        return float(np.interp(years, *self.points))

    def __call__(self, years):
        rate = self.central(years)
        return min(0.035, max(0, rate - max(0.4 * rate, 0.0075))) if self.shocked else rate


@dataclass
class Bond:
    nominal: float
    coupon: float
    years: int
    book: float
    book_yield: float
    spread: float = 0.0
    floating: bool = False

    def market(self, curve):
        rate = curve.central(self.years) if self.floating else curve(self.years)
        return self.nominal * price(self.coupon, self.years, rate + self.spread)


class Assets:
    def __init__(self, closing, canton, curve):
        self.curve, self.settings = curve, closing.stress
        self.bonds, self.book, self.market, self.cash = [], 0.0, 0.0, 0.0
        lines = closing.assets
        is_bond = np.array([name.endswith("bond") for name in lines["class"]])
        own = lines["canton"] == canton
        counted = lines["book_value"] * (own if own.any() else 1)
        self.share = counted[is_bond].sum() / counted.sum()
        for row in np.flatnonzero(own):
            book, market, nominal, coupon = (
                float(lines[name][row]) for name in ("book_value", "market_value", "nominal", "coupon_rate")
            )
            if not is_bond[row]:
                self.book, self.market = self.book + book, self.market + market
                continue
            years = int(str(lines["maturity_date"][row])[:4]) - closing.year
            spread = implied_yield(coupon, years, market / nominal) - curve.central(years)
            book_yield = implied_yield(coupon, years, book / nominal)
            floating = lines["class"][row] == "floating_bond"
            self.bonds.append(Bond(nominal, coupon, years, book, book_yield, spread, floating))

    @property
    def invested(self):
        return self.book + sum(each.book for each in self.bonds)

    @property
    def unrealised(self):
        return self.market - self.book + sum(each.market(self.curve) - each.book for each in self.bonds)

    def targets(self):
        """The book values of bonds and of other assets after trading."""
        book, market = (
            sum(each.book for each in self.bonds),
            sum(each.market(self.curve) for each in self.bonds),
        )

        def spent(bonds, others):
            cost = (bonds - book) * (market / book if bonds < book else 1)
            return (
                cost
                + (others - self.book) * (self.market / self.book if others < self.book else 1)
                - self.cash
            )

        most = 3 * (abs(self.cash) + market + book + self.market + self.book)
        total = solve(lambda each: spent(self.share * each, (1 - self.share) * each), 0, most)
        if self.settings.bond_sales == "pro_rata" or self.share * total >= book:
            return self.share * total, (1 - self.share) * total
        if spent(book, 0) <= 0:
            return book, solve(lambda each: spent(book, each), 0, most)
        return solve(lambda each: spent(each, 0), 0, most), 0.0

    def trade(self):
        """Returns the gains on fixed-rate bonds, and the other gains."""
        (bonds, others), book, gains = self.targets(), sum(each.book for each in self.bonds), [0.0, 0.0]
        for each in self.bonds if bonds < book else ():
            sold = 1 - bonds / book
            self.cash += sold * each.market(self.curve)
            gains[bool(each.floating)] += sold * (each.market(self.curve) - each.book)
            each.nominal, each.book = each.nominal * (1 - sold), each.book * (1 - sold)
        if bonds > book:
            years = self.settings.reinvestment_maturity
            self.bonds.append(Bond(bonds - book, self.curve(years), years, bonds - book, self.curve(years)))
            self.cash -= bonds - book
        change = others - self.book
        cost = change * (self.market / self.book if change < 0 else 1)
        gains[1] += change - cost
        self.book, self.market, self.cash = others, self.market + cost, self.cash - cost
        return gains

    def earn(self, other_return):
        """The year's income before gains and PRE."""
        income = self.book * other_return + self.cash * self.curve(self.settings.reinvestment_maturity)
        income -= self.settings.investment_fee * self.invested
        self.cash += income
        for each in self.bonds:
            extra = each.floating * each.nominal * (self.curve(1) - self.curve.central(1))
            paid = each.nominal * (each.coupon + (each.years == 1))
            income += each.book * each.book_yield + extra
            self.cash += paid + extra
            each.book, each.years = each.book * (1 + each.book_yield) - paid, each.years - 1
        self.bonds = [each for each in self.bonds if each.years]
        return income
