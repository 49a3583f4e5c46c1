"""The six tables of RC.28.01.01, with their official codes and labels."""

from collections.abc import Mapping

from frps_desktop.base.units import Unit
from frps_desktop.closing.inputs.canton import GENERAL_FUND
from frps_desktop.closing.inputs.paf import LAST_ROW
from frps_desktop.filings.template import Choice, Template, TemplateTable, leading_number, plain_words

YEARS = range(LAST_ROW + 1)
"""From N to N+50."""
PAYMENT_ROWS = tuple(f"R{110 + 10 * year:04d}" for year in YEARS)
YIELD_ROWS = tuple(f"R{700 + 10 * year:04d}" for year in YEARS)

KIND = "Z0010"
NUMBER = "Z0020"
MEAN_PM = "C0010/R0040"
TEST = "C0010/R0070"
METHOD = "C0010/R0080"
TME = "C0010/R0100"
SINGLE_RATE = "C0030/R0620"
APPROVED_RATE = "C0040/R0660"
PAYMENTS = tuple(f"C0020/{row}" for row in PAYMENT_ROWS)
BONDS = tuple(f"C0050/{row}" for row in YIELD_ROWS)
# Each method has its own cells for these three.
RECOMPUTED_PM = {1: "C0030/R0630", 2: "C0130/R1210", 3: "C0040/R0670"}
CLOSING_PM = {1: "C0030/R0640", 2: "C0130/R1220", 3: "C0040/R0680"}
PROVISION = {1: "C0030/R0650", 2: "C0130/R1230", 3: "C0040/R0690"}

CANTON_KIND = 1
GENERAL_FUND_KIND = 2

WORKINGS = {
    "opening_pm": "PM d'ouverture",
    "closing_pm": "PM de clôture",
    "approved_rate": "Taux approuvé pour la troisième méthode",
    "discounting": "Actualisation de la deuxième méthode",
    "tail": "Paiements au-delà de N+50",
    "last_payment": "Paiements du seul exercice N+50",
    "paf_trigger_share": "Part du taux de rendement retenue pour le test",
    "paf_single_rate_share": "Part du TME dans le taux unique",
    "paf_early_reinvestment_share": "Part du TME, premiers réinvestissements",
    "paf_early_reinvestment_years": "Nombre d'années des premiers réinvestissements",
    "paf_late_reinvestment_share": "Part du TME, réinvestissements suivants",
}
"""The labels of what our own workbook holds beside the template."""
SETTINGS = {
    "spot": "taux de l'année",
    "chained": "taux chaînés",
    "discounted": "actualisés en N+50",
    "undiscounted": "non actualisés",
    "dropped": "ignorés",
}

_KIND_WORDS = {"fonds general": 2, "comptabilite auxiliaire d affectation": 1, "canton": 1}
_METHOD_WORDS = {
    **dict.fromkeys(("1", "1re", "1ere", "premiere"), 1),
    **dict.fromkeys(("2", "2e", "2eme", "deuxieme", "seconde"), 2),
    **dict.fromkeys(("3", "3e", "3eme", "troisieme"), 3),
}
_TEST_WORDS = {
    **dict.fromkeys(("oui", "o", "yes", "true", "vrai", "1", "1 0", "positif"), "OUI"),
    **dict.fromkeys(("non", "n", "no", "false", "faux", "0", "0 0", "negatif"), "NON"),
}


def _kind_of(value: object) -> int | None:
    kind = _KIND_WORDS.get(plain_words(value), leading_number(value))
    return kind if kind in (CANTON_KIND, GENERAL_FUND_KIND) else None


def _method_of(value: object) -> int | None:
    """Return 2 for `2`, `2°`, `2 – Taux futurs` and `Méthode 2`."""
    named = {_METHOD_WORDS[word] for word in plain_words(value).split() if word in _METHOD_WORDS}
    return named.pop() if len(named) == 1 else None


def _canton_of(z_values: Mapping[str, object]) -> object:
    """Return the canton's number where it can be read, or else whatever Z0020 holds."""
    number = z_values[NUMBER]
    if number is None:
        return GENERAL_FUND if _kind_of(z_values[KIND]) == GENERAL_FUND_KIND else None
    return number if leading_number(number) is None else leading_number(number)


