import pytest

from frps_desktop.closing.lists.assets import asset_problems
from frps_desktop.closing.lists.members import member_problems
from frps_desktop.closing.schema.keys import with_values
from tests.funds import annuitant, fund
from tests.support import load_case


def test_an_imported_closing_has_no_problem():
    closing = load_case("small-fund")
    assert member_problems(closing) == asset_problems(closing) == []


def test_removing_a_product_orphans_its_members():
    closing = with_values(load_case("small-fund"), {("product", "PER"): None})
    (problem,) = member_problems(closing)
    assert "line 3 (000002) and 9 more, column “Product”, value “PER”: Unknown product" in str(problem)


def test_moving_the_year_matures_a_bond():
    (problem,) = asset_problems(with_values(load_case("small-fund"), {("year",): 2028}))
    assert "(B0-1), column “Maturity date”, value “2028-10-21”: This bond has already matured" in str(problem)


def test_an_unknown_reserving_table_is_named_by_its_key():
    closing = with_values(load_case("small-fund"), {("product", "PER", "reserving_table"): "Mine"})
    assert [problem.key for problem in member_problems(closing)] == ["product.PER.reserving_table"]


def test_the_same_lines_are_checked_anew_against_another_year():
    closing = fund([annuitant(birth_date="2025-06-30")])
    assert member_problems(closing) == []
    (problem,) = member_problems(with_values(closing, {("year",): 2024}))
    assert "after the closing of 2024" in str(problem)


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"sex": ["F", "X"]}, "It must be one of: Man, Woman"),
        ({"id": ["a", "a"]}, "Duplicate"),
        ({"annuity": [1, -1]}, "negative"),
    ],
)
def test_a_changed_column_is_checked_anew(changes, reason):
    closing = fund([annuitant(), annuitant()])
    assert member_problems(closing) == []
    (problem,) = member_problems(closing.with_data(closing.members.with_columns(changes)))
    assert reason in str(problem)
