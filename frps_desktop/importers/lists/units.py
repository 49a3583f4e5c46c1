"""The unit that a file announces for a column: in its header, above it, in a title or in a note."""

import re
from collections.abc import Sequence

from frps_desktop.importers.lists.headers import Caption
from frps_desktop.importers.lists.layout import Layout
from frps_desktop.importers.values.formats import Format
from frps_desktop.importers.values.spelling import (
    header_key,
    money_units,
    plain,
    says_basis_points,
    says_percent,
)

_RATES_IN_PERCENT = re.compile(r"\b(taux|rates?)\b\D*\b(en|in) (%|pourcent|percent)")
_PLAINLY_EUROS = re.compile(r"€|\b(en|in) eur|[(\[] *eur|\beur\b", re.IGNORECASE)


def announced_formats(layout: Layout, name: str, notes: Sequence[str]) -> list[Format]:
    """Return the format announced for one of our columns. There are several if the user must choose."""
    column, position = layout.column(name), layout.mapping[name]
    captions = [*layout.captions, *(Caption(note, range(0)) for note in notes)]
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
            general |= units if units != {Format.EUROS} and not is_for_some else set()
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