def year_label(year: int) -> str:
    return f"Exercice N+{year}" if year else "Exercice N"


def _single_rate_rows(rate: str, recomputed_pm: str, closing_pm: str, provision: str) -> dict[str, str]:
    return {
        rate: "Taux unique d'actualisation",
        recomputed_pm: "PM recalculée à partir de ce taux unique",
        closing_pm: "PM d'inventaire",
        provision: "Dotation à la PAF",
    }


_TABLES = (
    TemplateTable(
        "Test de déclenchement",
        {"C0010": ""},
        {
            "R0010": "Taux de rendement réel des actifs",
            "R0020": "Intérêts techniques",
            "R0030": "Minimum contractuellement garanti de PB",
            "R0040": "Montant moyen des provisions mathématiques constituées",
            "R0050": "80% du taux de rendement réel des actifs",
            "R0060": "Quotient des intérêts techniques et minimum contractuellement garanti de PB "
            "par le montant moyen des provisions mathématiques constituées",
            "R0070": "Test de déclenchement positif",
            "R0080": "Méthode de calcul de la PAF choisie",
            "R0090": "Taux technique moyen pondéré par les provisions mathématiques",
            "R0100": "Taux moyen des emprunts de l'État français calculé sur une base semestrielle (TME)",
        },
    ),
    TemplateTable(
        "Projection des paiements futurs (non actualisés)",
        {"C0020": ""},
        {PAYMENT_ROWS[year]: year_label(year) for year in YEARS},
    ),
    TemplateTable(
        "Première méthode de calcul de la PAF",
        {"C0030": ""},
        _single_rate_rows("R0620", "R0630", "R0640", "R0650"),
        starts_a_page=True,
    ),
    TemplateTable(
        "Troisième méthode de calcul de la PAF",
        {"C0040": ""},
        _single_rate_rows("R0660", "R0670", "R0680", "R0690"),
    ),
    TemplateTable(
        "Deuxième méthode de calcul de la PAF",
        {
            "C0050": "Obligations",
            "C0060": "Obligations arrivées à terme dans l'année",
            "C0070": "Coupons de l'année",
            "C0080": "Coupons et réinvestissements d'obligations capitalisées",
            "C0090": "Autres actifs",
            "C0100": "Total actif",
            "C0110": "Taux de rendement",
            "C0120": "Flux actualisé",
        },
        {YIELD_ROWS[year]: year_label(year) for year in YEARS},
    ),
    TemplateTable(
        "Deuxième méthode de calcul de la PAF (suite)",
        {"C0130": ""},
        {"R1210": "PM recalculée", "R1220": "PM d'inventaire", "R1230": "Dotation à la PAF"},
    ),
)
_TYPED_RATES = ("C0010/R0010", "C0010/R0090", TME, APPROVED_RATE)
_COMPUTED_RATES = ("C0010/R0050", "C0010/R0060", SINGLE_RATE, *(f"C0110/{row}" for row in YIELD_ROWS))

RC28 = Template(
    name="RC.28.01.01",
    title="Provision pour aléas financiers - fonds général et comptabilités auxiliaires d'affectation",
    tables=_TABLES,
    z_labels={
        KIND: "Fonds général ou comptabilité auxiliaire d'affectation",
        NUMBER: "Numéro de la comptabilité auxiliaire d'affectation",
    },
    canton_of=_canton_of,
    # The ACPR's guide numbers the Z cells one way, and its own picture of the template another.
    synonyms={"Z0011": KIND, "Z0021": NUMBER},
    units={
        **dict.fromkeys(_TYPED_RATES + _COMPUTED_RATES, Unit.RATE),
        **dict.fromkeys((KIND, NUMBER, METHOD), Unit.YEAR),  # A whole number, with no separator.
        TEST: Unit.TEXT,
    },
    choices={
        KIND: Choice(_kind_of, "1, 2"),
        NUMBER: Choice(leading_number, "0, 1, 2…"),
        TEST: Choice(lambda value: _TEST_WORDS.get(plain_words(value)), "OUI, NON"),
        METHOD: Choice(_method_of, "1, 2, 3"),
    },
    typed_rates=_TYPED_RATES,
    headlines=(TEST, *PROVISION.values()),
    crossed_out=("C0060/R0700", "C0110/R0700"),
)
