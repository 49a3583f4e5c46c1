"""How a canton invests its cash, or finds the cash it lacks, at the start of a year."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from frps_desktop.engine.core.arrays import Bools, Floats, ratio


class Position(NamedTuple):
    """By scenario."""

    bond_book: Floats
    bond_market: Floats
    other_book: Floats
    other_market: Floats


class Orders(NamedTuple):
    """By scenario: the share of each class that is sold, pro rata, and then the amount bought."""

    bonds_sold: Floats
    others_sold: Floats
    bonds_bought: Floats
    others_bought: Floats


TradingRule = Callable[[int, Position, Floats], Orders]
"""From the year, the position and the cash. Cash that the orders leave earns or costs the new bonds' rate."""


@dataclass(frozen=True)
class ConstantAllocation:
    """A.385-2 3°: no cash is left, and bonds make up `bond_share` of the book value."""

    bond_share: Floats | float
    sells_bonds_last: bool = False
    leaves_bonds: Bools | bool = False
    """By scenario: `bond_share` is a move out of bonds, which year 1 sells even if they otherwise go last."""

    def __call__(self, year: int, held: Position, cash: Floats) -> Orders:
        orders = self._pro_rata(held, cash)
        if not self.sells_bonds_last:
            return orders
        keeps_bonds = (orders.bonds_sold > 0) & ~np.logical_and(self.leaves_bonds, year == 1)
        return Orders(*np.where(keeps_bonds, _others_first(held, cash), orders))

    def _pro_rata(self, held: Position, cash: Floats) -> Orders:
        bonds, others = self.bond_share, 1 - self.bond_share
        bond_price = ratio(held.bond_market, held.bond_book, 1.0)
        other_price = ratio(held.other_market, held.other_book, 1.0)
        # A class is sold when the cash cannot bring the other class up to it.
        bond_cost = np.where(
            _is_over(held.bond_book, bonds, held.other_book, other_price, cash), bond_price, 1
        )
        other_cost = np.where(
            _is_over(held.other_book, others, held.bond_book, bond_price, cash), other_price, 1
        )
        funds = cash + bond_cost * held.bond_book + other_cost * held.other_book
        total = np.maximum(0.0, ratio(funds, bonds * bond_cost + others * other_cost))
        bond_change, other_change = bonds * total - held.bond_book, others * total - held.other_book
        return Orders(
            np.where(total > 0, ratio(np.maximum(-bond_change, 0), held.bond_book), 1.0),
            np.where(total > 0, ratio(np.maximum(-other_change, 0), held.other_book), 1.0),
            np.maximum(bond_change, 0),
            np.maximum(other_change, 0),
        )


def _is_over(book: Floats, share: Floats | float, rest: Floats, rest_price: Floats, cash: Floats) -> Bools:
    """Whether a class must be sold. Both sides are multiplied by its share, which may be 0."""
    missing = (1 - share) * book - share * rest
    return share * cash < missing * np.where(missing > 0, 1.0, rest_price)


def _others_first(held: Position, cash: Floats) -> Orders:
    lacking = np.maximum(-cash, 0)
    still_lacking = np.maximum(lacking - held.other_market, 0)
    return Orders(
        _share_to_raise(still_lacking, held.bond_market),
        _share_to_raise(lacking, held.other_market),
        np.zeros_like(cash),
        np.maximum(cash, 0),
    )


def _share_to_raise(amount: Floats, market: Floats) -> Floats:
    return np.where(amount > market, 1.0, ratio(np.minimum(amount, market), market))
