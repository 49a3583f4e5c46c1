"""Words compared as a person would: without case, accents, spaces or punctuation."""

import re
from collections.abc import Iterator, Mapping
from typing import Any

from frps_desktop.base.language import LANGUAGES, Words, using_language, without_accents
from frps_desktop.closing.lists.dataset import Column
from frps_desktop.importers.values.formats import Format

_WORD = re.compile(r"[^\W_]+|\+|^-(?=\d)")
_WHOLE = re.compile(r"(\d+)[.,]0+")
_EURO_FUND = re.compile(r"\b(fonds?|supports?) (en )?eur(os?)?\b")
_ACCRUED = r"(cc|icne|(coupons?|interets) courus?)\b"
_WITHOUT_ACCRUED = re.compile(rf"\b(hors|ex|sans) {_ACCRUED}|\bpied de coupon\b")
_WITH_ACCRUED = re.compile(rf"\b(y\.? ?c\.?|y compris|avec) {_ACCRUED}|\b{_ACCRUED} (inclus|compris)\b")
_UNIT = re.compile(
    r"\b(en |in )?([km] ?)?(eur|euro|euros)\b( ?/ ?an\b)?"
    r"|\(0{3} ?eur ?\)|\bke\b|\(\d\)|\b(en |par )?(mois|jours)\b|\bpar (trimestre|semestre)\b"
    r"|\b(mensuel|trimestriel|semestriel)(le)?s?\b|\b(monthly|quarterly|mens|trim)\b|\bx ?1 ?000\b"
    r"|\b(en |in )?(milliers|millions|thousands|centimes|cents)\b( d\b| of\b)?"
    r"|[(\[] *(en |in )?(%|pct|pb|bps?|ans?|annees?|years?|[hmf12] ?/ ?[hmf12]"
    r"|[jmady]{2,4}\W?m{2}\W?[jmady]{2,4}) *[)\]]"
    r"|\b(en|in) (%|pourcentage|percent|annees|years|pb|bps?|points de base)|\bpct\b"
)
_PERIOD = re.compile(
    r"\b(au |at |as of |a fin |fin |exercice )?"
    r"(\d\d?[/.-]\d\d?([/.-]\d{2,4})?|(19|20)\d\d-\d\d-\d\d|(31 ?(12|dec\w*) ?)?(19|20)\d\d(1231)?)\b"
)
_YEAR = re.compile(r"(?<!\d)(?:3112)?((?:19|20)\d\d)(?:1231)?(?!\d)")
_SHORT_YEAR = re.compile(r"(?<=31[/.-]12[/.-])\d\d(?!\d)")
_MONEY_UNITS = {
    Format.THOUSANDS: r"\bk ?eur(os?)?\b|\bmilliers\b|\bthousands\b|\bkilo ?euros?\b|\beur\W*000\b"
    r"|\(0{3} ?eur|\bke\b|(\bx|unite ?:) ?1 ?000\b(?! ?000)",
    Format.MILLIONS: r"\bm ?eur(os?)?\b|\bmillions\b",
    Format.CENTS: r"\bcentimes\b|\b(en|in) cents\b",
    Format.EUROS: r"\beur(os?)?\b",
}
_AMOUNT_IN_WORDS = re.compile(
    r"(?<![\d/.(-])(?!(19|20)\d\d\b)\d[\d ,.]*([km] ?eur(os?)?|(milliers|millions)( d.euros)?|eur(os?)?)\b"
    r"|(?<![(\d])([km] ?eur(os?)?|(milliers|millions)( d.euros)?)[ )]*[:=;] *(?!(19|20)\d\d\b|\d+/)-?\d"
    r"|\([km] ?eur ?\) *[:=;] *-?\d"
)
_FILLERS = frozenset(
    ("de", "du", "des", "d", "la", "le", "l", "a", "of", "the", "s", "en", "montant", "mt", "cd")
)
_SHORT_FORMS = {
    **dict.fromkeys(("no", "num", "numero"), "n"),
    **dict.fromkeys(("nb", "nbr", "nbre"), "nombre"),
    **dict.fromkeys(("naiss", "nais"), "naissance"),
    **dict.fromkeys(("cjt", "conj", "conjointe"), "conjoint"),
    "adh": "adherent",
    **dict.fromkeys(("liq", "liquid"), "liquidation"),
    **{"dt": "date", "tx": "taux", "tech": "technique", "cotis": "cotisation", "val": "valeur"},
}


