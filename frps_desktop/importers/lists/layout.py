"""Where a dataset lies in a sheet: its header row, and which of the file's columns is which of ours."""

import difflib
import re
from collections import defaultdict
from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import cast

from frps_desktop.closing.dataset import Column, Dataset
from frps_desktop.i18n import LANGUAGES, Words, using_language
from frps_desktop.importers.files.sheets import Row, Sheet, cell_text, column_letters
from frps_desktop.importers.values.spelling import Vocabulary, fold, header_key, header_words, says_percent
from frps_desktop.units import Unit

TEMPLATE_CODE = re.compile(r"(?<![a-z0-9])c\d{4}(?!\d)", re.IGNORECASE)
MOST_COLUMNS = 2_000
_LONGEST_HEADER = 200
_MISSPELT = 0.87


def in_each_language(words: Words) -> Iterator[str]:
    for code in LANGUAGES:
        with using_language(code):
            text = str(words)
        yield text


def spellings_of(column: Column) -> dict[str, object]:
    """Each way to write one of a column's choices or codes."""
    found: dict[str, object] = {}
    for value, label in column.choices.items():
        found |= dict.fromkeys([str(value), *in_each_language(label)], value)
    for value, codes in column.codes.items():
        found |= dict.fromkeys([str(value), *codes.split("|")], value)
    return found


def _names(column: Column) -> list[str]:
    return [column.name, *filter(None, column.aliases.split("|")), *in_each_language(column.label)]


@cache
def _known_headers(kind: Hashable) -> dict[str, list[tuple[int, str]]]:
    """For each header's key, the columns that claim it, with a rank. Our own name ranks first."""
    claims = defaultdict(list)
    for column in cast(type[Dataset], kind).columns:
        for rank, name in enumerate(_names(column)):
            claims[header_key(name)].append((rank, column.name))
    return {key: sorted(each) for key, each in claims.items() if key}


def _recognise(kind: type[Dataset], header: str) -> tuple[int, str] | None:
    known, header = _known_headers(cast(Hashable, kind)), header[:_LONGEST_HEADER]
    if header in (column.name for column in kind.columns):
        return -1, header
    keys = [*map(str.lower, TEMPLATE_CODE.findall(header)), header_key(TEMPLATE_CODE.sub("", header))]
    claims = (claim for key in keys for claim in known.get(key, ()))
    return next((claim for claim in claims if _suits(kind.column(claim[1]).unit, header)), None)


def _suits(unit: Unit, header: str) -> bool:
    """`UC (%)` is a share, and `UC (€)` an amount."""
    return not (unit.is_money and says_percent(header)) and not (unit.is_percent and "€" in header)


@dataclass(frozen=True)
class Layout:
    kind: type[Dataset]
    sheet: Sheet
    header_row: int
    """From 0, like `first_row`, where the data starts."""
    first_row: int
    headers: tuple[str, ...]
    units: tuple[str, ...]
    """The row of units or codes under the headers, if any."""
    mapping: Mapping[str, int]
    """Our column's name, and the position of the file's."""
    is_confirmed: bool = False
    """The user has seen the mapping."""

    @property
    def is_prophet(self) -> bool:
        return bool(self.headers) and self.headers[0].startswith("!")

    @property
    def sample(self) -> list[Row]:
        return [row for row in self.sheet.head[self.first_row :] if any(map(cell_text, row))]

    def sample_of(self, position: int) -> list[str]:
        return [cell_text(row[position]) for row in self.sample if position < len(row)]

    def title(self, position: int) -> str:
        return " ".join(self.headers[position].split())[:60] or column_letters(position)

    def heading(self, name: str) -> str:
        """All that is written above one of our columns."""
        position = self.mapping.get(name)
        return "" if position is None else f"{self.headers[position]} {self.units[position]}"

    @property
    def missing(self) -> list[Column]:
        return [column for column in self.kind.columns if column.required and column.name not in self.mapping]

    @property
    def ignored(self) -> list[int]:
        unused = (at for at in range(self.is_prophet, len(self.headers)) if at not in self.mapping.values())
        return [at for at in unused if self.headers[at] or any(self.sample_of(at))]

    def rival_of(self, position: int) -> tuple[int, bool] | None:
        """The used column that an ignored one could replace, and whether it has as good a claim."""
        claim = _recognise(self.kind, self.headers[position])
        used = self.mapping.get(claim[1]) if claim else None
        if used is None or self.sample_of(used) == self.sample_of(position):
            return None
        return used, claim == _recognise(self.kind, self.headers[used])

    def lookalike_of(self, position: int) -> tuple[Column, bool] | None:
        """The absent column that an ignored one resembles, and whether it looks merely misspelt."""
        header = self.headers[position][:_LONGEST_HEADER]
        absent = [column for column in self.kind.columns if column.name not in self.mapping]
        keys = {header_key(name): column for column in absent for name in _names(column)}
        if not TEMPLATE_CODE.search(header):
            for key in difflib.get_close_matches(header_key(header), keys, n=1, cutoff=_MISSPELT):
                return keys[key], True
        words = set(header_words(header))
        for column in absent:
            if any(set() < set(header_words(name)) <= words for name in _names(column)):
                return column, False
        return None

    def remembered(self) -> dict[str, str]:
        """The mapping by header, for next year's file. An ignored column maps to ""."""
        names = {position: name for name, position in self.mapping.items()}
        keys = enumerate(self._memory_keys())
        # Without a header, a place in this file says nothing of another file.
        return {key: names.get(position, "") for position, key in keys if self.headers[position]}

    def recalling(self, memory: Mapping[str, str]) -> "Layout":
        names = {column.name for column in self.kind.columns}
        recalled = {at: memory[key] for at, key in enumerate(self._memory_keys()) if key in memory}
        kept = {name: at for name, at in self.mapping.items() if at not in recalled}
        return replace(self, mapping=kept | {name: at for at, name in recalled.items() if name in names})

    def _memory_keys(self) -> list[str]:
        keys = [fold(header) for header in self.headers]
        return [f"{key}#{at}" if not key or key in keys[:at] else key for at, key in enumerate(keys)]


