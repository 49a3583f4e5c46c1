"""A canton's assets in a risk-neutral projection: priced on each scenario's curve, and kept in corridors."""

from dataclasses import dataclass, replace

import numpy as np

from frps_desktop.closing.inputs.economy import Management
from frps_desktop.engine.assets.portfolio import Bonds
from frps_desktop.engine.assets.run_off import bond_run_off, cash_flows, outstanding
from frps_desktop.engine.core.arrays import Floats, Ints, ratio
from frps_desktop.engine.economy.curve import Curve
from frps_desktop.engine.economy.scenarios import ScenarioSet
from frps_desktop.engine.projection.book_assets import Gains, Position, Returns
from frps_desktop.engine.solvency2.exposures import Exposures
from frps_desktop.engine.solvency2.ratings import UNRATED

RISK_FREE = -1
"""The credit step of bonds that never default."""
_UNRATED_AS = 3
_EQUITY, _PROPERTY, _MONEY = range(3)
_CLASSES = (("equity", "fund", "other"), ("property",), ("cash", "floating_bond"))


@dataclass(frozen=True)
class OpeningAssets:
    exposures: Exposures
    bonds: Bonds
    """Those at a fixed rate. `lines` are their positions among the exposures."""
    lines: Ints
    scales: Floats
    """Risk-neutralisation: the factor on each bond's flows that makes the curve give its market value."""
    amortised_cost: Floats
    """Of the bonds as promised, by date."""
    book: Floats
    market: Floats
    """Of equity, property and money."""
    targets: Floats
    """The opening shares of market value: bonds, then the three others."""

    @property
    def steps(self) -> Ints:
        steps = self.exposures.steps[self.lines]
        return np.where(
            self.exposures.is_exempt[self.lines], RISK_FREE, np.where(steps == UNRATED, _UNRATED_AS, steps)
        )

    def after(self, losses: Floats) -> "OpeningAssets":
        """Once each line has lost this share of its market value. Book values and targets stay."""
        market = _by_class(self.exposures, self.exposures.values * (1 - losses))
        return replace(self, scales=self.scales * (1 - losses[self.lines]), market=market)

    def flows(self, step: int) -> Floats:
        """Expected from the bonds of one step, by date from 0."""
        scaled = replace(self.bonds, nominal=self.bonds.nominal * self.scales).take(self.steps == step)
        return cash_flows(scaled, scaled.last_maturity)

    def bond_book(self) -> Floats:
        """By date. What the scaling takes off a redemption is written down evenly over the bond's life."""
        dates, years = np.arange(len(self.amortised_cost)), self.bonds.years
        yearly = self.bonds.nominal * (1 - self.scales) / years
        return self.amortised_cost - dates * outstanding(years, yearly, len(dates) - 1)


def _by_class(exposures: Exposures, amounts: Floats) -> Floats:
    return np.array([amounts[exposures.of_class(*names)].sum() for names in _CLASSES])


def opening_assets(
    exposures: Exposures, rows: Ints, bonds: Bonds, curve: Curve, horizon: int
) -> OpeningAssets:
    """`rows` are the exposures' positions in the inventory."""
    bonds = bonds.take(~bonds.floating)
    discounts = curve.discounts(int(bonds.years.max(initial=1)))
    risk_free = bonds.coupon_rate * (np.cumsum(discounts) - 1)[bonds.years] + discounts[bonds.years]
    market = _by_class(exposures, exposures.values)
    values = np.append(bonds.market_value.sum(), market)
    return OpeningAssets(
        exposures,
        bonds,
        np.searchsorted(rows, bonds.rows),
        bonds.market_value / (bonds.nominal * risk_free),
        bond_run_off(bonds, horizon).book_value,
        _by_class(exposures, exposures.lines["book_value"]),
        market,
        values / values.sum() if values.sum() else np.eye(len(values))[0],
    )


