import numpy as np
import pytest

from frps_desktop.base.figures import Figure
from frps_desktop.closing.inputs.solvency2 import Solvency2
from frps_desktop.closing.lists.assets import Assets
from frps_desktop.engine.assets.portfolio import portfolios
from frps_desktop.engine.solvency2 import exposures as losses
from frps_desktop.engine.solvency2.aggregation import (
    MARKET_RISKS,
    basic_scr,
    counterparty_scr,
    life_scr,
    market_scr,
    receivables_charge,
)
from frps_desktop.engine.solvency2.dynamic_exits import extra_exit_rate
from frps_desktop.engine.solvency2.formulas import Activity, minimum_capital, operational_scr, risk_margin
from frps_desktop.engine.solvency2.modules import Exposed, Loss, modules_of
from frps_desktop.engine.solvency2.rate_shocks import fallen, risen
from frps_desktop.engine.solvency2.ratings import UNRATED, step_of
from frps_desktop.engine.solvency2.surplus_funds import admissible_credits, full_value
from frps_desktop.rules.legal import Rules
from tests.economy_support import bare_closing, flat

RULES, REVIEWED = Rules(2016), Rules(2027)


def market(*charges, rules=RULES, fall_binds=True):
    return market_scr(dict(zip(MARKET_RISKS, charges, strict=True)), rules, fall_binds=fall_binds)


def test_the_aggregations_of_moinets_thesis():
    assert market(33.5, 14.6, 10.1, 29.9, 3.7, 0) == pytest.approx(74.26, abs=0.005)
    assert market(23.2, 14.6, 10.1, 29.8, 3.7, 0) == pytest.approx(65.86, abs=0.005)
    assert life_scr({"longevity": 32.1, "expense": 6.7}, RULES) == pytest.approx(34.39, abs=0.005)
    assert life_scr({"longevity": 26.0, "expense": 6.7}, RULES) == pytest.approx(28.43, abs=0.005)
    assert basic_scr({"market": 74.2, "life": 34.39}, RULES) == pytest.approx(89.24, abs=0.005)
    assert operational_scr(Figure(89.24, ""), 605, Activity(), RULES).value == pytest.approx(2.72, abs=0.005)


def test_rates_are_charged_when_gross_and_net_losses_lie_in_opposite_directions():
    shocks = {"rate_up": Loss(30, 2), "rate_down": Loss(-5, 10), "equity_1": Loss(40, 10)}
    found = modules_of([Exposed(0, shocks, discretionary=100)], RULES)
    assert (found.gross["rates"].value, found.bscr.value) == pytest.approx((30, 50))
    assert found.cantons[0].bscr.net == pytest.approx(300**0.5)


def test_profit_sharing_absorbs_no_more_than_the_discretionary_benefits_in_the_risk_margin_too():
    (canton,) = modules_of([Exposed(0, {"longevity": Loss(30, 2)}, discretionary=10)], RULES).cantons
    assert (canton.bscr.net, canton.unhedgeable.net) == pytest.approx((20, 20))


def test_the_aggregations_of_solvency2sf():
    assert market(100, 200, 50, 80, 20, 10, fall_binds=False) == pytest.approx(326.6496594212215, abs=1e-9)
    assert market(100, 200, 50, 80, 20, 10) == pytest.approx(373.76463182061514, abs=1e-9)
    assert basic_scr({"market": 300, "counterparty": 20, "life": 150}, RULES) == pytest.approx(
        374.03208418530085
    )
    assert receivables_charge(1e6, 5e5, RULES) == pytest.approx(600_000)
    assert counterparty_scr(882053.1516282775, 600_000, RULES) == pytest.approx(1389915.680450734, abs=1e-6)


def test_from_2027_falling_rates_and_spreads_are_less_correlated():
    assert market(3, 0, 0, 4, 0, 0, rules=REVIEWED) == pytest.approx((9 + 16 + 2 * 0.25 * 12) ** 0.5)


@pytest.mark.parametrize(
    ("rules", "rate", "years", "up", "down"),
    [
        (RULES, 0.03, 1, 0.051, 0.0075),
        (RULES, 0.02, 10, 0.03, 0.0138),
        (RULES, 0.05, 55, 0.0615, 0.03775),
        (RULES, 0.06, 120, 0.072, 0.048),
        (RULES, -0.003, 2, 0.007, -0.003),
        (REVIEWED, 0.02, 10, 0.0365, 0.0059),
        (REVIEWED, -0.005, 1, 0.01335, -0.0125),
        (REVIEWED, -0.008, 20, -0.0012, -0.00893),
        (REVIEWED, -0.01, 20, -0.0037, -0.01),
    ],
)
def test_rate_shocks(rules, rate, years, up, down):
    adjusted = flat(rate + 0.002)
    assert risen(adjusted, flat(rate), rules).rates[years - 1] == pytest.approx(up + 0.002)
    assert fallen(adjusted, flat(rate), rules).rates[years - 1] == pytest.approx(down + 0.002)


