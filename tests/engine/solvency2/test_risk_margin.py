import numpy as np
import pytest

from frps_desktop.base.figures import Figure
from frps_desktop.closing.lists.curve import CurvePoints
from frps_desktop.engine.parts import calculate
from frps_desktop.engine.solvency2.risk_margin import reference_scr, risk_margin
from frps_desktop.engine.solvency2.scr.basic import cantons_with_modules, risk_modules
from frps_desktop.engine.solvency2.scr.operational import Activity
from frps_desktop.reports.documents.json_results import results_document
from tests.economy_support import flat
from tests.engine.solvency2.support import (
    RATE,
    REVIEWED,
    RULES,
    annuity,
    canton,
    figures,
    tiny_fund,
)


def test_profit_sharing_absorbs_no_more_than_the_discretionary_benefits_in_the_risk_margin_too():
    cantons = cantons_with_modules([canton({"longevity": 30}, {"longevity": 2}, discretionary=10)], RULES)
    assert risk_modules(cantons, RULES).cantons[0].bscr.net == pytest.approx(20)
    assert reference_scr(cantons, Figure(0, ""), Activity(), RULES).value == pytest.approx(20)


def test_risk_margin_before_and_after_the_review():
    before, after = (
        risk_margin(Figure(100, ""), np.array([1, 0.5]), flat(0.02), r) for r in (RULES, REVIEWED)
    )
    assert before.value == pytest.approx(6 / 1.02 + 3 / 1.02**2)
    assert after.value == pytest.approx(4.75 / 1.02 + 0.96 * 2.375 / 1.02**2)


def test_the_risk_margin_runs_off_with_the_best_estimate():
    longevity = annuity(0.92) - annuity()
    remaining = [0.9**year * annuity(rates=(RATE,) * (3 - year)) / annuity() for year in range(3)]
    held = sum(share / 1.02 ** (year + 1) for year, share in enumerate(remaining))
    assert figures(tiny_fund())["risk_margin"] == pytest.approx(
        0.06 * (longevity + 0.0045 * annuity()) * held
    )


def test_the_risk_margin_leaves_out_bank_deposits_and_unrated_cash_is_pointed_out():
    closing = tiny_fund(asset={"class": "cash"})
    document = results_document(calculate(closing, ["solvency2"]).complete())
    assert document["solvency2"]["scr"]["counterparty"] == pytest.approx(5 * 3e6 * (0.005 * 0.995) ** 0.5)
    assert document["solvency2"]["risk_margin"] == pytest.approx(figures(tiny_fund())["risk_margin"])
    assert "has no rating" in str(document["warnings"])
    assert "has no rating" not in str(calculate(tiny_fund(), ["solvency2"]).complete().warnings)


def test_the_risk_margin_follows_the_pm_past_the_horizon():
    # After one year, the survivors hold a PM of 1.71 M, and a year later of 0.9 M.
    estimate = 0.9 * (1e6 + 1.71e6) / 1.02
    scr = (0.92 / 0.9 - 1) * estimate + 0.0045 * estimate
    held = 1 / 1.02 + (0.9 * 1.71e6 / 1.02**2 + 0.81 * 0.9e6 / 1.02**3) / estimate
    assert figures(tiny_fund(**{"solvency2.horizon": 1}))["risk_margin"] == pytest.approx(0.06 * scr * held)


def test_the_risk_margin_is_discounted_without_the_volatility_adjustment():
    points = CurvePoints({"maturity": [1, 40], "rate": [0.01] * 2, "rate_with_va": [RATE] * 2})
    closing = tiny_fund(**{"solvency2.volatility_adjustment": True}).with_data(points)
    scr = annuity(0.92) - annuity() + 0.0045 * annuity()
    remaining = [0.9**year * annuity(rates=(RATE,) * (3 - year)) / annuity() for year in range(3)]
    held = sum(share / 1.01 ** (year + 1) for year, share in enumerate(remaining))
    assert figures(closing)["risk_margin"] == pytest.approx(0.06 * scr * held)


def test_the_reference_undertaking_bears_receivables_but_not_deposits_or_market_risk():
    losses = {"longevity": 30, "receivables": 40, "deposits": 500, "equity_1": 700}
    cantons = cantons_with_modules([canton(losses, losses, 0)], RULES)
    expected = (30**2 + 40**2 + 2 * 0.25 * 30 * 40) ** 0.5
    assert reference_scr(cantons, Figure(0, ""), Activity(), RULES).value == pytest.approx(expected)


def test_the_explanation_of_the_2027_risk_margin_shows_its_weights():
    margin = risk_margin(Figure(1000, ""), np.linspace(1, 0.05, 20), flat(0.02), REVIEWED)
    years = [str(year.formula).replace("\xa0", " ") for year in margin.inputs[-1].inputs]
    assert "max(96.0 %^t, 50.0 %)" in str(margin.formula).replace("\xa0", " ")
    assert years[1] == "96.0 % × 950 € / (1 + 2.000 %)^2"
    assert years[19] == "50.0 % × 50 € / (1 + 2.000 %)^20"
