"""The PAF against closed forms, a case's figures, and the legal table worked in exact fractions."""

from fractions import Fraction
from functools import cache

import pytest
from hypothesis import given
from hypothesis import strategies as st

from frps_desktop import InputError, calculate
from frps_desktop.closing.lists.assets import Assets
from frps_desktop.closing.schema.building import build_closing
from frps_desktop.engine import parts
from frps_desktop.engine.paf import PART
from tests.funds import bond, equity
from tests.support import assert_matches, edited, expected_of, load_case

INPUTS = {
    "asset_yield": 0.02,
    "technical_interest": 30_000,
    "opening_pm": 900_000,
    "closing_pm": 1_000_000,
    "mean_technical_rate": 0.03,
    "payments": [0] + [50_000] * 30,
}


def closing(tme=0.03, rules=None, year=2025, **changes):
    paf = {name: value for name, value in {**INPUTS, **changes}.items() if value is not None}
    market = {} if tme is None else {"tme_half_year": tme}
    document = {"format": 1, "fund": "F", "year": year, "market": market, "rules": rules or {}}
    return build_closing({**document, "canton": [{"number": 1, "paf": paf}]})


def paf(**changes):
    return calculate(closing(**changes), ["paf"])["paf"][1]


def certain(rate, years):
    return years if rate == 0 else (1 - (1 + rate) ** -years) / rate


def test_the_typed_case():
    assert_matches(calculate(load_case("paf-typed")), expected_of("paf-typed"))


@pytest.mark.parametrize("tme", [0.03, 0.0, -0.005])
def test_method_1_discounts_at_60_percent_of_the_tme(tme):
    assert paf(tme=tme)["provision"] == pytest.approx(50_000 * certain(0.6 * tme, 30) - 1_000_000)


def test_method_3_discounts_at_the_approved_rate_and_is_never_negative():
    assert paf(method=3, approved_rate=0.01)["provision"] == pytest.approx(50_000 * certain(0.01, 30) - 1e6)
    assert paf(method=3, approved_rate=0.05)["cells"]["C0040/R0690"] == 0


@pytest.mark.parametrize(("interest", "answer"), [(33_725, "NON"), (33_725.01, "OUI"), (33_724.99, "NON")])
def test_the_trigger_is_strict(interest, answer):
    # 0.8 × 4.4375 % of a mean PM of 950,000 is exactly 33,725.
    assert paf(asset_yield=0.044375, technical_interest=interest)["cells"]["C0010/R0070"] == answer


def test_the_guaranteed_profit_share_counts_in_the_trigger():
    assert not paf(technical_interest=15_000)["triggered"]
    assert paf(technical_interest=15_000, guaranteed_profit_share=201)["triggered"]


@pytest.mark.parametrize(
    ("changes", "columns"),
    [
        ({}, {"C0030"}),
        ({"method": 3, "approved_rate": 0.01}, {"C0040"}),
        ({"method": 2, "other_assets": 1}, {f"C{code:04d}" for code in range(50, 140, 10)}),
        ({"asset_yield": 0.09, "approved_rate": 0.01, "other_assets": 1}, set()),
    ],
)
def test_the_template_holds_only_the_chosen_block(changes, columns):
    cells = paf(**changes)["cells"]
    assert {code.split("/")[0] for code in cells} == {"Z0010", "Z0020", "C0010", "C0020", *columns}
    assert sum(code.startswith("C0020") for code in cells) == 51


@pytest.mark.parametrize(
    ("tail", "added"), [("discounted", 1000 * certain(0.018, 9)), ("undiscounted", 9000), ("dropped", 0)]
)
def test_payments_after_year_50(tail, added):
    results = calculate(closing(payments=[50_000] * 30 + [1000] * 30, tail=tail))
    assert results["paf"][1]["cells"]["C0020/R0610"] == pytest.approx(1000 + added)
    assert any("9,000" in warning for warning in results["warnings"])


def legal_table_totals(bonds, other, tme):
    """Follows each euro: a coupon or a redemption compounds from when it is reinvested."""
    held = [Fraction(amount) for amount in bonds] + [Fraction(0)] * 52

    @cache
    def growth(early_years, late_years):
        return (1 + tme * Fraction(3, 4)) ** early_years * (1 + tme * Fraction(3, 5)) ** late_years

    def grown(amount, first, last):
        early_years = max(0, min(last, 5) - first + 1)
        return amount * growth(early_years, last - first + 1 - early_years)

    return [
        held[k] * (1 + tme * (k > 0))
        + grown(Fraction(other), 1, k)
        + sum(grown(held[j - 1] - held[j], j, k) for j in range(1, min(k, len(bonds)) + 1))
        + sum(grown(held[j] * tme, j + 1, k) for j in range(1, min(k, len(bonds))))
        for k in range(51)
    ]


@given(
    st.lists(st.integers(0, 10**8), max_size=8).map(lambda amounts: sorted(amounts, reverse=True)),
    st.integers(1, 10**8),
    st.integers(-100, 600),
)
def test_method_2_follows_the_legal_table(bonds, other, basis_points):
    totals = legal_table_totals(bonds, other, Fraction(basis_points, 10_000))
    found = paf(tme=basis_points / 10_000, method=2, bonds=bonds, other_assets=other)
    spot = sum(50_000 * float(totals[k - 1] / totals[k]) ** k for k in range(1, 31))
    chained = sum(50_000 * float(totals[0] / totals[k]) for k in range(1, 31))
    assert found["recomputed_pm"]["2"] == pytest.approx(spot, rel=1e-11)
    assert found["recomputed_pm"]["2_chained"] == pytest.approx(chained, rel=1e-11)
    assert found["cells"]["C0100/R1200"] == pytest.approx(float(totals[50]), rel=1e-11)


