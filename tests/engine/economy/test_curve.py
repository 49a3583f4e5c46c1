import numpy as np
import pytest

from frps_desktop.base.errors import InputError
from frps_desktop.closing.lists.curve import CurvePoints
from frps_desktop.engine.economy.curve import Curve, risk_free_curve
from frps_desktop.engine.economy.smith_wilson import smith_wilson
from tests.economy_support import bare_closing
from tests.support import changed

# EIOPA's Swiss franc curve of 31 May 2019, without volatility adjustment, in units of 0.001 %.
SWISS = np.array(
    [
        *(-803, -814, -778, -725, -652, -565, -480, -391, -313, -214, -140, -67, -8),
        *(51, 108, 157, 197, 228, 250, 264, 271, 274, 280, 291, 309),
    ]
)


@pytest.mark.parametrize("alpha", [{"convergence_speed": 0.128562}, {}])
def test_smith_wilson_gives_eiopas_swiss_curve_with_its_alpha_or_by_finding_it(alpha):
    curve = risk_free_curve(bare_closing(SWISS / 1e5, ultimate_forward_rate=0.029, **alpha))
    published = [0.00337, 0.00501, 0.00961, 0.01318, 0.01673]
    assert curve.rates[[25, 29, 39, 49, 64]] == pytest.approx(published, abs=1e-4)
    assert curve.rates[:25] == pytest.approx(SWISS / 1e5, abs=1e-10)


def test_smith_wilson_on_irregular_maturities_matches_smith_wilson_py():
    times = np.array([0.5, 2, 10, 49.5, 125])
    points = np.array([0.25, 1, 5, 20, 25]), np.array([0.02, 0.025, -0.033, 0.01, 0.0008])
    rates = smith_wilson(*points, 0.029, 0.12, times) ** (-1 / times) - 1
    assert rates == pytest.approx([0.02417656, 0.00361999, -0.01256218, 0.00715949, 0.02015626], abs=1e-8)


def test_points_after_the_last_liquid_one_are_replaced():
    settings = {"ultimate_forward_rate": 0.033, "last_liquid_point": 20}
    kinked, plain = (risk_free_curve(bare_closing([0.02] * 20 + end, **settings)) for end in ([0.09], []))
    assert kinked.rates == pytest.approx(plain.rates)


def test_forward_rates_are_constant_between_points_and_after_the_last():
    closing = bare_closing().with_data(CurvePoints({"maturity": [3, 1], "rate": [0.03, 0.01]}))
    forward = (1.03**3 / 1.01) ** 0.5
    assert risk_free_curve(closing).discounts(5) == pytest.approx(
        [1, *(forward**-k / 1.01 for k in range(5))]
    )
    assert Curve(np.array([0.02])).discounts(2) == pytest.approx([1, 1.02**-1, 1.02**-2])


def test_the_volatility_adjustment_is_used_only_on_request():
    points = CurvePoints({"maturity": [1], "rate": [0.01], "rate_with_va": [0.012]})
    adjusted = bare_closing(volatility_adjustment=True).with_data(points)
    assert risk_free_curve(adjusted).rates == pytest.approx([0.012])
    assert risk_free_curve(adjusted, basic=True).rates == pytest.approx([0.01])
    assert risk_free_curve(bare_closing().with_data(points)).rates == pytest.approx([0.01])


@pytest.mark.parametrize(
    ("closing", "cause"),
    [
        (bare_closing([]), "curve is needed"),
        (bare_closing(volatility_adjustment=True), "lacks rates with the volatility adjustment"),
        (bare_closing(curve="other.xlsx"), "other.xlsx has not been read"),
        (bare_closing().with_data(CurvePoints({"maturity": [1, 1], "rate": [0, 0.01]})), "Duplicate"),
        (bare_closing([0, 0, 0.25], ultimate_forward_rate=0.03, convergence_speed=0.05), "cannot join"),
        (
            changed(bare_closing(ultimate_forward_rate=0.03), {"rules.s2_lowest_alpha": 0}),
            "s2_lowest_alpha: 0 is not",
        ),
    ],
)
def test_a_curve_that_cannot_be_used_says_why(closing, cause):
    with pytest.raises(InputError, match=cause):
        risk_free_curve(closing)
