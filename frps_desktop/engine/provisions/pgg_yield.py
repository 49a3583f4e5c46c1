"""The yield that the PGG earns and is discounted at (ANC 142-6)."""

import numpy as np

from frps_desktop.base.figures import Figure
from frps_desktop.base.language import Text
from frps_desktop.base.units import Unit
from frps_desktop.engine.assets.portfolio import Portfolio
from frps_desktop.engine.assets.run_off import BondRunOff
from frps_desktop.engine.core.arrays import Floats, ratio
from frps_desktop.engine.core.figures import derived
from frps_desktop.engine.provisions.canton_data import CantonData
from frps_desktop.rules.legal import Rules


def mean_bond_yield(books: CantonData) -> Figure:
    label, typed = Text("Mean bond yield"), books.canton.pgg_basis.bond_yields
    if typed:
        return Figure(sum(typed) / len(typed), label, Unit.RATE, Text("Mean of the yields entered"))
    bonds = books.portfolio().bonds
    if not len(bonds):
        raise books.missing("pgg_basis", "bond_yields")
    source = Text("The inventory's yield at book value, for want of the last three years'")
    return derived(bonds.book_yield @ bonds.book_value / bonds.book_value.sum(), label, source, Unit.RATE)


def asset_yields(
    portfolio: Portfolio, bonds: BondRunOff, bond_yield: float, tme: float, rules: Rules
) -> Floats:
    """By year from N+1. What bonds pay out earns a share of the TME, and other assets keep their income."""
    book = bonds.book_value[:-1]
    income = bonds.income[1:]
    cash = bonds.cash[1:]
    dates = np.arange(len(book))
    early, late = rules["pgg_early_reinvestment_share"].value, rules["pgg_late_reinvestment_share"].value
    rates = tme * np.where(dates < rules["pgg_early_reinvestment_years"].value, early, late)
    other_rate = rules["pgg_other_assets_share"].value * bond_yield
    others, reinvested = portfolio.other_book * (1 + other_rate) ** dates, np.zeros(len(book))
    for year in dates[1:]:
        reinvested[year] = reinvested[year - 1] * (1 + rates[year - 1]) + cash[year - 1]
    return ratio(income + reinvested * rates + others * other_rate, book + reinvested + others)
