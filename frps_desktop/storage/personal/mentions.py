"""Finding members' identifiers and dates in sentences."""

import re
from collections.abc import Iterable, Iterator

from frps_desktop.base.language import without_accents

SHORTEST_UNMISTAKABLE = 5
"""A shorter number or word could as well be a year, an amount or a canton."""

_WORD = re.compile(r"[^\W_]+|\S")
_ENCLOSED = re.compile(r"\(([^()]*)\)|“([^”]*)”|«([^»]*)»|\"([^\"]*)\"")
_INTRODUCTION = re.compile(
    r"\b(?:member|annuitant|saver|identifier|id|(?:affilié|adhérent|assuré)e?|renti[eè]re?|matricule"
    r"|identifiant|dossier|n°|no\.)s?[\s:#]*$"
)
_DATE = re.compile(r"(?<!\d)(\d{1,4})(?:er)?[-/. ](\d{1,2}|[a-z]{3,9})\.?[-/. ](\d{1,4})(?!\d)")
_MONTHS = ("janv", "fev", "mars", "avr", "mai", "juin", "juil", "aout", "sep", "oct", "nov", "dec")


def dates_in(text: str) -> set[str]:
    """Return, as YYYY-MM-DD, the dates written that way or as in 27/03/1952 and 27 mars 1952."""
    dates = set()
    for first, month, last in _DATE.findall(without_accents(text).lower()):
        year, day = (first, last) if len(first) == 4 else (last, first)
        month = next((str(rank) for rank, name in enumerate(_MONTHS, 1) if month.startswith(name)), month)
        dates.add(f"{year}-{month:0>2}-{day:0>2}")
    return dates


def _is_ambiguous(identifier: str) -> bool:
    return len(identifier) < SHORTEST_UNMISTAKABLE and (identifier.isdigit() or identifier.isalpha())


class Mentions:
    """The identifiers to look for, whatever the case of their letters."""

    def __init__(self, identifiers: Iterable[str]) -> None:
        self._identifiers = {identifier.casefold() for identifier in identifiers if identifier}
        self._longest = max(map(len, self._identifiers), default=0)

    def is_identifier(self, text: str) -> bool:
        return text.strip().casefold() in self._identifiers

    def _occurrences(self, text: str) -> Iterator[tuple[int, str]]:
        """Yield each run of whole words that is an identifier, with its position."""
        words = list(_WORD.finditer(text))
        for first, word in enumerate(words):
            for last in words[first : first + self._longest]:
                run = text[word.start() : last.end()]
                if len(run) > self._longest:
                    break
                if run in self._identifiers:
                    yield word.start(), run

    def in_sentence(self, text: str) -> bool:
        """Look for them. An ambiguous one counts only in quotes, in brackets, or after a word for it."""
        text = text.casefold()
        for start, identifier in self._occurrences(text):
            if not _is_ambiguous(identifier) or _INTRODUCTION.search(text[:start]):
                return True
        enclosed = ("".join(groups) for groups in _ENCLOSED.findall(text))
        return any(self.is_identifier(item.rstrip("…")) for items in enclosed for item in items.split(", "))

    def unmistakably_in(self, text: str) -> bool:
        """Look only for the identifiers that are not ambiguous."""
        return not all(_is_ambiguous(identifier) for _, identifier in self._occurrences(text.casefold()))

    def anywhere_in(self, text: str) -> bool:
        """Look for all the identifiers, even the ambiguous ones."""
        return any(self._occurrences(text.casefold()))
