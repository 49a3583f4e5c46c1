"""The capitalisation reserve: the examples of the docs."""

import pytest

from frps_desktop.base.errors import InputError
from frps_desktop.closing.lists.bond_sales import BondSales
from tests.provisions_support import provisions_of, typed_fund


def sale(month, price, **terms):
    return {"id": f"S{month}", "canton": 0, "sale_date": f"2025-{month:02}-30", "sale_price": price} | terms


def reserve_after(opening, *sales):
    closing = typed_fund(
        sections={"tax": {"rate": 0.25}}, accounts={"previous_capitalisation_reserve": opening}
    )
    return provisions_of(closing.with_data(BondSales.from_rows(sales)))["capitalisation_reserve"]


# Bought at a yield of 5 % two years before maturity, and sold one year later.
LOT = {"nominal": 1000, "coupon_rate": 0.029, "maturity_date": "2026-06-30", "purchase_date": "2024-06-30"}
LOT |= {"purchase_price": 29 / 1.05 + 1029 / 1.05**2}


@pytest.mark.parametrize(
    ("sales", "expected"),
    [
        ([], 100),
        ([sale(6, 1020, **LOT)], 130),
        ([sale(6, 1020, impairment=20, **LOT)], 145),
        ([sale(6, 1118, index_ratio=1.1, **LOT)], 130),
        ([sale(6, 1118, index_ratio=1.1, carrying_value=980)], 130),
        ([sale(3, 960, carrying_value=1000)], 70),
        ([sale(3, 700, carrying_value=1000)], 25),
        ([sale(6, 1020, **LOT), sale(3, 700, carrying_value=1000)], 55),
        ([sale(6, 1020, **LOT), sale(9, 700, carrying_value=1000)], 32.5),
        ([sale(3, 5000, floating="yes")], 100),
    ],
)
def test_the_capitalisation_reserve_sale_by_sale(sales, expected):
    assert reserve_after(100, *sales) == pytest.approx(expected)


def test_an_exhausted_reserve_stays_at_zero():
    assert reserve_after(0, sale(3, 700, carrying_value=1000)) == 0


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"sale_date": "2024-12-31"}, "not in 2025"),
        ({"purchase_price": 98.5, "nominal": 1e6}, "absurd yield"),
        ({"purchase_date": None}, "give the value at the purchase yield"),
        ({"maturity_date": "2025-06-30"}, "not a sale"),
        ({"canton": 3}, "Unknown canton"),
    ],
)
def test_a_bad_sale_is_refused(changes, cause):
    with pytest.raises(InputError, match=cause):
        reserve_after(100, sale(6, 1020, **LOT) | changes)
