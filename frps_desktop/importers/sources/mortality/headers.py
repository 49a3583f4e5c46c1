"""What the headers and titles of a mortality table say: ages, measures, units and kinds of year."""

import re
from collections.abc import Iterable
from enum import Enum, IntEnum

from frps_desktop.closing.lists.tables import OLDEST_AGE
from frps_desktop.importers.values.spelling import fold, plain


class Measure(IntEnum):
    """What a series holds. Of the several series of one table, the first in this order is read."""

    SURVIVORS = 0
    DEATH_RATES = 1
    CENTRAL_RATES = 2
    UNNAMED = 3
    OTHER = 4


class Years(Enum):
    OF_BIRTH = "birth"
    OF_OBSERVATION = "observation"


_AGE_HEADER = re.compile(
    r"(ages?x?|x|row column|(attained|exact|classe d|groupe d) age)"
    r"( (x|\d|en|in|au|a|atteint|revolus?|exact|ans|annees?|years?|generations?|birth|cohort|last|nearest"
    r"|de l|du|dans)\b.*)?"
)
_AGE = re.compile(
    r"(?:age ?)?(\d{1,3})(?:[.,]0+)? ?(?:ans?|years?)? ?"
    r"(?:(?:et|ou|and|or) )?(?:\+|plus|over|more)? ?(?:\(\w\)|\*+)?"
)
_SCIENTIFIC = re.compile(r"\d([.,]\d+)?[eE]\+?\d\d?", re.ASCII)
_FIRST_YEAR_OF_LIFE = ("moinsdunan", "moinsde1an")
_YEAR = re.compile(r"(?:[lq]x?|g|gen|generation|cohorte?|nee?s?en|annee|year)?((?:1[789]|2[01])\d\d)[pr]?")
_MEASURES = {
    Measure.SURVIVORS: re.compile(r"\bl ?\(?x\b\)?|\bs ?\(x\)|\bsurviv(ants?|ors?|ing)\b|\bvivants\b"),
    Measure.CENTRAL_RATES: re.compile(r"\bm ?\(?x\b\)?|\bcentra(l|ux)\b|death rates \((?=period|cohort)"),
    Measure.DEATH_RATES: re.compile(
        r"(?<![a-z])q ?\(?x\b\)?|^q$|quotients?|(taux|probabilites?) de (mortalite|deces|deceder)"
        r"|(death|mortality) (rate|probabilit)\w*|probabilit\w+ of d\w+"
    ),
    Measure.OTHER: re.compile(
        r"\besperance|expecta|\b[adepnct] ?\(?x\b|^(sx|deces|deaths?|population|n\W?|no|index)$|\bev\b"
        r"|\bexpos(ure|ition)|\beffectif"
        r"|(nombre de|number of) (deces|deaths)|\bdeces (entre|a l|pour)|person.years|annees vecues"
        r"|(probabilites?|taux) de survie|survival (prob|rat)|\b(deaths|population size) \(|decalage"
    ),
}
_UNITS = {
    1_000_000: re.compile(r"(?<!\d)1[ .,]?000[ .,]?000(?!\d)|million"),
    100_000: re.compile(r"(?<!\d)100[ .,]?000(?!\d)|cent mille"),
    10_000: re.compile(r"(?<!\d)10[ .,]?000(?!\d)|dix mille"),
    1_000: re.compile(r"(?<!\d)1[ .,]?000(?!\d)|‰|(pour|per) ?(mille?|thousand)\b|\b[o0]/(oo|00)\b"),
    100: re.compile(r"(?<!\d)(?<!\d )%|pour ?cent|per ?cent|(pour|per) 100\b"),
}
_BIRTH = re.compile(
    r"generation|\bgen\b|\bcohort|(annees?|an|date) (de )?naiss|^naissance$|birth ?year|years? of birth"
    r"|\byob\b|\bnee?s? en\b"
)
_OBSERVATION = re.compile(r"\bperiod\b|du moment|calend|observation|annees? (civile|d[eu] deces)")
_SOME_YEAR = re.compile(r"\b(annees?|years?|an|periode|time)\b")
_IN_YEARS = re.compile(r"\b(en|in) (annees?|years?)|\((annees?|years?|an)\)")
"""The unit of an age."""
_YEARLY_SERIES = re.compile(r"\binsee\b|\b(par|et|l) annee|\b(by|and) year")
_SYMBOL_OR_UNIT = re.compile(
    r"(?i)(?<![a-z])(\b1)?[lqsm] ?(\(x[^)]*\)|x(?![a-z]))|\([^)]*[\d%‰][^)]*\)|[%‰_()]"
)
_SEX = re.compile(r"(?i)\b(?:hommes?|femmes?|ensemble|masculin|f[eé]minin|(?:fe)?males?|[HF])\b")
_LABEL_HEADER = re.compile(r"sexe?|gender|genre|table(name)?|nom(de)?(la)?(table)?|name")