def line(kind, value=100.0, years=None, **more):
    row = {"canton": 0, "class": kind, "book_value": value, "market_value": value, **more}
    bond = {"nominal": value, "coupon_rate": 0.0, "maturity_date": f"{2025 + (years or 0)}-12-31"}
    return row | bond if years else row


def held(*rows):
    assets = Assets.from_rows(row | {"id": str(number)} for number, row in enumerate(rows))
    return losses.exposures_of(
        assets, np.arange(len(rows)), portfolios(bare_closing().with_data(assets))[0].bonds
    )


def test_spread_losses_by_rating_and_duration():
    exposures = held(
        line("corporate_bond", years=3, rating="AA-"),
        line("corporate_bond", years=12, rating="Baa1"),
        line("floating_bond", years=7),
        line("corporate_bond", years=99, rating="CCC"),
        line("government_bond", years=10, rating="BBB"),
        line("government_bond", years=4, rating="AAA", currency="USD"),
        line("equity"),
    )
    assert losses.spread_losses(exposures, RULES) == pytest.approx([0.033, 0.22, 0.184, 1, 0, 0.036, 0])


def test_equity_losses_by_type_with_a_limited_symmetric_adjustment():
    exposures = held(line("equity"), line("equity", listed="no"), line("fund"), line("property"))
    inputs = Solvency2(symmetric_adjustment=0.12, strategic_share=0.5)
    assert losses.equity_losses(exposures, inputs, RULES, 1) == pytest.approx([(0.49 + 0.22) / 2, 0, 0, 0])
    assert losses.equity_losses(exposures, inputs, REVIEWED, 2) == pytest.approx(
        [0, (0.61 + 0.22) / 2, 0.61, 0]
    )


def test_concentration_adds_a_groups_lines_and_sums_names_in_squares():
    exposures = held(
        line("corporate_bond", 40, 5, issuer="X", group="G", rating="AA"),
        line("corporate_bond", 20, 5, issuer="x ", rating="BBB"),
        line("equity", 35, issuer="Y"),
        line("property", 150),
        line("government_bond", 700, 5, issuer="France"),
        line("fund", 55),
        line("cash", 500, issuer="G"),
    )
    charges = [0.21 * (60 - 30), 0.73 * (35 - 15), 0.12 * (150 - 100)]
    found = losses.concentration_losses(exposures, RULES) @ exposures.values
    assert found == pytest.approx(sum(each**2 for each in charges) ** 0.5)


@pytest.mark.parametrize(("rating", "chance", "multiple"), [("A", 0.0005, 3), ("BB", 0.012, 5)])
def test_one_bank_is_charged_a_multiple_of_its_binomial_deviation(rating, chance, multiple):
    exposures = held(line("cash", 60, issuer="B", rating=rating), line("cash", 40, issuer="B", rating=rating))
    assert losses.deposit_charge(exposures, RULES) == pytest.approx(
        multiple * 100 * (chance * (1 - chance)) ** 0.5
    )


def test_deposits_at_a_weak_bank_are_all_lost_and_no_deposit_costs_nothing():
    assert losses.deposit_charge(held(line("cash", rating="B")), RULES) == 100
    assert losses.deposit_charge(held(line("equity")), RULES) == 0


@pytest.mark.parametrize(
    ("text", "step"), [("aa+", 1), ("Ba2", 4), ("A3", 2), ("3", 3), ("NR", UNRATED), ("?", None)]
)
def test_ratings(text, step):
    assert step_of(text) == step


@pytest.mark.parametrize(
    ("step", "texts"),
    [
        (1, ["AA (low)", "AAu", "Aa2 (Moody's)", "Aa2/NR", "AAA/AA/A", "AA- négative"]),
        (2, ["A- *-", "A(H)", "A+ (S&P)", "(P)A2", "Asf", "A / stable"]),
        (3, ["BBB (high)", "BBBL", "AA/BBB"]),
        (4, ["BB+/B"]),
        (UNRATED, ["WR", "n.r.", "N/A", "NR/NR", "unrated"]),
        (None, ["A-1", "Aucune", "Bon", "AA/?", "2.5"]),
    ],
)
def test_ratings_as_agencies_write_them(step, texts):
    assert {text: step_of(text) for text in texts} == dict.fromkeys(texts, step)