def find_layout(kind: type[Dataset], sheet: Sheet, header_row: int | None = None) -> Layout:
    """The proposed layout. The header is the row that names most of our columns."""
    head = [[cell_text(cell) for cell in row[:MOST_COLUMNS]] for row in sheet.head] or [[]]
    if header_row is None:
        header_row = _header_row(kind, head)
    header_row = min(header_row, len(head) - 1)
    width = len(head[header_row]) if sheet.separator else max(map(len, head))
    above, headers, below = (
        [*(head[index] if 0 <= index < len(head) else []), *[""] * width][:width]
        for index in range(header_row - 1, header_row + 2)
    )
    mapping = _propose(kind, headers)
    has_units = _is_part_of_header(kind, mapping, below)
    # A header of two rows may name a column in either.
    for other in (below if has_units else [], above if sum(map(bool, above)) > 1 else []):
        for name, position in _propose(kind, other).items():
            is_unnamed = not headers[position] or TEMPLATE_CODE.search(headers[position] + other[position])
            if is_unnamed and name not in mapping and position not in mapping.values():
                mapping[name], headers[position] = position, f"{headers[position]} {other[position]}".strip()
    units = below if has_units else [""] * width
    return Layout(kind, sheet, header_row, header_row + 1 + has_units, tuple(headers), tuple(units), mapping)


def _header_row(kind: type[Dataset], head: list[list[str]]) -> int:
    best, best_score = 0, 1
    for index, row in enumerate(head):
        if (score := len(_propose(kind, row))) > best_score:
            best, best_score = index, score
        if best_score > 2 and index > best + 20:
            break
    if best_score > 1:
        return best
    filled = [sum(map(bool, row)) for row in head]
    return next(index for index, count in enumerate(filled) if count >= 0.8 * max(filled))


def _propose(kind: type[Dataset], headers: Sequence[str]) -> dict[str, int]:
    claims = [(claim, at) for at, text in enumerate(headers) if text and (claim := _recognise(kind, text))]
    return {name: position for (_, name), position in sorted(claims, reverse=True)}


def _is_part_of_header(kind: type[Dataset], mapping: Mapping[str, int], row: Sequence[str]) -> bool:
    """A row of units, labels or template codes holds no figure and none of the columns' choices."""
    cells = [(kind.column(name), TEMPLATE_CODE.sub("", row[at])) for name, at in mapping.items()]
    figures = [text for column, text in cells if column.unit is not Unit.TEXT]
    return (
        any(row[at] for name, at in mapping.items() if kind.column(name).unit is not Unit.TEXT)
        and not any(re.search(r"\d|^#", text) for text in figures)
        and all(
            Vocabulary(spellings_of(column)).find(text) is None for column, text in cells if column.choices
        )
    )


def rival_sheets(layouts: Sequence[Layout]) -> list[str]:
    """The sheets that could each be the one to read, if there are several."""
    names = [
        each.sheet.name for each in layouts if not each.missing and each.sample and not each.sheet.is_hidden
    ]
    return names if len(names) > 1 else []


def ranked_layouts(
    kind: type[Dataset], sheets: Sequence[Sheet], memory: Mapping[str, str] | None = None
) -> list[Layout]:
    """One for each sheet, the likeliest first."""
    return sorted(
        (find_layout(kind, sheet).recalling(memory or {}) for sheet in sheets),
        key=lambda each: (len(each.missing), not each.sample, each.sheet.is_hidden, -len(each.mapping)),
    )
