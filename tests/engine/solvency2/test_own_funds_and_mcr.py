from types import SimpleNamespace

import pytest

from frps_desktop.base.figures import Figure
from frps_desktop.closing.inputs.own_funds import OwnFunds
from frps_desktop.engine.parts import calculate
from frps_desktop.engine.solvency2 import PART
from frps_desktop.engine.solvency2.best_estimate.transitional import share_kept, transitional_deduction
from frps_desktop.engine.solvency2.mcr import linear_mcr, minimum_capital
from frps_desktop.engine.solvency2.own_funds import tiers_of
from frps_desktop.reports.solvency2.capital import own_funds_table
from tests.engine.solvency2.support import (
    RULES,
    annuity,
    figures,
    tiny_fund,
)


def amounts(**values):
    return SimpleNamespace(**{name: Figure(value, name) for name, value in values.items()})


@pytest.mark.parametrize(("scr", "expected"), [(50e6, 16.67e6), (100e6, 25e6), (20e6, 9e6), (1e6, 4e6)])
def test_mcr_within_its_corridor_and_floor(scr, expected):
    valuation = amounts(euro_best_estimate=550e6, discretionary=50e6, unit_linked=100e6)
    own_funds = OwnFunds(requirement={"capital_at_risk": 130e6, "ceded_capital_at_risk": 30e6})
    linear = linear_mcr(valuation, Figure(1, ""), own_funds, RULES)
    assert minimum_capital(linear, Figure(scr, ""), RULES).value == pytest.approx(expected)


def test_subordinated_debt_counts_within_its_tiers():
    found = figures(tiny_fund(**{"own_funds.subordinated_undated": 1e5, "own_funds.subordinated_dated": 3e5}))
    core = 3e6 - annuity() - found["risk_margin"] - found["deferred_tax"] - 4e5
    assert found["own_funds"] == pytest.approx(1.25 * core + found["scr"]["total"] / 2)


def test_the_table_of_own_funds_adds_up_with_debt_and_dividends():
    changes = {"own_funds.subordinated_dated": 5e4, "own_funds.dividends": 2e4}
    table = own_funds_table(calculate(tiny_fund(**changes), ["solvency2"]).complete().get(PART))
    values, (excess, eligible) = [each.value for each in table.columns[1].values], sorted(table.bold_rows)
    assert values[excess + 1 : eligible] == pytest.approx([0, -2e4, 5e4])
    assert (sum(values[:excess]), values[excess] + 3e4) == pytest.approx((values[excess], values[eligible]))


def test_a_transitional_deduction_lowers_the_benefits_of_the_mcr_but_not_the_capital_at_risk():
    valuation = amounts(euro_best_estimate=550, discretionary=50, unit_linked=100)
    own_funds = OwnFunds(requirement={"capital_at_risk": 1000})
    expected = 0.9 * (0.037 * 500 - 0.052 * 50 + 0.007 * 100) + 0.0007 * 1000
    assert linear_mcr(valuation, Figure(0.9, ""), own_funds, RULES).value == pytest.approx(expected)


def test_a_transitional_deduction_takes_the_risk_margin_before_the_best_estimate():
    valuation = amounts(prudent_best_estimate=200)
    kept = [share_kept(valuation, Figure(10, ""), Figure(amount, "")).value for amount in (8, 30, 500)]
    assert kept == pytest.approx([1, 0.9, 0])


def test_the_cap_on_the_deduction_leaves_surplus_funds_out_of_the_provisions():
    valuation = amounts(prudent_best_estimate=200, surplus_funds=7, book_provisions=190)
    asked, margin, solvency1 = (Figure(amount, "") for amount in (100, 10, 8))
    deduction = transitional_deduction(asked, valuation, margin, solvency1, lambda _: Figure(30, ""))
    assert deduction.value == pytest.approx((200 - 7 + 10 + 30) - (190 + 8))


def test_undated_debt_beyond_tier_1_and_a_tax_asset_count_in_the_lower_tiers():
    """Net assets of 100 hold a tax asset of 20, so tier 1 is 80 and a quarter of that in undated debt."""
    booked = OwnFunds(subordinated_undated=30, subordinated_dated=5)
    tiers = tiers_of(Figure(100, ""), Figure(0, ""), Figure(-20, ""), booked, RULES)
    assert tiers.eligible_for_scr(Figure(100, ""), RULES).value == pytest.approx(100 + 10 + 5 + 0.15 * 100)
    assert tiers.eligible_for_mcr(Figure(40, ""), RULES).value == pytest.approx(100 + 0.2 * 40)
