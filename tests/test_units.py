import pytest

from frps_desktop.base.language import set_language
from frps_desktop.base.units import NO_BREAK, Exact, Quantity, Unit


@pytest.mark.parametrize(
    ("language", "shown", "expected"),
    [
        ("en", Exact(1, Unit.YEARS), "1 year"),
        ("en", Quantity(1.5, Unit.YEARS), "1.5 years"),
        ("fr", Exact(1, Unit.YEARS), "1 an"),
        ("fr", Quantity(1.5, Unit.YEARS), "1,5 an"),
        ("fr", Quantity(1.96, Unit.YEARS), "2,0 ans"),
        ("fr", Exact(15, Unit.YEARS), "15 ans"),
    ],
)
def test_years_agree_with_their_number(language, shown, expected):
    set_language(language)
    assert str(shown) == expected.replace(" ", NO_BREAK)