def test_the_chained_reading_is_filed_when_chosen_and_its_effect_is_shown():
    assets = {"method": 2, "bonds": [9e5, 8e5, 4e5], "other_assets": 1e5}
    chained = paf(**assets, discounting="chained")
    assert chained["cells"]["C0130/R1210"] == chained["recomputed_pm"]["2_chained"]
    (effect,) = parts.calculate(closing(**assets)).get(PART).effects[1]
    assert effect.change == pytest.approx(chained["provision"] - paf(**assets)["provision"])


def test_a_canton_without_liabilities_is_negative_even_on_a_negative_yield():
    empty = dict.fromkeys(INPUTS) | {"asset_yield": -0.01}
    found = paf(**empty)
    assert (found["triggered"], found["cells"]["C0020/R0110"], found["cells"]["Z0010"]) == (False, 0, 1)


@pytest.mark.parametrize(
    ("changes", "key"),
    [
        ({"tme": None}, "market.tme_half_year"),
        ({"tme": 3.5}, "market.tme_half_year"),
        ({"asset_yield": "abc"}, "canton.1.paf.asset_yield"),
        ({"asset_yield": None}, "canton.1.paf.asset_yield"),
        ({"opening_pm": float("nan")}, "canton.1.paf.opening_pm"),
        ({"closing_pm": None}, "canton.1.paf.closing_pm"),
        ({"closing_pm": 0}, "canton.1.paf.closing_pm"),
        ({"payments": None}, "canton.1.paf.payments"),
        ({"payments": [1, -1]}, "canton.1.paf.payments.1"),
        ({"method": 3}, "canton.1.paf.approved_rate"),
        ({"method": 4}, "canton.1.paf.method"),
        ({"method": True}, "canton.1.paf.method"),
        ({"method": 2}, "canton.1.paf.bonds"),
        ({"bonds": [5, 4, 6]}, "canton.1.paf.bonds"),
        ({"rules": {"paf_trigger_share": 80}}, "rules.paf_trigger_share"),
        ({"rules": {"paf_triger_share": 0.8}}, "rules.paf_triger_share"),
    ],
)
def test_bad_input_is_refused_by_its_key(changes, key):
    with pytest.raises(InputError) as refused:
        paf(**changes)
    assert [problem.key for problem in refused.value.problems] == [key]


def test_a_fund_total_waits_for_every_canton():
    assert parts.calculate(closing(method=3)).get(PART).total is None


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"payments": [50] * 30}, "the total is 1,500"),
        ({"tme": 0.0003}, "usually between"),
        ({"mean_technical_rate": None}, "R0090"),
        ({"year": 2040}, "last checked"),
        ({"rules": {"paf_single_rate_share": 0.5}}, "overridden"),
    ],
)
def test_doubtful_input_gets_a_warning(changes, words):
    assert [words in warning for warning in calculate(closing(**changes))["warnings"]] == [True]


def test_an_overridden_legal_figure_is_used():
    found = paf(rules={"paf_single_rate_share": 0.5})
    assert found["provision"] == pytest.approx(50_000 * certain(0.015, 30) - 1e6)


@pytest.mark.parametrize("setting", [{"timing": "calendar"}, {"asset_loadings": True}])
def test_a_setting_of_derived_payments_says_that_it_leaves_typed_ones_alone(setting):
    plain, found = calculate(closing()), calculate(closing(**setting))
    assert (found["paf"], plain["warnings"]) == (plain["paf"], [])
    assert "has no effect: the payments are typed" in found["warnings"][0]


def test_method_2_alone_doubts_a_cost_that_is_a_unit_price():
    assets = Assets.from_rows([{"id": "a", **bond(1e6, canton=1, cost=98.5)}])
    found = calculate(closing(method=2).with_data(assets), ["paf"])
    assert "This cost is far below the book value" in "".join(found["warnings"])


def test_method_2_takes_the_inventory_at_cost_until_each_year_of_maturity():
    lines = [bond(100, 1, canton=1, cost=90), bond(200, 3, canton=1), equity(50, 1, cost=40), equity(7, 1)]
    assets = Assets.from_rows({"id": str(number), **line} for number, line in enumerate(lines))
    table = parts.calculate(closing(method=2).with_data(assets), ["paf"]).get(PART).cantons[1].table
    assert (table.bonds[:5].tolist(), table.other_assets[0]) == ([290, 200, 200, 0, 0], 47)


def test_a_yield_from_the_accounts_is_explained_down_to_them():
    accounts = {"investment_income": 27, "opening_investments": 800, "closing_investments": 1000}
    derived = edited(closing(asset_yield=None), canton__1__accounts=accounts)
    reduced = parts.calculate(derived, ["paf"]).get(PART).cantons[1].trigger.reduced_yield
    assert [source.value for source in reduced.inputs[0].inputs] == [27, 900]
    assert reduced.value == pytest.approx(0.8 * 0.03)
