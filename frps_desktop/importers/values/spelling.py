"""Words compared as a person would: without case, accents, spaces or punctuation."""

import re
from collections.abc import Mapping
from typing import Any

from frps_desktop.i18n import without_accents

_WORD = re.compile(r"[^\W_]+|\+|^-(?=\d)")
_WHOLE = re.compile(r"(\d+)[.,]0+")
_UNIT = re.compile(
    r"\b(en |in )?([km] ?)?(eur|euro|euros)\b( ?/ ?an\b)?|\ben (milliers|millions)( d)?\b"
    r"|[(\[] *(en |in )?(%|pct|ans?|annees?|years?|[hmf12] ?/ ?[hmf12]"
    r"|[jmady]{2,4}\W?m{2}\W?[jmady]{2,4}) *[)\]]"
    r"|\b(en|in) (%|pourcentage|percent|annees|years)|\bpct\b|\bau \d+/\d+(/\d+)?"
)
_FILLERS = frozenset(("de", "du", "des", "d", "la", "le", "l", "a", "of", "the", "s", "en", "montant", "mt"))
_SHORT_FORMS = {
    **dict.fromkeys(("no", "num", "numero"), "n"),
    **dict.fromkeys(("nb", "nbr", "nbre"), "nombre"),
    **dict.fromkeys(("naiss", "nais"), "naissance"),
    **dict.fromkeys(("cjt", "conj", "conjointe"), "conjoint"),
    **{"dt": "date", "tx": "taux", "tech": "technique", "cotis": "cotisation", "val": "valeur"},
}


def plain(text: str) -> str:
    """Lower case, without accents."""
    if text.isascii():
        return text.lower()
    return without_accents(text.replace("€", "eur ")).casefold()


def fold(text: str) -> str:
    """What is left of a code or a name: `TPRV 93` and `tprv93` give the same."""
    text = plain(text).strip()
    whole = _WHOLE.fullmatch(text)
    return whole[1] if whole else "".join(_WORD.findall(text))


def header_words(text: str) -> list[str]:
    """The words of a header, without its unit and its little words."""
    words = _WORD.findall(_UNIT.sub(" ", plain(text).replace("_", " ")))
    return [_SHORT_FORMS.get(word, word) for word in words if word not in _FILLERS]


def header_key(text: str) -> str:
    return "".join(header_words(text))


def money_scale(header: str) -> int:
    """The power of ten that a header such as `PM (k€)` announces."""
    text = plain(header).replace("_", " ")
    if re.search(r"\bk ?eur|\bmilliers\b", text):
        return 3
    return 6 if re.search(r"\bm ?eur(os?)?\b|\bmillions\b", text) else 0


def says_percent(header: str) -> bool:
    return re.search(r"%|\bpct\b|pourcent|percent", plain(header).replace("_", " ")) is not None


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
