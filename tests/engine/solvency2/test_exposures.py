import pytest

from frps_desktop.engine.solvency2.exposures import UNRATED, step_of
from frps_desktop.engine.solvency2.scr.counterparty import (
    deposit_charge,
)
from frps_desktop.engine.solvency2.scr.market import (
    concentration_losses,
    spread_losses,
)
from tests.engine.solvency2.support import (
    RULES,
    held,
    line,
)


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
