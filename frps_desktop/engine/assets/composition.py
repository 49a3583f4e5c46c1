"""What a canton's inventory is made of: its allocation, its maturities and its durations."""

from dataclasses import dataclass

import numpy as np

from frps_desktop.base.figures import Figure
from frps_desktop.base.language import Text
from frps_desktop.base.units import Unit
from frps_desktop.closing.lists.assets import CLASSES, Assets
from frps_desktop.engine.assets import run_off
from frps_desktop.engine.assets.portfolio import PORTFOLIOS, Portfolio
from frps_desktop.engine.core.arrays import Floats, Ints, ratio
from frps_desktop.engine.core.figures import deducted, derived, total
from frps_desktop.engine.core.run import Run


@dataclass(frozen=True)
class ClassTotal:
    """The yield and the duration are None outside bonds."""

    lines: int
    book_value: float
    market_value: float
    book_yield: float | None
    duration: float | None


@dataclass(frozen=True)
class Composition:
    lines: Assets
    book_yield: Floats
    market_yield: Floats
    duration: Floats
    """By line of `lines`, and NaN outside bonds. The duration is the modified one."""
    classes: dict[str, ClassTotal]
    redemptions: Floats
    coupons: Floats
    """By year from N+1."""
    figures: tuple[Figure, ...]


def compositions(run: Run) -> dict[int, Composition]:
    assets, found = run.closing.assets, {}
    for number, portfolio in run.get(PORTFOLIOS).items():
        rows = np.flatnonzero(assets["canton"] == number)
        if len(rows):
            found[number] = _composition(
                assets.take(rows), np.searchsorted(rows, portfolio.bonds.rows), portfolio
            )
    return found


def _composition(lines: Assets, bond_rows: Ints, portfolio: Portfolio) -> Composition:
    bonds = portfolio.bonds
    by_line = np.full((3, len(lines)), np.nan)
    by_line[:, bond_rows] = bonds.book_yield, bonds.market_yield, bonds.modified_duration()
    book_yield, market_yield, duration = by_line
    classes = {
        name: _class_total(lines.take(kept), book_yield[kept], duration[kept])
        for name in CLASSES
        if (kept := lines["class"] == name).any()
    }
    redemptions = run_off.redemptions(bonds, bonds.last_maturity)[1:]
    coupons = run_off.coupons(bonds, bonds.last_maturity)[1:]
    all_bonds = _class_total(lines.take(bond_rows), book_yield[bond_rows], duration[bond_rows])
    figures = _figures(portfolio, all_bonds)
    return Composition(lines, book_yield, market_yield, duration, classes, redemptions, coupons, figures)


def _class_total(lines: Assets, book_yield: Floats, duration: Floats) -> ClassTotal:
    book, market = float(lines["book_value"].sum()), float(lines["market_value"].sum())
    if not len(lines) or np.isnan(book_yield).any():
        return ClassTotal(len(lines), book, market, None, None)
    mean_yield, mean_duration = (
        ratio(book_yield @ lines["book_value"], book),
        ratio(duration @ lines["market_value"], market),
    )
    return ClassTotal(len(lines), book, market, float(mean_yield), float(mean_duration))


def _figures(portfolio: Portfolio, bonds: ClassTotal) -> tuple[Figure, ...]:
    book = derived(portfolio.book_value, Text("Book value"), Text("From the inventory"))
    market = derived(portfolio.market_value, Text("Market value"), Text("From the inventory"))
    amounts = (book, total(Text("Net unrealised gain"), (market, deducted(book))))
    if bonds.book_yield is None or bonds.duration is None:
        return amounts
    mean_yield = Figure(
        bonds.book_yield,
        Text("Bond yield at book value"),
        Unit.RATE,
        Text("The rate that equates each bond's flows with its book value, weighted by that value"),
        readings=(Text("Coupons are yearly, and a bond is redeemed on 31 December of its last year."),),
    )
    formula = Text("At each bond's market yield, weighted by market value. Zero for a floating bond")
    return (
        *amounts,
        mean_yield,
        Figure(bonds.duration, Text("Modified duration of the bonds"), Unit.YEARS, formula),
    )