def test_one_name_spelt_several_ways_is_one_exposure():
    names = ("BNP Paribas", "B.N.P. Paribas S.A.", "bnp  paribas")
    bonds = held(
        *(line("corporate_bond", 40, 5, issuer=name, rating="A") for name in names),
        line("government_bond", 880, 5),
    )
    assert losses.concentration_losses(bonds, RULES) @ bonds.values == pytest.approx(0.21 * (120 - 30))
    deposits = held(*(line("cash", 40, issuer=name, rating="A") for name in names))
    assert losses.deposit_charge(deposits, RULES) == pytest.approx(3 * 120 * (0.0005 * 0.9995) ** 0.5)


@pytest.mark.parametrize(
    ("kind", "issuer", "currency", "is_exempt"),
    [
        ("floating_bond", "Repubblica Italiana", "EUR", True),
        ("floating_bond", "Italie", "USD", False),
        ("floating_bond", "Électricité de France", "EUR", False),
        ("government_bond", "Royaume de Belgique", "EUR", True),
        ("government_bond", "Portugal", "EUR", True),
        ("government_bond", "France", "SEK", False),
        ("government_bond", "BTP", "EUR", True),
        *(
            ("government_bond", issuer, currency, currency == own)
            for own, issuers in {
                "CZK": ("Czech Republic", "République tchèque"),
                "DKK": ("Denmark", "Danemark"),
                "HUF": ("Hungary", "Hongrie"),
                "ISK": ("Iceland", "Islande"),
                "NOK": ("Norway", "Norvège"),
                "PLN": ("PL", "République de Pologne"),
                "RON": ("Romania", "Roumanie"),
                "SEK": ("Kingdom of Sweden", "Suède"),
            }.items()
            for issuer in issuers
            for currency in (own, "EUR")
        ),
    ],
)
def test_a_state_is_exempt_only_in_its_own_currency(kind, issuer, currency, is_exempt):
    exposures = held(line(kind, years=4, issuer=issuer, currency=currency, rating="BBB"))
    assert losses.spread_losses(exposures, RULES) == pytest.approx([0 if is_exempt else 0.1])
    assert losses.concentration_losses(exposures, RULES) == pytest.approx([0 if is_exempt else 0.27 * 0.985])


def test_operational_risk_on_growing_premiums_is_capped_before_units():
    activity = Activity(premiums=150, previous_premiums=100, unit_linked_expenses=8)
    assert operational_scr(Figure(100, ""), 500, activity, RULES).value == pytest.approx(0.04 * 180 + 2)
    assert operational_scr(Figure(10, ""), 500, activity, RULES).value == pytest.approx(3 + 2)


def test_risk_margin_before_and_after_the_review():
    before, after = (
        risk_margin(Figure(100, ""), np.array([1, 0.5]), flat(0.02), r) for r in (RULES, REVIEWED)
    )
    assert before.value == pytest.approx(6 / 1.02 + 3 / 1.02**2)
    assert after.value == pytest.approx(4.75 / 1.02 + 0.96 * 2.375 / 1.02**2)


@pytest.mark.parametrize(("scr", "expected"), [(50e6, 16.67e6), (100e6, 25e6), (20e6, 9e6), (1e6, 4e6)])
def test_mcr_within_its_corridor_and_floor(scr, expected):
    amounts = {"guaranteed": 500e6, "discretionary": 50e6, "unit_linked": 100e6, "at_risk": 100e6}
    assert minimum_capital(Figure(scr, ""), RULES, **amounts).value == pytest.approx(expected)


def test_the_acprs_full_valuation_of_surplus_funds_gives_71():
    credited = np.zeros((200, 1))
    credited[:5] = 40
    credits = admissible_credits(credited, 100, 80)
    assert credits[:4, 0].tolist() == [20, 40, 20, 0]
    value = full_value(80, credits, np.full((200, 1), 0.1), flat(0.01).discounts(200)[1:, None])
    assert round(value) == 71


def test_the_acprs_surrender_after_ten_years_gives_90_5():
    credits, paid = 100 * np.eye(12)[:, :1], np.eye(12)[:, 9:10]
    assert round(full_value(100, credits, paid, flat(0.01).discounts(12)[1:, None]), 1) == 90.5


def test_dynamic_exits_follow_the_acprs_bounds():
    gaps = np.array([-0.1, -0.03, 0.005, 0.015, 0.1])
    assert extra_exit_rate(gaps, "upper", RULES) == pytest.approx([0.4, 0.3, 0, -0.04 / 6, -0.04])
    assert extra_exit_rate(gaps, "lower", RULES) == pytest.approx([0.2, 0.05, 0, -0.03, -0.06])
    assert extra_exit_rate(gaps, "middle", RULES)[0] == pytest.approx(0.3)
