"""The template's six tables, with their official codes and labels. These are French in either language."""

from collections.abc import Sequence
from dataclasses import dataclass

from frps_desktop.base.language import Text
from frps_desktop.base.units import Unit
from frps_desktop.closing.inputs.paf import LAST_ROW
from frps_desktop.engine.paf.cells import payment_row, yield_row

NAME = "RC.28.01.01"
TITLE = "Provision pour aléas financiers - fonds général et comptabilités auxiliaires d'affectation"
KIND, NUMBER = "Z0010", "Z0020"
Z_LABELS = {
    KIND: "Fonds général ou comptabilité auxiliaire d'affectation",
    NUMBER: "Numéro de la comptabilité auxiliaire d'affectation",
}
NOT_FILLED = "Non renseigné"
TEST = "C0010/R0070"
METHOD = "C0010/R0080"
TME = "C0010/R0100"
PAYMENTS = tuple(f"C0020/{payment_row(offset)}" for offset in range(LAST_ROW + 1))
CLOSING_PM = {1: "C0030/R0640", 2: "C0130/R1220", 3: "C0040/R0680"}
PROVISION = {1: "C0030/R0650", 2: "C0130/R1230", 3: "C0040/R0690"}

WORKINGS_TITLE = "Calculs annexes (hors état, non imprimés)"
TAIL_TITLE = "Détail au-delà de N+50"
WORKINGS = {
    "fund": "Organisme",
    "year": "Exercice clos le 31 décembre",
    "name": "Nom du canton",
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
"""What our own workbook holds beside the template, each value to the right of its label."""
SETTINGS = {
    "spot": "taux de l'année",
    "chained": "taux chaînés",
    "discounted": "actualisés en N+50",
    "undiscounted": "non actualisés",
    "dropped": "ignorés",
}


@dataclass(frozen=True)
class TemplateTable:
    title: str
    columns: dict[str, str]
    rows: dict[str, str]
    method: int | None = None
    """The method whose block this is. None for the tables that are always filled."""

    @property
    def codes(self) -> list[str]:
        return [f"{column}/{row}" for row in self.rows for column in self.columns]


def year_label(offset: int) -> str:
    return f"Exercice N+{offset}" if offset else "Exercice N"


def _numbered(first: int, *labels: str) -> dict[str, str]:
    return {f"R{first + 10 * index:04d}": label for index, label in enumerate(labels)}


_TOTALS = ("PM d'inventaire", "Dotation à la PAF")
_SINGLE_RATE = ("Taux unique d'actualisation", "PM recalculée à partir de ce taux unique", *_TOTALS)
TABLES = (
    TemplateTable(
        "Test de déclenchement",
        {"C0010": ""},
        _numbered(
            10,
            "Taux de rendement réel des actifs",
            "Intérêts techniques",
            "Minimum contractuellement garanti de PB",
            "Montant moyen des provisions mathématiques constituées",
            "80% du taux de rendement réel des actifs",
            "Quotient des intérêts techniques et minimum contractuellement garanti de PB "
            "par le montant moyen des provisions mathématiques constituées",
            "Test de déclenchement positif",
            "Méthode de calcul de la PAF choisie",
            "Taux technique moyen pondéré par les provisions mathématiques",
            "Taux moyen des emprunts de l'État français calculé sur une base semestrielle (TME)",
        ),
    ),
    TemplateTable(
        "Projection des paiements futurs (non actualisés)",
        {"C0020": ""},
        {payment_row(offset): year_label(offset) for offset in range(LAST_ROW + 1)},
    ),
    TemplateTable("Première méthode de calcul de la PAF", {"C0030": ""}, _numbered(620, *_SINGLE_RATE), 1),
    TemplateTable("Troisième méthode de calcul de la PAF", {"C0040": ""}, _numbered(660, *_SINGLE_RATE), 3),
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
        {yield_row(offset): year_label(offset) for offset in range(LAST_ROW + 1)},
        2,
    ),
    TemplateTable(
        "Deuxième méthode de calcul de la PAF (suite)",
        {"C0130": ""},
        _numbered(1210, "PM recalculée", *_TOTALS),
        2,
    ),
)
LABELS = Z_LABELS | {
    f"{column}/{row}": f"{heading}, {label}" if heading else label
    for table in TABLES
    for row, label in table.rows.items()
    for column, heading in table.columns.items()
}
"""Every cell of the template, in reading order."""

_RATE_ROWS = ("R0010", "R0050", "R0060", "R0090", "R0100", "R0620", "R0660")


def unit_of(code: str) -> Unit:
    if code == TEST:
        return Unit.TEXT
    if code in (KIND, NUMBER, METHOD):
        return Unit.YEAR
    return Unit.RATE if code.endswith(_RATE_ROWS) or code.startswith("C0110") else Unit.EURO


def code_ranges(codes: Sequence[str]) -> str:
    """With each run of rows in a column shortened to its ends: `C0020/R0110–R0610`."""
    runs: list[list[str]] = []
    for code in sorted(codes):
        last = runs[-1][-1] if runs else ""
        if "/" in last and last[:6] == code[:6] and int(code[-4:]) == int(last[-4:]) + 10:
            runs[-1].append(code)
        else:
            runs.append([code])
    return ", ".join(run[0] if len(run) == 1 else f"{run[0]}–{run[-1][-5:]}" for run in runs)


def no_codes_in(file: str) -> Text:
    return Text(
        "{file} does not look like RC.28.01.01: no sheet has its R and C codes, such as R0010 and C0010.",
        file=file,
    )
