"""The unit that a file announces for a column: in its header, above it, in a title or in a note."""

import re
from collections.abc import Sequence

from frps_desktop.importers.lists.sheet.headers import Caption
from frps_desktop.importers.lists.sheet.layout import Layout
from frps_desktop.importers.lists.sheet.matching import claim_of
from frps_desktop.importers.values.formats import Format
from frps_desktop.importers.values.spelling import (
    header_key,
    money_units,
    payments_a_year,
    plain,
    says_basis_points,
    says_percent,
)

_RATES_IN_PERCENT = re.compile(r"\b(taux|rates?)\b\D*\b(en|in) (%|pourcent|percent)")
_PERIOD_IN_TITLE = re.compile(
    r"\b(?P<subject>montants?|rentes?|arrerages?|pensions?|cotisations?|primes?)( sont| bruts?| brutes?)?"
    r" (mensuel|trimestriel|semestriel|par (mois|trimestre))"
)
_PLAINLY_EUROS = re.compile(r"€|\b(en|in) eur|[(\[] *eur|\beur\b", re.IGNORECASE)


def announced_formats(layout: Layout, name: str, notes: Sequence[str]) -> list[Format]:
    """Return the format announced for one of our columns. There are several if the user must choose."""
    column, position = layout.column(name), layout.mapping[name]
    captions = [*layout.captions, *(Caption(note, range(0)) for note in (*notes, layout.sheet.name))]
    if column.unit.is_money:
        return _money_formats(layout, position, captions)
    if not column.unit.is_percent:
        return []
    above = [caption.text for caption in captions if position in caption.covers]
    heading = " ".join([layout.headers[position].own, *above])
    if says_basis_points(heading):
        return [Format.BASIS_POINTS]
    is_in_title = any(_RATES_IN_PERCENT.search(plain(each.text)) for each in captions if not each.covers)
    return [Format.PERCENT] if says_percent(heading) or is_in_title else []


def announced_periods(layout: Layout, name: str, notes: Sequence[str]) -> list[int]:
    """Return how many of a column's amounts make a year, if the file says. Two answers are a doubt."""
    position = layout.mapping[name]
    header = layout.headers[position].own
    above = [caption.text for caption in layout.captions if position in caption.covers]
    if count := payments_a_year(" ".join([header, *above])):
        return [count]
    if "annu" in plain(header) and header != "annuity":
        return []
    for text in (*(caption.text for caption in layout.captions if not caption.covers), *notes):
        found = _PERIOD_IN_TITLE.search(plain(text))
        if found and (count := payments_a_year(found[0])):
            # “Rentes trimestrielles” may say only how yearly amounts are paid.
            is_about_amounts = found["subject"].startswith("montant")
            if is_about_amounts or found["subject"].startswith(("cotis", "prime")) == (name == "premium"):
                return [count] if is_about_amounts else [1, count]
    return []


def _units_for(layout: Layout, position: int, text: str) -> set[Format]:
    """Return the units of a title. In “PM en k€, rentes en euros” each clause is for its column."""
    clauses = [
        (re.sub(r"(?<=\w{3})s\b", "", clause), money_units(clause)) for clause in re.split(r"[,;]", text)
    ]
    claims = [(claim_of(layout.kind, clause), units) for clause, units in clauses if units]
    named = [
        (claim.name, units) for claim, units in claims if claim and layout.column(claim.name).unit.is_money
    ]
    own = [units for name, units in named if layout.mapping.get(name) == position]
    if own or (named and len(named) == len(claims)):
        return own[0] if own else money_units(text) | {Format.EUROS}
    units = money_units(text)
    return set() if units == {Format.EUROS} else units


def _money_formats(layout: Layout, position: int, captions: list[Caption]) -> list[Format]:
    header = layout.headers[position].own
    own = money_units(header)
    if own - {Format.EUROS} or _PLAINLY_EUROS.search(header):
        return _in_order(own - {Format.EUROS} or own)
    around = _announced_around(layout, position, captions)
    # “PM euros” under a title in k€ may name the euro fund, or be an exception to the title.
    return _in_order(around | own)


def _announced_around(layout: Layout, position: int, captions: list[Caption]) -> set[Format]:
    amounts = {at for name, at in layout.mapping.items() if layout.column(name).unit.is_money}
    general: set[Format] = set()
    possible: set[Format] = set()
    for caption in reversed(captions):
        units = money_units(caption.text)
        is_only_a_unit = not header_key(caption.text) and "montant" not in plain(caption.text)
        if not units:
            continue
        if position in caption.covers:
            return units - {Format.EUROS} or units
        is_over_an_amount = not amounts.isdisjoint(caption.covers)
        is_over_another_column = not caption.is_alone and is_only_a_unit and _is_over_figures(layout, caption)
        if not (is_over_an_amount or is_over_another_column) or (caption.is_alone and not is_only_a_unit):
            is_for_some = len(caption.covers) > 1 and position not in caption.covers
            general |= set() if is_for_some else _units_for(layout, position, caption.text)
        elif position in caption.may_cover or (caption.is_alone and len(caption.covers) == 1):
            possible |= units | {Format.EUROS} if is_only_a_unit else units
    return possible or general


def _is_over_figures(layout: Layout, caption: Caption) -> bool:
    """Tell whether a caption stands over a column of numbers, even one that we do not read."""
    texts = [text for text in layout.sample_of(caption.covers[0]) if text] if caption.covers else []
    is_ours = bool(caption.covers) and caption.covers[0] in layout.mapping.values()
    return not is_ours and bool(texts) and all(re.fullmatch(r"[-+()\d\s.,€]+", text) for text in texts)


def _in_order(formats: set[Format]) -> list[Format]:
    return [each for each in Format if each in formats]
