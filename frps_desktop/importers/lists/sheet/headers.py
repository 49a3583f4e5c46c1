"""What is written above each column, on one row or several, and the titles above the table."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

from frps_desktop.importers.files.sheets import Span, column_letters
from frps_desktop.importers.values.spelling import fold, header_key, without_period

_NUMBER = re.compile(r"-?(?!(19|20)\d\d$)\d[\d\s.,]*")
_CODE = re.compile(r"C\d{4}")
_LONGEST_HEADER = 200
_MOST_ROWS_ABOVE = 3


@dataclass(frozen=True)
class Caption:
    """A cell above the row of headers: a title, a unit, or the name of a group of columns."""

    text: str
    covers: range
    """The columns under it. A title covers none."""
    may_cover: range = range(0)
    """The columns after it that it would cover if it was merged before the file became text."""
    is_alone: bool = True
    """Nothing else is written on its row."""


@dataclass(frozen=True)
class Header:
    name: str
    """How rules and messages name the column. No two columns of a sheet have the same."""
    main: str
    own: str
    """The main header with the units or codes under it."""
    readings: tuple[str, ...]
    """The texts that may name the column, the most precise first: “Sexe Conjoint” comes before “Sexe”."""


def captions_above(head: Sequence[Sequence[str]], header_row: int, merged: Sequence[Span]) -> list[Caption]:
    """Return the cells above the row of headers, the highest first."""
    filled = [at for at, text in enumerate(head[header_row]) if text] if header_row >= 0 else []
    captions: list[Caption] = []
    touches_header = True
    for index in reversed(range(header_row)):
        cells = [(at, text) for at, text in enumerate(head[index]) if text]
        ends = {span.left: span.right for span in merged if span.top <= index <= span.bottom}
        touches_header &= bool(cells and filled) and header_row - index <= _MOST_ROWS_ABOVE
        following = [*(at for at, _ in cells[1:]), len(head[header_row])]
        row = []
        for (at, text), next_cell in zip(cells, following, strict=False):
            covers = range(at, ends.get(at, at) + 1)
            is_alone = len(cells) == 1
            if _NUMBER.fullmatch(head[index][next_cell] if next_cell < len(head[index]) else ""):
                # The unit of a key figure, as in “Actif net (M€) | 3,48”, is not the list's.
                row.append(Caption(f"{text}: {head[index][next_cell]}", range(0)))
                continue
            if not touches_header or (is_alone and at <= filled[0] and not at < covers[-1] < filled[-1]):
                row.append(Caption(text, range(0)))
            else:
                row.append(Caption(text, covers, range(0) if ends else range(at + 1, next_cell), is_alone))
        captions[:0] = row
    return captions


def headers_of(
    rows: Sequence[Sequence[str]], captions: Sequence[Caption], spans: Sequence[Span]
) -> list[Header]:
    """Return each column's header. `rows` are the row of headers and those of units or codes under it.

    `spans` are the merged ranges of that first row.
    """
    groups: list[list[str]] = [[] for _ in rows[0]]
    for caption in captions:
        for at in (*caption.covers, *caption.may_cover):
            is_covered = at < len(groups) and (at in caption.covers or any(row[at] for row in rows))
            if is_covered and (at in caption.covers or not _CODE.fullmatch(rows[0][at])):
                groups[at].append(caption.text)
    mains = _spread(rows, spans)
    stacks = [_distinct([main, *(row[at] for row in rows[1:])]) for at, main in enumerate(mains)]
    names = _unique_names([_distinct(group) for group in groups], stacks)
    return [
        Header(name, stack[0] if stack else "", " ".join(stack), _readings(_distinct(group), stack))
        for name, group, stack in zip(names, groups, stacks, strict=True)
    ]


def _spread(rows: Sequence[Sequence[str]], spans: Sequence[Span]) -> list[str]:
    """Return the first row, in which a cell also stands over the subheadings to its right."""
    mains = list(rows[0])
    for at in range(1, len(mains)):
        is_merged = any(span.left < at <= span.right for span in spans)
        has_subheadings = all(any(row[each] for row in rows[1:]) for each in (at - 1, at))
        if not mains[at] and has_subheadings and (is_merged or not spans):
            mains[at] = mains[at - 1]
    return mains


def _distinct(texts: Sequence[str]) -> list[str]:
    return list(dict.fromkeys(" ".join(text.split())[:_LONGEST_HEADER] for text in texts if text))


def _readings(group: list[str], stack: list[str]) -> tuple[str, ...]:
    parts = [*group[-2:], *stack]
    chosen = (each for size in range(len(parts), 1, -1) for each in combinations(parts, size))
    joined = [" ".join(order) for each in chosen if each[-1] in stack for order in (each, each[::-1])]
    # A group's name alone stands only for a column that has no name of its own, or only a unit or a code.
    is_named = any(header_key(without_period(text)) for text in stack)
    codes = [text for text in group if _CODE.fullmatch(text)]
    has_only_code = all(map(_CODE.fullmatch, stack))
    alone = codes if is_named and not has_only_code else group[::-1]
    return (*joined, *stack[::-1], *alone)


def _unique_names(groups: list[list[str]], stacks: list[list[str]]) -> list[str]:
    names = [" ".join(stack[:1] or group[-1:]) for group, stack in zip(groups, stacks, strict=True)]
    counts = Counter(map(fold, names))
    for at, (group, stack) in enumerate(zip(groups, stacks, strict=True)):
        if counts[fold(names[at])] > 1:
            names[at] = " ".join([*group[-1:], *stack[:1]] if group else stack)
    counts = Counter(names)
    return [
        name if name and counts[name] == 1 else f"{name} ({column_letters(at)})".strip()
        for at, name in enumerate(names)
    ]