def plain(text: str) -> str:
    """Return the text in lower case, without accents."""
    if text.isascii():
        return text.lower()
    return without_accents(text.replace("€", "eur ")).casefold()


def fold(text: str) -> str:
    """Return what is left of a code or a name: `TPRV 93` and `tprv93` give the same."""
    text = plain(text).strip()
    whole = _WHOLE.fullmatch(text)
    return whole[1] if whole else "".join(_WORD.findall(text))


def _spaced(text: str) -> str:
    """Return a header in plain words, in which the euro fund and accrued interest are one word each."""
    words = _EURO_FUND.sub("fondseuro", " ".join(plain(text).replace("_", " ").split()))
    return _WITH_ACCRUED.sub("ccinclus", _WITHOUT_ACCRUED.sub("horscc", words))


def header_words(text: str) -> list[str]:
    """Return the words of a header, without its unit and its little words."""
    words = _WORD.findall(_UNIT.sub(" ", _spaced(text)))
    return [_SHORT_FORMS.get(word, word) for word in words if word not in _FILLERS]


def header_key(text: str) -> str:
    return "".join(header_words(text))


def without_period(text: str) -> str:
    """Return a header without its year or date, which changes from one closing to the next."""
    return _PERIOD.sub(" ", plain(text).replace("_", " "))


def years_in(text: str) -> list[int]:
    return [*map(int, _YEAR.findall(text)), *(2000 + int(year) for year in _SHORT_YEAR.findall(text))]


def with_years_moved(text: str, old: int, new: int) -> str:
    """Return a header of the closing of `old` as it reads at that of `new`. Distant years name a tariff."""

    def moved(year: int) -> int:
        return year + new - old if abs(year - old) <= 1 else year

    text = _YEAR.sub(lambda found: found[0].replace(found[1], str(moved(int(found[1])))), text)
    return _SHORT_YEAR.sub(lambda found: f"{moved(2000 + int(found[0])) % 100:02}", text)


def money_units(text: str) -> set[Format]:
    """Return the units that a header or a title announces. “Total in M€: 12” announces none."""
    words = _AMOUNT_IN_WORDS.sub(" ", _spaced(text))
    words = re.sub(r"(milliers|millions|centimes|thousands) (d.|of )eur(os?)?", r"\1", words)
    found = set()
    for unit, pattern in _MONEY_UNITS.items():
        words, count = re.subn(pattern, " ", words)
        found |= {unit} if count else set()
    return found


def payments_a_year(text: str) -> int | None:
    """Return 12, 4 or 2 if a header says that its amounts are a month's, a quarter's or a half-year's."""
    periods = {r"mensuel|month|\b(mois|mens)\b": 12, r"trimestr|quarter|\btrim\b": 4, r"semestr|half.year": 2}
    return next((count for pattern, count in periods.items() if re.search(pattern, _spaced(text))), None)


def says_percent(header: str) -> bool:
    return re.search(r"%|\bpct\b|pourcent|percent", _spaced(header)) is not None


def says_basis_points(header: str) -> bool:
    return re.search(r"\b(pb|bps?|points? de base|basis points?)\b", _spaced(header)) is not None


def in_each_language(words: Words) -> Iterator[str]:
    for code in LANGUAGES:
        with using_language(code):
            text = str(words)
        yield text


def spellings_of(column: Column) -> dict[str, object]:
    """Return each way to write one of a column's choices or codes."""
    found: dict[str, object] = {}
    for value, label in column.choices.items():
        found |= dict.fromkeys([str(value), *in_each_language(label)], value)
    for value, codes in column.codes.items():
        found |= dict.fromkeys([str(value), *codes.split("|")], value)
    return found


class Vocabulary:
    """Finds the value meant by a spelling. A spelling that fits two values finds neither."""

    def __init__(self, spellings: Mapping[str, Any]) -> None:
        self._exact = spellings
        self._folded: dict[str, Any] = {}
        for spelling, value in spellings.items():
            key = fold(spelling)
            self._folded[key] = value if key and self._folded.get(key, value) == value else None

    def __bool__(self) -> bool:
        return bool(self._exact)

    def find(self, text: str) -> Any:
        return self._exact[text] if text in self._exact else self._folded.get(fold(text))
