"""The PRE and the spreading of its charge: the examples of the docs."""

import pytest

from tests.funds import bond, equity
from tests.provisions_support import provisions_of, typed_fund

LOSING = [equity(1000, market_value=600), equity(500, market_value=600), bond(1000, market_value=800)]


@pytest.mark.parametrize(("previous", "expected"), [(0, 100), (150, 250), (250, 300), (900, 300)])
def test_the_pre_builds_up_by_thirds_on_the_net_loss_without_bonds(previous, expected):
    assert provisions_of(typed_fund(LOSING, accounts={"previous_pre": previous}))["pre"] == pytest.approx(
        expected
    )


def test_a_net_gain_releases_the_pre():
    found = provisions_of(typed_fund([equity(100, market_value=101)], accounts={"previous_pre": 40}))
    assert (found["pre"], found["pre_charge"]) == (0, -40)


@pytest.mark.parametrize(
    ("accounts", "deferred", "charge"),
    [
        ({"liability_duration": 6}, 50, 50),
        ({"liability_duration": 20}, 62.5, 37.5),
        ({"liability_duration": 2}, 0, 100),
        ({"liability_duration": 6, "previous_pre": 100, "previous_deferred_charge": 50}, 100, 50),
        ({"liability_duration": 6, "previous_pre": 300, "previous_deferred_charge": 20}, 0, 20),
        ({"spread_pre": False, "previous_pre": 100, "previous_deferred_charge": 50}, 0, 150),
        ({}, None, None),
    ],
)
def test_spreading_defers_the_charge_and_not_the_provision(accounts, deferred, charge):
    found = provisions_of(typed_fund(accounts={"unrealised_loss": 300, "spread_pre": True} | accounts))
    assert (found["pre_deferred"], found["pre_charge"]) == pytest.approx((deferred, charge))
    assert found["pre"] == min(accounts.get("previous_pre", 0) + 100, 300)


@pytest.mark.parametrize(("booked", "warns"), [(100, False), (250, True)])
def test_a_booked_pre_that_needs_last_years_gets_a_warning(booked, warns):
    found = provisions_of(typed_fund([equity(1000, market_value=700)], pre=booked))
    assert ("no PRE from last year" in found["warnings"]) is warns


@pytest.mark.parametrize(
    ("paf", "years"),
    [
        # (2 + 8) / 2, then (2 / 1.05² + 8 / 1.05⁸) / (1 / 1.05² + 1 / 1.05⁸) = 4.56.
        ({"payments": [0, 0, 100, 0, 0, 0, 0, 0, 100]}, 5),
        ({"payments": [0, 0, 100, 0, 0, 0, 0, 0, 100], "mean_technical_rate": 0.05}, 4),
        ({"payments": [0] * 7 + [0.1], "mean_technical_rate": 0.03}, 7),
        ({"payments": [0] * 20 + [100]}, 8),
    ],
)
def test_without_members_the_duration_is_that_of_the_typed_payments(paf, years):
    found = provisions_of(typed_fund(paf=paf, accounts={"unrealised_loss": 300, "spread_pre": True}))
    assert found["pre_deferred"] == pytest.approx(100 - 300 / years)
