"""The formulas that the closing shares with the projection."""

import pytest

from frps_desktop.engine.law.pre import pre
from frps_desktop.engine.law.profit_sharing import drawn_oldest_first, ppb_by_expiry, profit_sharing_account
from frps_desktop.engine.law.tax import losses_used
from frps_desktop.rules.legal import Rules

RULES = Rules(2025)


@pytest.mark.parametrize(("previous", "loss", "expected"), [(0, 90, 30), (70, 90, 90), (50, 0, 0)])
def test_the_pre(previous, loss, expected):
    assert pre(previous, loss, RULES) == expected


@pytest.mark.parametrize(("technical", "expected"), [(100, 850 + 90 - 40), (-100, 850 - 100 - 40)])
def test_the_profit_sharing_account(technical, expected):
    assert profit_sharing_account(1000, technical, 40, RULES) == pytest.approx(expected)


def test_vintages_expire_after_fifteen_years_and_are_drawn_oldest_first():
    vintages = ppb_by_expiry({2005: 1, 2011: 10, 2012: 100, 2025: 1000}, 2025, 15)
    assert vintages.tolist() == [11, 100, *[0] * 12, 1000]
    assert drawn_oldest_first(vintages, 50).tolist() == [11, 39, *[0] * 13]


@pytest.mark.parametrize(
    ("profit", "losses", "used"), [(-5, 9e6, 0), (8e5, 9e6, 8e5), (3e6, 9e6, 2e6), (3e6, 7, 7)]
)
def test_the_cap_on_tax_losses(profit, losses, used):
    assert losses_used(profit, losses, RULES) == used
