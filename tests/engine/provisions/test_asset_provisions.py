"""The PRE, the capitalisation reserve and the investment limits: the examples of the docs."""

import pytest

from frps_desktop.base.errors import InputError
from frps_desktop.closing.lists.bond_sales import BondSales
from frps_desktop.engine.assets.issuers import exempt_among, plain_name
from tests.funds import bond, equity, fund, saver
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


def breaches(*lines, held=1000):
    """Commitments of 1000, with French government bonds up to `held`."""
    state = bond(held - sum(line["book_value"] for line in lines), issuer="République française")
    found = provisions_of(typed_fund([*lines, state], paf={"closing_pm": 900}, ppb={"2024": 60}, pgg=40))
    return {(each["rule"], each["name"]): round(each["excess"], 6) for each in found["limits"]["breaches"]}


def of_class(name, value, **changes):
    return equity(value, **changes) | {"class": name}


def test_a_holding_exactly_on_its_limit_is_no_breach():
    lines = [equity(50, issuer="A", group="G"), equity(50, issuer="B", group="G"), of_class("property", 50)]
    assert breaches(*lines, of_class("fund", 10)) == {}


def test_one_issuer_adds_up_across_lines_and_spellings():
    lines = [equity(40, issuer="Société A"), bond(30, issuer="SOCIETE  A", **{"class": "corporate_bond"})]
    assert breaches(*lines) == {("issuer", "Société A"): 20}


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("BNP Paribas", "B.N.P. Paribas"),
        ("Crédit Agricole S.A.", "CREDIT AGRICOLE SA"),
        ("Crédit Agricole", "Crédit Agricole S.A."),
        ("TotalEnergies SE", "Total Energies"),
        ("L'Oréal", "LOREAL"),
    ],
)
def test_dots_spaces_and_legal_forms_do_not_split_a_name(one, other):
    assert breaches(equity(40, issuer=one), equity(30, issuer=other)) == {("issuer", one): 20}
    buildings = of_class("property", 40, issuer=one), of_class("property", 30, issuer=other)
    assert breaches(*buildings) == {("building", one): 20}
    lines = [equity(40, issuer=name, group=group) for name, group in (("A", one), ("B", other), ("C", one))]
    assert breaches(*lines) == {("group", one): 20}


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ({"id": "A-1"}, {"id": "a.1"}),
        ({"issuer": "-"}, {"issuer": "-"}),
        ({"issuer": "Tour 1-12"}, {"issuer": "Tour 11-2"}),
        ({"issuer": "Visa"}, {"issuer": "Vi"}),
    ],
)
def test_different_holders_stay_apart(one, other):
    assert breaches(equity(40, **one), equity(40, **other)) == {}


@pytest.mark.parametrize("groups", [("G", "H", ""), ("H", "G", ""), ("", "G", "G")])
def test_an_issuer_counts_once_in_each_group_that_its_lines_name(groups):
    lines = [equity(10, issuer="A", group=group) for group in groups]
    sisters = [equity(45, issuer=name, group="G") for name in "BC"]
    assert breaches(*lines, *sisters) == {("group", "G"): 20}


def test_a_parent_without_a_group_joins_the_group_of_its_name():
    lines = [equity(40, issuer=name, group="Mère") for name in "AB"]
    assert breaches(*lines, equity(40, issuer="Mère SA")) == {("group", "Mère"): 20}


def test_a_company_named_like_a_state_is_not_exempt():
    lines = equity(80, issuer="DE"), bond(70, issuer="La Française", **{"class": "corporate_bond"})
    assert breaches(*lines) == {("issuer", "DE"): 30, ("issuer", "La Française"): 20}


def test_loans_are_unlisted_without_being_marked():
    assert breaches(*[of_class("other", 40, feature="loan")] * 8) == {("unlisted", ""): 20}


def test_a_group_counts_each_issuer_up_to_its_own_limit():
    lines = [equity(value, issuer=name, group="G") for name, value in (("A", 70), ("B", 40), ("C", 30))]
    assert breaches(*lines) == {("issuer", "A"): 20, ("group", "G"): 20}


def test_only_states_of_the_eea_and_the_cades_are_exempt():
    lines = [bond(80, issuer=name) for name in ("CADES", "Bundesrepublik Deutschland", "United States", "")]
    assert breaches(*lines) == {("issuer", "United States"): 30}
    names = ["Électricité de France", "Région Île-de-France", "Air France", "Royaume-Uni", "État français"]
    assert exempt_among(map(plain_name, names)) == {"etat francais"}


def test_the_user_can_exempt_an_issuer():
    closing = typed_fund(
        [bond(100, issuer="Unédic")], paf={"closing_pm": 100}, limits={"exempt_issuers": "X; UNEDIC"}
    )
    assert provisions_of(closing)["limits"]["breaches"] == []


def test_the_other_limits():
    assert breaches(held=990) == {("cover", ""): 10}
    assert breaches(of_class("property", 80, issuer="Tour")) == {("building", "Tour"): 30}
    assert breaches(*[equity(40, listed="no")] * 8) == {("unlisted", ""): 20}
    assert breaches(*[equity(30, feature="insurance_securitisation")] * 2) == {("securitisations", ""): 10}
    assert breaches(of_class("fund", 15), *[of_class("fund", 9)] * 5) == {
        ("one_fund", "a0"): 5,
        ("all_funds", ""): 10,
    }


def test_spare_euro_assets_match_the_commitments():
    dollars = [equity(50, currency="USD")] * 7
    assert (breaches(*dollars), breaches(*dollars, held=1050)) == ({("currency", ""): 50}, {})


def test_a_cantons_pgg_is_a_commitment_of_the_general_fund():
    cantons = [{"number": n, "pgg": 10 * (n + 1), "paf": {"closing_pm": 100}} for n in (0, 1)]
    closing = fund([], [bond(200), bond(200, canton=1)], canton=cantons)
    assert [provisions_of(closing, n)["limits"]["commitments"] for n in (0, 1)] == [130, 100]


@pytest.mark.parametrize(("held", "expected"), [(5000, []), (60, [("cover", 40)])])
def test_a_general_fund_without_pm_is_checked_for_its_cover_alone(held, expected):
    closing = fund([saver()], [equity(held)], {"canton": 1}, canton=[{"number": 1, "pgg": 100}])
    assert [
        (each["rule"], each["excess"]) for each in provisions_of(closing)["limits"]["breaches"]
    ] == expected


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


def test_an_exempt_issuer_that_no_line_names_gets_a_warning():
    assets = [equity(1000, issuer="Unédic")]
    found = provisions_of(
        typed_fund(assets, paf={"closing_pm": 1000}, limits={"exempt_issuers": "UNEDIC; KfW"})
    )
    assert not found["limits"]["breaches"]
    assert "has the issuer “KfW”" in found["warnings"]
    assert "UNEDIC" not in found["warnings"]
