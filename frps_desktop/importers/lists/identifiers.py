"""Lines without an identifier, with the same one, or with one that a spreadsheet has rounded."""

import re
from collections import Counter

import numpy as np

from frps_desktop.base.language import Text
from frps_desktop.closing.lists.dataset import Fault
from frps_desktop.closing.lists.row_checks import listed
from frps_desktop.closing.lists.texts import mapped
from frps_desktop.importers.lists.draft import Draft
from frps_desktop.importers.lists.rules import NUMBER_THE_LINES

_ROUNDED = re.compile(r"\d([.,]\d{1,14})?[eE]\+\d\d")
ROUNDED = Text(
    "A spreadsheet has rounded this identifier, and its last digits are lost. "
    "Ask for an extract with identifiers as text, or number the lines."
)


def settle_identifiers(draft: Draft) -> bool:
    """Number the lines that need it. Return True if the file has no identifiers at all."""
    kind, rules = draft.layout.kind, draft.layout.rules
    if all(column.name != "id" for column in kind.columns):
        return False
    has_none = "id" not in draft.values
    if has_none or not kind.unique or rules.defaults.get("id") == NUMBER_THE_LINES:
        _number(draft, has_none)
    if not has_none:
        _find_rounded(draft)
    if rules.repeats == "number" and kind.unique:
        _number_repeats(draft)
    return has_none


def _number(draft: Draft, has_none: bool) -> None:
    is_lacking = draft.lacking("id") & draft.kept
    if not is_lacking.any():
        return
    ranks = np.cumsum(draft.kept)
    draft.put("id", mapped(("{}" if has_none else "L{}").format, ranks, object), is_lacking)
    if not has_none:
        text = Text("Lines without one are numbered. Rows: {rows}.", rows=listed(draft.rows[is_lacking][:20]))
        draft.notice("id", text)
    elif draft.layout.kind.unique:
        draft.notices.append(
            Text("The lines have no identifier, so they are numbered. They cannot be followed between years.")
        )
    else:
        draft.notices.append(Text("The lines have no identifier, so they are numbered."))


def _find_rounded(draft: Draft) -> None:
    """158012345678901 becomes 1,58E+14 in a CSV file that Excel has saved again."""
    identifiers = draft["id"]
    if not any("+" in "".join(block.tolist()) for block in np.array_split(identifiers, 100)):
        return
    is_rounded = mapped(lambda text: _ROUNDED.fullmatch(text) is not None, identifiers, np.bool_) & draft.kept
    are_confused = len(set(identifiers[is_rounded].tolist())) < is_rounded.sum()
    is_refused = are_confused and draft.layout.kind.unique and draft.layout.rules.repeats == "refuse"
    (draft.faults if is_refused else draft.remarks).append(Fault("id", is_rounded, ROUNDED))


def _number_repeats(draft: Draft) -> None:
    """A member with several guarantees has several lines, which become A1, A1-2 and so on."""
    identifiers, seen = draft["id"].copy(), Counter[str]()
    taken, is_repeat = set(identifiers.tolist()), draft.none
    for line in np.flatnonzero(draft.kept & draft.given("id")).tolist():
        name = identifiers[line]
        seen[name] += 1
        while seen[name] > 1 and f"{name}-{seen[name]}" in taken:
            seen[name] += 1
        if seen[name] > 1:
            identifiers[line], is_repeat[line] = f"{name}-{seen[name]}", True
    if is_repeat.any():
        draft.put("id", identifiers, is_repeat)
        rows = listed(draft.rows[is_repeat][:20])
        draft.notice("id", Text("A repeated identifier gets a number after it. Rows: {rows}.", rows=rows))
