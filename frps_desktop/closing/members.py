"""The members: one line for each guarantee, with amounts for one member."""

from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING

from frps_desktop.closing.dataset import Column, Dataset, Fault
from frps_desktop.closing.fields import LARGEST_AMOUNT
from frps_desktop.closing.row_checks import listed, problems_in
from frps_desktop.closing.tables import known_tables, reserving_table_problems, unknown_table
from frps_desktop.errors import Message
from frps_desktop.i18n import Text
from frps_desktop.units import Unit

if TYPE_CHECKING:
    from frps_desktop.closing.model import Closing

PHASES = {
    "saving": Text("Saving"),
    "deferred": Text("Deferred annuity"),
    "annuity": Text("Annuity in payment"),
}
SEXES = {"M": Text("Man"), "F": Text("Woman")}
INSTALMENT_TIMINGS = {"arrears": Text("In arrears"), "advance": Text("In advance")}

_PHASE_CODES = {
    "saving": "constitution|en constitution|phase de constitution|épargne|phase d'épargne|épargnant|actif"
    "|cotisant|accumulation|saver|savings",
    "deferred": "rente différée|différé|différée|rente viagère différée",
    "annuity": "rente en service|rente|en service|service|rentier|restitution|phase de rente|retraité"
    "|rente en cours|rente en cours de service|rente immédiate|rente viagère|liquidé|allocataire|annuitant",
}
_SEX_CODES = {
    "M": "h|homme|1|masculin|male|monsieur|mr",
    "F": "femme|2|féminin|female|madame|mme|mlle|mademoiselle",
}
_FREQUENCY_CODES = {
    1.0: "annuel|annuelle|an|a|annual|annually|yearly",
    2.0: "semestriel|semestrielle|semestre|s|half-yearly|semi-annual",
    4.0: "trimestriel|trimestrielle|trimestre|trim|t|quarterly",
    12.0: "mensuel|mensuelle|mois|m|monthly",
}
_TIMING_CODES = {
    "arrears": "échu|terme échu|à terme échu|arriéré",
    "advance": "à échoir|échoir|terme à échoir|à terme à échoir|avance|d'avance|anticipé",
}

_amount = partial(Column, unit=Unit.CENTS, default=0.0, low=0, high=LARGEST_AMOUNT)
_rate = partial(Column, unit=Unit.RATE, low=-0.05, high=0.15)
_share = partial(Column, unit=Unit.SHARE, default=0.0, low=0)
_whole = partial(Column, unit=Unit.COUNT, whole=True)
_text = partial(Column, unit=Unit.TEXT)


def _products(closing: "Closing") -> dict[str, str]:
    return {product.name: product.name for product in closing.product}