def words(text: str) -> str:
    """Return a text in lower case, without accents, and with single plain spaces."""
    return " ".join(re.sub(r"[_'’]", " ", plain(text[:500])).split())


def is_age_header(text: str) -> bool:
    return bool(_AGE_HEADER.fullmatch(" ".join(re.findall(r"[a-z0-9]+", words(text)))))


def is_label_header(text: str) -> bool:
    """Tell whether a column so headed names the table of each row."""
    return bool(_LABEL_HEADER.fullmatch(fold(text)))


def age_in(text: str) -> int | None:
    """Return the age of `60`, `60 ans` or `110+`."""
    if _SCIENTIFIC.fullmatch(text):
        text = f"{float(text.replace(',', '.')):g}"
    if found := _AGE.fullmatch(words(text)):
        return int(found[1]) if int(found[1]) <= OLDEST_AGE else None
    return 0 if fold(text[:20]) in _FIRST_YEAR_OF_LIFE else None


def year_in(text: str) -> int | None:
    """Return the year of `1950`, `Génération 1950`, `lx1950` or `2024 (p)`."""
    if re.search(r"\d[.,]\d*[1-9]|\d[-/]\d", text):
        return None
    found = _YEAR.fullmatch(fold(re.sub(r"\(\w\)", "", text[:40])))
    return int(found[1]) if found else None


def measure_in(text: str) -> Measure:
    """Return the measure that a text names first: “Quotient pour 100 000 survivants” is a rate."""
    text = words(text)
    named = [(found.start(), measure) for measure, name in _MEASURES.items() if (found := name.search(text))]
    return min(named, key=lambda each: each[0])[1] if named else Measure.UNNAMED


def unit_in(texts: Iterable[str]) -> int | None:
    """Return the number of lives to which the first text that has a unit relates its rates."""
    return next((per for text in texts for per, unit in _UNITS.items() if unit.search(words(text))), None)


def label_in(header: str) -> str:
    """Return what a header says besides its measure and its unit, such as a sex or a table's name."""
    if measure_in(header) is Measure.UNNAMED:
        is_only_a_unit = unit_in([header]) and re.match(r"\W*((pour|per|en|in)\b|[%‰])", words(header))
        return "" if is_only_a_unit else header
    bare = _SYMBOL_OR_UNIT.sub(" ", header)
    is_a_phrase = measure_in(bare) is not Measure.UNNAMED or unit_in([bare])
    return " ".join(_SEX.findall(bare) if is_a_phrase else bare.split())


def years_meant(headers: Iterable[str], titles: Iterable[str]) -> set[Years]:
    """Return what the years of a table are: nothing if no text says, and both if the texts disagree."""
    header_words = [_IN_YEARS.sub("", words(text)) for text in headers]
    title_words = [words(text) for text in titles]
    for texts in (header_words, title_words):
        named = {Years.OF_BIRTH for text in texts if _BIRTH.search(text)}
        named |= {Years.OF_OBSERVATION for text in texts if _OBSERVATION.search(text)}
        if named:
            return named
    is_yearly = any(map(_SOME_YEAR.search, header_words)) or any(map(_YEARLY_SERIES.search, title_words))
    return {Years.OF_OBSERVATION} if is_yearly else set()
