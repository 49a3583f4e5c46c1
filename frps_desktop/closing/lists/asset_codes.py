"""What a CIC code, a manager's category or an asset's name says of its class and of what we do not model."""

import re

from frps_desktop.base.language import without_accents

_CIC = re.compile(r"(?:([A-Z]{2}) ?(?=..$))?([0-9]|[A-F](?=[0-9]))([0-9])?")
_LABELLED_CIC = re.compile(r"((?:[A-Z]{2})?[0-9A-F][0-9]?) [-–] \D+")
_UNLISTED_COUNTRIES = ("XL", "XT")
_CIC_CATEGORIES = {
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

# The patterns below are for text in lower case and without accents.
_FUND = r"\b(opc|opcvm|fcp|sicav|fonds|funds?|fia|etf|trackers?|ucits)\b"
_FLOATING = r"\b(taux (variable|revisable|flottant)s?|frn|otv|tv|floating|floaters?)\b"
_SOVEREIGN = r"\b(oat|btf\b|btan\b|etats?\b|gov|souverain|sovereign|tresor\b|treasur|etatique)"
_BOND = (
    r"\b(oblig|credit (ig|hy|investment|high)"
    r"|bonds?\b|emprunts?\b|taux fixe|titres? de creances?|tcn\b|bmtn\b|emtn\b|neu ?(cp|mtn)\b"
    r"|billets? de tresorerie|covered\b|titres? subordonnes?|tsdi\b|tsr\b)"
)
_FEATURES = {
    "inflation_linked": r"\b(oat|btp|bund) ?[€e]?i\b|\bindexee?s?\b|inflation|\blinker",
    "convertible": r"convertible|\boceane\b",
    "hybrid": r"\bsubordonn|\bsubordinated|\bhybrid|\btsdi\b|\btsr\b",
    "callable": r"\bcall(able)?s?\b",
}
_CATEGORIES = (
    (r"\b(scpi|opci|oppci|sci)\b", {"class": "property"}),
    (
        r"\bdettes? (privees?|infra|immobiliere)|private debt|\bprets?\b|\bloans?\b",
        {"class": "other", "feature": "loan", "listed": "no"},
    ),
    (
        r"\b(fcpr|fpci|slp|fps|private equity|capital[- ](investissement|risque))\b",
        {"class": "fund", "listed": "no"},
    ),
    (_FUND, {"class": "fund"}),
    (r"\bstructur|\btitrisation|\b(abs|clo|rmbs)\b", {"class": "other", "feature": "structured"}),
    (r"\b(derives?|derivatives?|swaps?|futures?|options?)\b", {"class": "other", "feature": "derivative"}),
    (rf"{_BOND}|{_SOVEREIGN}|{_FLOATING}", {"class": "corporate_bond"}),
    (r"\b(actions?|titres?|participations?) non cote|unlisted equit", {"class": "equity", "listed": "no"}),
    (r"\b(actions?|equit(y|ies)|participations?|foncieres? cotees?)\b", {"class": "equity"}),
    (r"\b(immobili|immeubles?\b|terrains?\b|real estate)", {"class": "property"}),
    (
        r"\b(liquidite|tresorerie|depot|disponibilite|especes|cash\b|comptes? (courant|a terme|bancaire|sur))"
        r"|^(dat|cat|banques?|livrets?)$",
        {"class": "cash"},
    ),
    (r"\binfrastructures?\b", {"class": "other", "listed": "no"}),
)
"""The first pattern that a category holds decides, so that “OPCVM Actions” is a fund."""


def _says(pattern: str, text: str) -> bool:
    return re.search(pattern, without_accents(text).casefold()) is not None


def decode_title(text: str) -> dict[str, str]:
    """Return the feature that a security's name reveals. A fund's name describes its holdings, not itself."""
    features = (feature for feature, pattern in _FEATURES.items() if _says(pattern, text))
    feature = None if _says(_FUND, text) else next(features, None)
    return {"feature": feature} if feature else {}


def decode_currency(text: str) -> dict[str, str]:
    """Return the ISO code of a currency written in lower case, or after a taxonomy's prefix."""
    code = text.rpartition(":")[2].upper()
    return {"currency": code} if len(code) == 3 and code != text else {}


def decode_class(text: str) -> dict[str, str]:
    """Return the class of a CIC code or of a manager's category, with what else it implies.

    A bond whose issuer is not stated is taken as corporate, the prudent class.
    """
    labelled = _LABELLED_CIC.fullmatch(text)
    if cic := _CIC.fullmatch(labelled[1] if labelled else text.upper()):
        found = _CIC_CATEGORIES.get(cic[2] + (cic[3] or "")) or _CIC_CATEGORIES[cic[2]]
        return found | {"listed": "no"} if cic[1] in _UNLISTED_COUNTRIES else found
    found = next((values for pattern, values in _CATEGORIES if _says(pattern, text)), {})
    if found.get("class") != "corporate_bond":
        return found
    if says_floating(text):
        return {"class": "floating_bond"} | decode_title(text)
    is_sovereign = _says(_SOVEREIGN, text) and not _says(r"\b(non|hors|quasi|garanti\w*|corporate)\b", text)
    return {"class": "government_bond" if is_sovereign else "corporate_bond"} | decode_title(text)


def says_floating(text: str) -> bool:
    """Tell whether a category or a name is that of a floating-rate bond."""
    return _says(_FLOATING, text)


def leaves_issuer_open(category: str) -> bool:
    """Tell whether a category names a bond without saying whose, as “Obligation indexée” does."""
    says_whose = _says(r"corporate|entreprise|\bprivee?s?\b|credit|financi|bancaire", category)
    return _says(_BOND, category) and not says_whose


def is_french_state_bond(title: str) -> bool:
    """Tell whether a security's name starts as the French Treasury's do."""
    return _says(r"^(oat ?[€e]?i?|btf|btan)\b", title)