class Members(Dataset):
    name = "members"
    label = Text("Members")
    unique = ("id",)
    weight = "count"
    most_lines = 5_000_000
    columns = (
        _text(
            "id",
            Text("Identifier"),
            required=True,
            aliases="n° affilié|identifiant|id affilié|identifiant affilié|matricule|n° adhérent|id adhérent"
            "|n° assuré|id assuré|n° adhésion|member id|n° police|pol number|policy number|n° contrat"
            "|référence|n° dossier|affilié|adhérent|n°",
            example="000001",
        ),
        _text(
            "product",
            Text("Product"),
            required=True,
            names=_products,
            aliases="produit|nom produit|code produit|libellé produit|prod name|régime|type contrat|contrat",
            example="PER",
        ),
        _text(
            "phase",
            Text("Phase"),
            required=True,
            choices=PHASES,
            codes=_PHASE_CODES,
            aliases="phase contrat|statut|situation|état|status",
            example="saving",
        ),
        _text(
            "sex",
            Text("Sex"),
            required=True,
            choices=SEXES,
            codes=_SEX_CODES,
            aliases="sexe|sexe affilié|sexe assuré|sexe adhérent|code sexe|genre|gender|h/f|civilité",
            example="F",
        ),
        Column(
            "birth_date",
            Text("Date of birth"),
            Unit.DATE,
            required=True,
            past=True,
            aliases="date de naissance|date naissance affilié|date naissance assuré|date naissance adhérent"
            "|naissance|né le|né(e) le|née le|ddn|dob|année de naissance|birth year|year of birth|génération",
            example="1975-03-18",
        ),
        Column(
            "count",
            Text("Number of members"),
            Unit.COUNT,
            default=1.0,
            low=0,
            high=1e8,
            aliases="effectif|effectifs|nombre|nb têtes|nb affiliés|nb assurés|nb adhérents|nb contrats"
            "|init pols if|poids",
        ),
        _amount(
            "savings",
            Text("Euro savings"),
            aliases="épargne|épargne acquise|épargne constituée|encours|encours fonds euros|pm"
            "|provision mathématique|capital constitué",
            example=38520.78,
        ),
        _amount(
            "unit_linked",
            Text("Unit-linked savings"),
            aliases="encours uc|épargne uc|pm uc|uc|unités de compte|encours unités de compte"
            "|épargne unités de compte|provision mathématique uc",
        ),
        _amount(
            "premium",
            Text("Yearly premium"),
            aliases="cotisation annuelle|cotisations annuelles|prime annuelle|versement annuel|annual prem"
            "|annual premium|cotisation|cotisations|prime|primes|versement|versements",
            example=1800.0,
        ),
        _share(
            "unit_linked_share",
            Text("Share of premium in units"),
            high=1,
            aliases="part uc|taux uc|part unités de compte|part cotisation uc|quote-part uc|% uc",
        ),
        _rate(
            "guaranteed_rate",
            Text("Guaranteed rate"),
            default=0.0,
            aliases="tmg net|taux garanti net|tmg|taux garanti|taux minimum garanti|tmga",
            example=0.01,
        ),
        _amount(
            "annuity",
            Text("Yearly annuity"),
            aliases="rente annuelle|arrérage annuel|arrérages annuels|rente annuelle brute|annual annuity"
            "|rente|rente acquise",
        ),
        _rate(
            "technical_rate",
            Text("Technical rate"),
            required=True,
            aliases="taux technique|taux technique net|taux d'intérêt technique|taux technique rente|tt",
            example=0.0,
        ),
        _text(
            "conversion_table",
            Text("Conversion table"),
            names=known_tables,
            aliases="table garantie|table de conversion|table de mortalité garantie|table de rente"
            "|table de mortalité|table",
        ),
        _whole(
            "frequency",
            Text("Instalments a year"),
            default=4.0,
            low=1,
            high=12,
            codes=_FREQUENCY_CODES,
            aliases="fractionnement|périodicité|fréquence|fractionnement rente|périodicité rente"
            "|fréquence paiement|périodicité paiement",
            example=4.0,
        ),
        _text(
            "timing",
            Text("Instalments paid"),
            default="arrears",
            choices=INSTALMENT_TIMINGS,
            codes=_TIMING_CODES,
            aliases="terme|terme paiement|terme rente|type terme|échu/à échoir",
            example="arrears",
        ),
        _share(
            "reversion_rate",
            Text("Reversion rate"),
            high=2,
            aliases="taux de réversion|réversion|% réversion|réversibilité|taux de réversibilité|taux rév",
            example=0.6,
        ),
        _text(
            "spouse_sex",
            Text("Spouse's sex"),
            choices=SEXES,
            codes=_SEX_CODES,
            aliases="sexe conjoint|sexe réversataire|sexe co-rentier|sexe bénéficiaire|civilité conjoint",
            example="M",
        ),
        Column(
            "spouse_birth_date",
            Text("Spouse's date of birth"),
            Unit.DATE,
            past=True,
            aliases="date naissance conjoint|naissance conjoint|ddn conjoint|conjoint né le|spouse dob"
            "|date naissance réversataire|naissance réversataire|date naissance co-rentier"
            "|date naissance bénéficiaire|année naissance conjoint",
            example="1973-11-02",
        ),
        _whole(
            "guaranteed_years",
            Text("Guaranteed years"),
            default=0.0,
            low=0,
            high=60,
            aliases="annuités garanties restantes|annuités garanties|nb annuités garanties|années garanties"
            "|annuités certaines|durée garantie",
        ),
        _whole(
            "retirement_age",
            Text("Retirement age"),
            low=40,
            high=100,
            aliases="âge de départ|âge de retraite|âge de départ à la retraite|âge de liquidation"
            "|âge au terme",
        ),
    )

    def faults(self, closing: "Closing") -> Iterator[Fault]:
        yield from self._unknown_names(closing)
        saves, draws = self.holds("phase", "saving"), self.among("phase", ("deferred", "annuity"))
        for name in ("savings", "guaranteed_rate"):
            reason = Text("A saver needs this value. Fill in the cell, with 0 if there is none.")
            yield Fault(name, saves & ~self.given(name), reason)
        reason = Text("An annuity, deferred or in payment, needs its yearly amount. Fill in the cell.")
        yield Fault("annuity", draws & ~self.given("annuity"), reason)
        for name in ("spouse_sex", "spouse_birth_date"):
            reason = Text("A reversion needs a spouse. Fill in the cell, or remove the reversion rate.")
            yield Fault(name, (self["reversion_rate"] > 0) & ~self.given(name), reason)

    def _unknown_names(self, closing: "Closing") -> Iterator[Fault]:
        products = _products(closing)
        reason = Text("Unknown product. Create it, or write one of: {allowed}.", allowed=listed(products))
        if not products:
            reason = Text("Unknown product. Create it first: this closing has none.")
        yield Fault("product", ~self.among("product", ["", *products]), reason)
        is_known = self.among("conversion_table", ["", *known_tables(closing).values()])
        yield Fault("conversion_table", ~is_known, unknown_table(closing))

    def remarks(self, closing: "Closing") -> Iterator[Fault]:
        saves = self.holds("phase", "saving")
        reason = Text("This amount is not used for a saver. An annuity already acquired takes its own line.")
        yield Fault("annuity", saves & (self["annuity"] > 0), reason)
        for name in ("savings", "unit_linked", "premium"):
            reason = Text("This amount is not used for an annuity. Savings take their own line.")
            yield Fault(name, ~saves & (self[name] > 0), reason)


DATASETS = (Members,)


def member_problems(closing: "Closing") -> list[Message]:
    """Why the members cannot be valued, if the closing was edited since their import."""
    return [*reserving_table_problems(closing), *problems_in(closing.members, closing)]
