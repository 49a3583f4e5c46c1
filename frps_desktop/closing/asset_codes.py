"""What a CIC code, or an asset's name, says of its class and of what we do not model in it."""

import re

_CIC = re.compile(r"(?:([A-Z]{2}) ?(?=..$))?([0-9]|[A-F](?=[0-9]))([0-9])?")
_UNLISTED_COUNTRIES = ("XL", "XT")
_CATEGORIES = {
    "1": {"class": "government_bond"},
    "2": {"class": "corporate_bond"},
    "22": {"class": "corporate_bond", "feature": "convertible"},
    **{code: {"class": "corporate_bond", "feature": "hybrid"} for code in ("25", "28")},
    "3": {"class": "equity"},
    "4": {"class": "fund"},
    **{code: {"class": "other", "feature": "structured"} for code in "56"},
    "7": {"class": "cash"},
    "8": {"class": "other", "feature": "loan"},
    "9": {"class": "property"},
    "0": {"class": "other"},
    **{code: {"class": "other", "feature": "derivative"} for code in "ABCDEF"},
}
_INDEXED = re.compile(r"\b(OAT|BTP|BUND) ?[€e]?i\b|index[ée]|inflation|\blinker", re.IGNORECASE)
_CONVERTIBLE = re.compile(r"convertible|\bOC[ÉE]ANE\b", re.IGNORECASE)
_BOND = re.compile(r"(obligations?|bonds?)( [àa] taux fixe)?|taux fixe", re.IGNORECASE)
_ANY_BOND = re.compile(r"oblig|bond|\bOAT", re.IGNORECASE)
_SOVEREIGN = re.compile(r"\bOAT|[ée]tat|gov|souverain", re.IGNORECASE)
_FUND = re.compile(r"\b(OPC|FCP|SICAV|fonds|fund)", re.IGNORECASE)


def decode_title(text: str) -> dict[str, str]:
    if _FUND.search(text):
        return {}
    if _INDEXED.search(text):
        return {"feature": "inflation_linked"}
    return {"feature": "convertible"} if _CONVERTIBLE.search(text) else {}


def decode_currency(text: str) -> dict[str, str]:
    return {"currency": text.upper()} if len(text) == 3 and text != text.upper() else {}


def decode_class(text: str) -> dict[str, str]:
    """A bond whose issuer is not stated is taken as corporate, the prudent class."""
    if cic := _CIC.fullmatch(text.upper()):
        found = _CATEGORIES.get(cic[2] + (cic[3] or "")) or _CATEGORIES[cic[2]]
        return found | {"listed": "no"} if cic[1] in _UNLISTED_COUNTRIES else found
    feature = decode_title(text)
    if _BOND.fullmatch(text) or (feature and _ANY_BOND.search(text)):
        return {"class": "government_bond" if _SOVEREIGN.search(text) else "corporate_bond", **feature}
    return {}
