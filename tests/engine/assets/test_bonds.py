"""Bond arithmetic, against published values and a plain sum of flows."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from frps_desktop.base.errors import InputError
from frps_desktop.engine.assets.bonds import bond_price, bond_yield, rate_risk
from frps_desktop.engine.assets.tec import tec_at


def test_three_year_bond_of_actuary_utilities():
    assert bond_price(100, 0.05, 3, 0.03) == pytest.approx(105.6572227097894, abs=1e-9)
    expected = (2.863504670671131, 2.780101622010806, 10.62580548268594)
    assert tuple(map(float, rate_risk(0.05, 3, 0.03))) == pytest.approx(expected, abs=1e-9)


def test_half_yearly_bond_of_actuary_utilities():
    half_years = rate_risk(0.10, 4, 1.04**0.5 - 1).macaulay
    assert half_years / 2 == pytest.approx(1.777570320376649, abs=1e-9)


def test_negative_and_zero_yields_of_quantlib():
    assert bond_yield(100, 0.005, 10, [108, 105]) == pytest.approx([-0.002874086170355788, 0], abs=1e-12)


@given(st.floats(-0.05, 0.25), st.integers(1, 100), st.floats(-0.15, 0.5))
def test_price_and_yield_agree_with_the_flows(coupon, years, rate):
    price = sum(coupon / (1 + rate) ** year for year in range(1, years + 1)) + (1 + rate) ** -years
    assert bond_price(1, coupon, years, rate) == pytest.approx(price, rel=1e-9, abs=1e-9)
    if price > 0.01:
        assert bond_yield(1, coupon, years, price) == pytest.approx(rate, abs=1e-9)


def test_no_yield_without_a_price_a_nominal_or_a_year():
    assert np.isnan(bond_yield([100, 0, 100, 1e6], 0.02, [5, 5, 0, 5], [0, 100, 100, 98])).all()


def test_tec_is_linear_inside_and_flat_outside():
    assert tec_at({10: 0.03, 2: 0.01}, [1, 2, 4, 30]) == pytest.approx([0.01, 0.01, 0.015, 0.03])


def test_a_missing_tec_names_its_key():
    with pytest.raises(InputError, match=r"market\.tec"):
        tec_at({}, 5)
