"""Sorts a sheet's rows into data and the rest, block by block."""

import re
from collections import defaultdict
from collections.abc import Iterator
from contextlib import closing
from enum import Enum, auto

import numpy as np
from numpy.typing import NDArray

from frps_desktop.errors import InputError
from frps_desktop.i18n import Text
from frps_desktop.importers.files.blocks import Block, PackedBlock, RowBlock
from frps_desktop.importers.files.sheets import Cell, Row, cell_text
from frps_desktop.importers.lists.layout import Layout
from frps_desktop.importers.values.spelling import plain
from frps_desktop.progress import Progress
from frps_desktop.units import Quantity, Unit

_TOTAL = r"\W*((sous|sub|grand)\W*)?(total|totaux|totals|somme|sum|ensemble|cumul)\b"
_STARTS_AS_TOTAL = re.compile(_TOTAL)
_ONLY_TOTAL = re.compile(_TOTAL + r"( general| generaux| canton.*| produit.*)?\W*")
_SENTENCE = re.compile(r"[^\W\d]{2}.* |^(```|#|-{3}|\x1a)")
_QUICKLY_READ = 1_000_000


class Skip(Enum):
    EMPTY = auto()
    TOTAL = auto()
    UNNAMED_TOTAL = auto()
    HEADER = auto()
    NOTE = auto()
    TOO_LONG = auto()


class RowSorter:
    """Rows read = rows kept + rows skipped, from the row under the header."""

    def __init__(self, layout: Layout) -> None:
        self._layout, self._width = layout, len(layout.headers)
        columns = {at: layout.kind.column(name) for name, at in layout.mapping.items()}
        self._amounts = {at for at, c in columns.items() if c.unit.is_money or c.unit is Unit.COUNT}
        self._required = [at for at, c in sorted(columns.items()) if c.required and not c.unit.is_money]
        # A total or a note leaves blank the columns that cannot be summed.
        by_choice = [at for at in self._required if columns[at].choices]
        self._anchors = by_choice + [at for at in self._required if columns[at].unit is Unit.DATE]
        self._probe = 0 if layout.is_prophet else [*self._anchors, *self._required, *columns, 0][0]
        lengths = [self._width, *map(len, layout.sample)]
        self._usual_length = max(lengths, key=lengths.count)
        self.skipped: dict[Skip, list[int]] = defaultdict(list)
        self.skipped[Skip.HEADER] += range(layout.header_row + 2, layout.first_row + 1)
        self.totals: dict[int, Row] = {}
        self.uneven: list[int] = []
        self.kept = 0

    def blocks(self, progress: Progress) -> Iterator[tuple[NDArray[np.int64], Block]]:
        """The rows kept, with their numbers."""
        sheet, done = self._layout.sheet, self._layout.first_row
        self._refuse_at_once()
        with closing(sheet.batches(done, self._width, self._is_all_data)) as batches:
            for batch in batches:
                progress(min(1.0, done / max(sheet.height, 1)))
                numbers = done + 1 + np.arange(batch.size if isinstance(batch, Block) else len(batch))
                done += len(numbers)
                if not isinstance(batch, Block):
                    dropped = self._dropped(batch, int(numbers[0]))
                    batch = RowBlock([row for index, row in enumerate(batch) if index not in dropped])
                    numbers = np.delete(numbers, list(dropped))
                self.kept += batch.size
                self._check_limit(self.kept)
                yield numbers, batch

    def _is_all_data(self, block: PackedBlock) -> bool:
        has_marks_to_strip = self._layout.is_prophet and 0 in self._layout.mapping.values()
        is_uneven = self._width != self._usual_length
        return not (has_marks_to_strip or is_uneven or block.packed(self._probe).mapped(self._are_odd).any())

    def _are_odd(self, probes: list[str]) -> NDArray[np.bool_]:
        odd = set(filter(self._is_odd, set(probes)))
        return np.array([probe in odd for probe in probes])

    def _refuse_at_once(self) -> None:
        sheet, most = self._layout.sheet, self._layout.kind.most_lines
        if sheet.height > most + self._layout.first_row:
            # A short file is counted exactly as it is read, without its totals and notes.
            allowance = 100 if most < _QUICKLY_READ else 0
            above = sum(any(map(cell_text, row)) for row in sheet.head[: self._layout.first_row])
            self._check_limit(sheet.filled_height() - above - allowance)

    def _check_limit(self, count: int) -> None:
        kind = self._layout.kind
        if count > kind.most_lines:
            raise InputError(
                Text(
                    "{place} has more than {count} lines, the limit for “{dataset}”.",
                    place=self._layout.sheet.place,
                    count=Quantity(kind.most_lines, Unit.COUNT),
                    dataset=kind.label,
                )
            )

    def _dropped(self, block: list[Row], first: int) -> set[int]:
        """Also brings each row to the header's width."""
        lengths, skips = list(map(len, block)), {}
        if set(lengths) != {self._width}:
            for index, row in enumerate(block):
                if any(map(cell_text, row[self._width :])):
                    skips[index] = Skip.TOO_LONG
                block[index] = row[: self._width] + [""] * (self._width - len(row))
        probes = [row[self._probe] for row in block]
        if odd := set(filter(self._is_odd, set(probes))):
            for index in (index for index, probe in enumerate(probes) if probe in odd):
                if (skip := self._skip_of(block[index])) and (index not in skips or skip is Skip.NOTE):
                    skips[index] = skip
        for index, skip in sorted(skips.items()):
            self.skipped[skip].append(first + index)
            if skip in (Skip.TOTAL, Skip.UNNAMED_TOTAL):
                self.totals[first + index] = block[index]
        if self._layout.sheet.separator and set(lengths) != {self._usual_length}:
            self.uneven += [
                first + i for i, n in enumerate(lengths) if n != self._usual_length and i not in skips
            ]
        if self._layout.is_prophet:
            for row in block:
                row[0] = cell_text(row[0]).removeprefix("*")
        return set(skips)

    def _is_odd(self, probe: Cell) -> bool:
        text = cell_text(probe)
        if self._layout.is_prophet:
            return not text.startswith("*")
        return text in ("", self._layout.headers[self._probe]) or bool(_STARTS_AS_TOTAL.match(plain(text)))

    def _skip_of(self, row: Row) -> Skip | None:
        filled = {at: text for at, cell in enumerate(row) if cell != "" and (text := cell_text(cell))}
        if not filled:
            return Skip.EMPTY
        if all(self._layout.headers[at] == text for at, text in filled.items()):
            return Skip.HEADER
        if self._layout.is_prophet:
            return Skip.NOTE
        if self._is_total(filled):
            return Skip.TOTAL
        if filled.keys() <= self._amounts and self._anchors:
            return Skip.UNNAMED_TOTAL
        text = next(iter(filled.values()))
        is_data_with_another_separator = max(map(text.count, ";,\t|")) > 2
        is_sentence = len(filled) == 1 and _SENTENCE.search(text[:200])
        is_aside = len(filled) == 1 and filled.keys().isdisjoint(self._layout.mapping.values())
        if (is_sentence or is_aside) and not is_data_with_another_separator:
            return Skip.NOTE
        return None

    def _is_total(self, filled: dict[int, str]) -> bool:
        labels = {at: plain(text) for at, text in filled.items() if _STARTS_AS_TOTAL.match(plain(text))}
        others = filled.keys() - labels.keys()
        # “Total Energies” is a share: a longer label counts only on a row that has nothing else required.
        needs_blank = self._anchors if any(map(_ONLY_TOTAL.fullmatch, labels.values())) else self._required
        return bool(labels) and others.isdisjoint(needs_blank)
