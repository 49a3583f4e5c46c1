from types import SimpleNamespace

import numpy as np
import pytest

from frps_desktop.base.figures import Figure
from frps_desktop.closing.inputs.own_funds import OwnFunds
from frps_desktop.closing.inputs.solvency2 import Solvency2
from frps_desktop.closing.lists.assets import Assets
from frps_desktop.engine.assets.portfolio import portfolios
from frps_desktop.engine.solvency2.best_estimate.behaviour import dynamic_exit_rate
from frps_desktop.engine.solvency2.best_estimate.surplus_funds import admissible_credits, full_value
from frps_desktop.engine.solvency2.exposures import UNRATED, exposures_of, step_of
from frps_desktop.engine.solvency2.mcr import linear_mcr, minimum_capital
from frps_desktop.engine.solvency2.risk_margin import reference_scr, risk_margin
from frps_desktop.engine.solvency2.scr.basic import basic_risk, cantons_with_modules, risk_modules
from frps_desktop.engine.solvency2.scr.charges import SHOCKS, CantonCharges
from frps_desktop.engine.solvency2.scr.counterparty import (
    counterparty_risk,
    deposit_charge,
    receivables_charge,
)
from frps_desktop.engine.solvency2.scr.life import life_modules
from frps_desktop.engine.solvency2.scr.market import (
    MARKET_RISKS,
    concentration_losses,
    equity_fall,
    equity_losses,
    fallen_curve,
    market_modules,
    risen_curve,
    spread_losses,
)
from frps_desktop.engine.solvency2.scr.operational import Activity, operational_risk
from frps_desktop.rules.legal import Rules
from tests.economy_support import bare_closing, flat

RULES, REVIEWED = Rules(2016), Rules(2027)


def charges(**amounts):
    return {risk: Figure(amount, risk) for risk, amount in (dict.fromkeys(SHOCKS, 0) | amounts).items()}


def market(rates, equity, *others, rules=RULES, fall_binds=True):
    amounts = dict(zip(MARKET_RISKS[2:], others, strict=True))
    losses = charges(**amounts, **{"rate_down" if fall_binds else "rate_up": rates}, equity_1=equity)
    return market_modules(losses, losses, rules)["market"].value


def life(**amounts):
    return life_modules(charges(**amounts), charges(**amounts), RULES)["life"].value


def canton(gross, net, discretionary, number=0):
    return CantonCharges(number, "", Figure(discretionary, ""), charges(**gross), charges(**net))


def test_the_aggregations_of_moinets_thesis():
    assert market(33.5, 14.6, 10.1, 29.9, 3.7, 0) == pytest.approx(74.26, abs=0.005)
    assert market(23.2, 14.6, 10.1, 29.8, 3.7, 0) == pytest.approx(65.86, abs=0.005)
    assert life(longevity=32.1, expense=6.7) == pytest.approx(34.39, abs=0.005)
    assert life(longevity=26.0, expense=6.7) == pytest.approx(28.43, abs=0.005)
    assert basic_risk(charges(market=74.2, life=34.39), RULES).value == pytest.approx(89.24, abs=0.005)
    assert operational_risk(Figure(89.24, ""), Figure(605, ""), Activity(), RULES).value == pytest.approx(
        2.72, abs=0.005
    )


def test_rates_are_charged_when_gross_and_net_losses_lie_in_opposite_directions():
    losses = canton({"rate_up": 30, "equity_1": 40}, {"rate_up": 2, "rate_down": 10, "equity_1": 10}, 100)
    found = risk_modules(cantons_with_modules([losses], RULES), RULES)
    assert (found.gross["rates"].value, found.bscr.value) == pytest.approx((30, 50))
    assert found.cantons[0].bscr.net == pytest.approx(300**0.5)


def test_profit_sharing_absorbs_no_more_than_the_discretionary_benefits_in_the_risk_margin_too():
    cantons = cantons_with_modules([canton({"longevity": 30}, {"longevity": 2}, discretionary=10)], RULES)
    assert risk_modules(cantons, RULES).cantons[0].bscr.net == pytest.approx(20)
    assert reference_scr(cantons, Figure(0, ""), Activity(), RULES).value == pytest.approx(20)


def test_the_aggregations_of_solvency2sf():
    assert market(100, 200, 50, 80, 20, 10, fall_binds=False) == pytest.approx(326.6496594212215, abs=1e-9)
    assert market(100, 200, 50, 80, 20, 10) == pytest.approx(373.76463182061514, abs=1e-9)
    assert basic_risk(charges(market=300, counterparty=20, life=150), RULES).value == pytest.approx(
        374.03208418530085
    )
    assert receivables_charge(
        Solvency2(receivables=1e6, overdue_receivables=5e5), RULES
    ).value == pytest.approx(600_000)
    assert counterparty_risk(
        charges(deposits=882053.1516282775, receivables=600_000), RULES
    ).value == pytest.approx(1389915.680450734, abs=1e-6)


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
    assert risen_curve(adjusted, flat(rate), rules).rates[years - 1] == pytest.approx(up + 0.002)
    assert fallen_curve(adjusted, flat(rate), rules).rates[years - 1] == pytest.approx(down + 0.002)