class MarketHoldings:
    """The projection's `Investments`. Sales are pro rata, so opening bonds need only the share left."""

    _bond_book: Floats
    _bond_market: Floats

    def __init__(self, opening: OpeningAssets, paths: ScenarioSet, rules: Management, maturity: int) -> None:
        """`maturity` is that of new bonds, which are bought at par and never default."""
        self._paths, self._rules, self._targets = paths, rules, opening.targets[:, None]
        self._old_flows = {int(step): opening.flows(step) for step in np.unique(opening.steps)}
        if paths.credit:
            for step, flows in self._old_flows.items():
                if step != RISK_FREE:
                    flows /= paths.credit.paid_shares(step, 0, len(flows) - 1)[0]
        self._old_book, self._left = opening.bond_book(), np.ones(paths.count)
        self._new_flows, self._new_nominal = np.zeros((2, maturity, paths.count))
        self._book, self._market = (
            np.tile(each[:, None], paths.count) for each in (opening.book, opening.market)
        )
        self.cash = np.zeros(paths.count)
        self._value_bonds(0)

    def position(self) -> Position:
        """Money counts with the bonds, since it gives rise to no PRE."""
        book, market = self._book, self._market
        return Position(
            self._bond_book + book[_MONEY],
            self._bond_market + market[_MONEY],
            book[_EQUITY] + book[_PROPERTY],
            market[_EQUITY] + market[_PROPERTY],
        )

    def trade(self, year: int) -> Gains:
        held = np.vstack([self._bond_market, self._market])
        wanted = self._allocation(held)
        sold, bought = ratio(np.maximum(held - wanted, 0), held), np.maximum(wanted - held, 0)
        gains = sold * (held - np.vstack([self._bond_book, self._book]))
        self.cash = self.cash + (held - wanted).sum(axis=0)
        self._book, self._market = self._book * (1 - sold[1:]) + bought[1:], wanted[1:]
        self._bond_book, self._bond_market = self._bond_book * (1 - sold[0]) + bought[0], wanted[0]
        self._trade_bonds(year - 1, 1 - sold[0], bought[0])
        return Gains(gains[0], gains[1:].sum(axis=0))

    def _allocation(self, held: Floats) -> Floats:
        """Spare cash buys bonds, and missing cash is raised pro rata. Then come the corridors."""
        total = np.maximum(0.0, held.sum(axis=0) + self.cash)
        amounts = held.copy()
        amounts[0] += np.maximum(0.0, self.cash)
        gaps = ratio(amounts, amounts.sum(axis=0)) - self._targets
        kept = np.minimum(1.0, ratio(self._rules.corridor, np.abs(gaps).max(axis=0)))
        return total * (self._targets + kept * gaps)

    def _trade_bonds(self, date: int, kept: Floats, bought: Floats) -> None:
        prices = self._paths.zero_prices[date][:, : len(self._new_flows)]
        self._left = self._left * kept
        self._new_flows = self._new_flows * kept + bought * (1 - prices[:, -1]) / prices.sum(axis=1)
        self._new_nominal *= kept
        self._new_flows[-1] += bought
        self._new_nominal[-1] += bought

    def collect(self, year: int) -> Returns:
        paths, rules = self._paths, self._rules
        rate, book_before = paths.spot_rates(year - 1, 1), self._bond_book
        received = self._new_flows[0].copy()
        for ladder in (self._new_flows, self._new_nominal):
            ladder[:-1], ladder[-1] = ladder[1:], 0.0
        received += self._value_bonds(year)
        self._market[_EQUITY] *= paths.equity[year] / paths.equity[year - 1]
        self._market[_PROPERTY] *= paths.real_estate[year] / paths.real_estate[year - 1]
        dividends = rules.income_yield * self._market[:_MONEY]
        self._market[:_MONEY] -= dividends
        income, overdraft_interest = dividends.sum(axis=0) + self._market[_MONEY] * rate, -self.cash * rate
        realised = rules.gains_realised * (self._market - self._book)
        realised[:_MONEY] = np.maximum(0.0, realised[:_MONEY])
        self._book += realised
        self.cash = self.cash + received + income - overdraft_interest
        return Returns(
            received + self._bond_book - book_before, income + realised.sum(axis=0), overdraft_interest
        )

    def realise(self, gains: Floats) -> None:
        available = np.maximum(0.0, self._market - self._book)[:_MONEY]
        self._book[:_MONEY] += available * ratio(gains, available.sum(axis=0))

    def _value_bonds(self, date: int) -> Floats:
        """Returns what the opening bonds pay on that date."""
        prices, credit = self._paths.zero_prices[date], self._paths.credit
        paid, old = np.zeros((2, self._paths.count))
        for step, flows in self._old_flows.items():
            if (years := len(flows) - 1 - date) < 0:
                continue
            if credit and step != RISK_FREE:
                shares = credit.paid_shares(step, date, years)
                paid += flows[date] * shares[:, 0]
                old += (prices[:, :years] * shares[:, 1:]) @ flows[date + 1 :]
            else:
                paid += flows[date]
                old += prices[:, :years] @ flows[date + 1 :]
        new = np.einsum("ms,sm->s", self._new_flows, prices[:, : len(self._new_flows)])
        self._bond_market = self._left * old + new
        self._bond_book = self._left * self._old_book[date] + self._new_nominal.sum(axis=0)
        return self._left * paid