def line(kind, value=100.0, years=None, **more):
    row = {"canton": 0, "class": kind, "book_value": value, "market_value": value, **more}
    bond = {"nominal": value, "coupon_rate": 0.0, "maturity_date": f"{2025 + (years or 0)}-12-31"}
    return row | bond if years else row


def held(*rows):
    assets = Assets.from_rows(row | {"id": str(number)} for number, row in enumerate(rows))
    return exposures_of(assets, np.arange(len(rows)), portfolios(bare_closing().with_data(assets))[0].bonds)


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
    assert spread_losses(exposures, RULES) == pytest.approx([0.033, 0.22, 0.184, 1, 0, 0.036, 0])


def test_equity_losses_by_type_with_a_limited_symmetric_adjustment():
    exposures = held(line("equity"), line("equity", listed="no"), line("fund"), line("property"))
    inputs = Solvency2(symmetric_adjustment=0.12, strategic_share=0.5)
    fall_1 = equity_fall(RULES["s2_equity_type1"], inputs, RULES)
    fall_2 = equity_fall(REVIEWED["s2_equity_type2"], inputs, REVIEWED)
    assert (fall_1.value, fall_2.value) == pytest.approx((0.49, 0.61))
    type_1 = equity_losses(exposures, exposures.is_type1, fall_1, inputs, RULES)
    type_2 = equity_losses(exposures, exposures.is_type2, fall_2, inputs, REVIEWED)
    assert type_1 == pytest.approx([(0.49 + 0.22) / 2, 0, 0, 0])
    assert type_2 == pytest.approx([0, (0.61 + 0.22) / 2, 0.61, 0])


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
    found = concentration_losses(exposures, RULES) @ exposures.values
    assert found == pytest.approx(sum(each**2 for each in charges) ** 0.5)


@pytest.mark.parametrize(("rating", "chance", "multiple"), [("A", 0.0005, 3), ("BB", 0.012, 5)])
def test_one_bank_is_charged_a_multiple_of_its_binomial_deviation(rating, chance, multiple):
    exposures = held(line("cash", 60, issuer="B", rating=rating), line("cash", 40, issuer="B", rating=rating))
    assert deposit_charge(exposures, RULES).value == pytest.approx(
        multiple * 100 * (chance * (1 - chance)) ** 0.5
    )


def test_deposits_at_a_weak_bank_are_all_lost_and_no_deposit_costs_nothing():
    assert deposit_charge(held(line("cash", rating="B")), RULES).value == 100
    assert deposit_charge(held(line("equity")), RULES).value == 0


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
    assert concentration_losses(bonds, RULES) @ bonds.values == pytest.approx(0.21 * (120 - 30))
    deposits = held(*(line("cash", 40, issuer=name, rating="A") for name in names))
    assert deposit_charge(deposits, RULES).value == pytest.approx(3 * 120 * (0.0005 * 0.9995) ** 0.5)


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
    assert spread_losses(exposures, RULES) == pytest.approx([0 if is_exempt else 0.1])
    assert concentration_losses(exposures, RULES) == pytest.approx([0 if is_exempt else 0.27 * 0.985])


def test_operational_risk_on_growing_premiums_is_capped_before_units():
    activity = Activity(premiums=150, previous_premiums=100, unit_linked_expenses=8)
    assert operational_risk(Figure(100, ""), Figure(500, ""), activity, RULES).value == pytest.approx(
        0.04 * 180 + 2
    )
    assert operational_risk(Figure(10, ""), Figure(500, ""), activity, RULES).value == pytest.approx(3 + 2)


def test_risk_margin_before_and_after_the_review():
    before, after = (
        risk_margin(Figure(100, ""), np.array([1, 0.5]), flat(0.02), r) for r in (RULES, REVIEWED)
    )
    assert before.value == pytest.approx(6 / 1.02 + 3 / 1.02**2)
    assert after.value == pytest.approx(4.75 / 1.02 + 0.96 * 2.375 / 1.02**2)


@pytest.mark.parametrize(("scr", "expected"), [(50e6, 16.67e6), (100e6, 25e6), (20e6, 9e6), (1e6, 4e6)])
def test_mcr_within_its_corridor_and_floor(scr, expected):
    amounts = {"euro_best_estimate": 550e6, "discretionary": 50e6, "unit_linked": 100e6}
    valuation = SimpleNamespace(**{name: Figure(amount, "") for name, amount in amounts.items()})
    own_funds = OwnFunds(requirement={"capital_at_risk": 130e6, "ceded_capital_at_risk": 30e6})
    linear = linear_mcr(valuation, Figure(1, ""), own_funds, RULES)
    assert minimum_capital(linear, Figure(scr, ""), RULES).value == pytest.approx(expected)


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
    assert dynamic_exit_rate(gaps, "upper", RULES) == pytest.approx([0.4, 0.3, 0, -0.04 / 6, -0.04])
    assert dynamic_exit_rate(gaps, "lower", RULES) == pytest.approx([0.2, 0.05, 0, -0.03, -0.06])
    assert dynamic_exit_rate(gaps, "middle", RULES)[0] == pytest.approx(0.3)
