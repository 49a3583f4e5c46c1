"""Sorts a sheet's rows into data and the rest, one batch at a time."""

import csv
import re
from collections import defaultdict
from collections.abc import Iterator
from contextlib import closing
from enum import Enum, auto
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from frps_desktop.base.errors import InputError
from frps_desktop.base.language import Text
from frps_desktop.base.progress import Progress
from frps_desktop.base.units import Quantity, Unit
from frps_desktop.importers.files.sheets import Cell, Row, cell_text
from frps_desktop.importers.lists.sheet.layout import Layout
from frps_desktop.importers.values.spelling import Vocabulary, plain, spellings_of
from frps_desktop.importers.values.user_text import TOTAL_WORDS, says_total

ONLY_TOTAL = re.compile(rf"\W*{TOTAL_WORDS}( general| generaux| canton.*| produit.*| portefeuille.*)?\W*")
_SENTENCE = re.compile(r"[^\W\d]{2}.* |^(```|#|-{3}|\x1a)")
_FIGURE = re.compile(r"[-+(]?\d[\d\s.,/:%€)-]*")
_SUMMARY = re.compile(
    r"\W*(fin|eof|end|moyenne|average|min\w*|max\w*|nombre.*|nb .*|\d+ (lignes?|rows?).*)\W*"
)
_SHORTEST_NOTE = 5
_LONGEST_HEADING = 50
_QUICKLY_READ = 1_000_000


class Skip(Enum):
    EMPTY = auto()
    TOTAL = auto()
    UNNAMED_TOTAL = auto()
    HEADER = auto()
    NOTE = auto()
    TOO_LONG = auto()
    BY_RULE = auto()


class RowSorter:
    """Rows read = rows kept + rows skipped, from the row under the header."""

    def __init__(self, layout: Layout) -> None:
        self._layout, self._width = layout, len(layout.headers)
        columns = {at: layout.column(name) for name, at in layout.mapping.items()}
        self._columns = columns
        self._amounts = {at for at, c in columns.items() if c.unit.is_money or c.unit is Unit.COUNT}
        self._required = [at for at, c in sorted(columns.items()) if c.required and not c.unit.is_money]
        # A total or a note leaves blank the columns that cannot be summed.
        by_choice = [at for at in self._required if columns[at].choices]
        self._anchors = by_choice + [at for at in self._required if columns[at].unit is Unit.DATE]
        self._probe = 0 if layout.is_prophet else [*self._anchors, *self._required, *columns, 0][0]
        self._codes = {at: Vocabulary(spellings_of(c)) for at, c in columns.items() if c.choices}
        self._is_odd = lru_cache(maxsize=1_000)(self._is_odd_probe)
        self._header_cells = [*layout.sheet.head[max(0, layout.header_row) : layout.first_row]]
        self._row_rules = {rule.was: rule for rule in layout.rules.lines if not rule.column}
        self._merged = self._merged_across()
        lengths = [self._width, *map(len, layout.sample)]
        self._usual_length = max(lengths, key=lengths.count)
        self.skipped: dict[Skip, list[int]] = defaultdict(list)
        self.skipped[Skip.HEADER] += range(layout.header_row + 2, layout.first_row + 1)
        self.set_aside: dict[int, Row] = {}
        """The cells of the totals, the notes and the rows that are too long, by their numbers."""
        self.sections: dict[int, dict[str, str]] = {}
        """By row number, the headings that name a class or a phase, with the column that each could fill."""
        self.uneven: list[int] = []
        self.rewritten: list[int] = []
        self.kept = 0

    def batches(self, progress: Progress) -> Iterator[tuple[NDArray[np.int64], list[Row]]]:
        """Yield the rows kept, all as wide as the header, with their numbers."""
        sheet, done = self._layout.sheet, self._layout.first_row
        self._refuse_at_once()
        with closing(sheet.batches(done)) as batches:
            for batch in batches:
                progress(min(1.0, done / max(sheet.height, 1)))
                numbers = done + 1 + np.arange(len(batch))
                done += len(numbers)
                if dropped := self._dropped(batch, int(numbers[0])):
                    batch = [row for index, row in enumerate(batch) if index not in dropped]
                    numbers = np.delete(numbers, list(dropped))
                self.kept += len(batch)
                self._check_limit(self.kept)
                yield numbers, batch

    def text_of(self, row: Row) -> str:
        """Return a row as one line of text, by which a rule knows it."""
        return (self._layout.sheet.separator or ";").join(map(cell_text, row))

    def _merged_across(self) -> dict[int, list[range]]:
        """Return, by row number, the ranges in which one value stands for several rates, dates or codes."""
        found = defaultdict(list)
        for span in self._layout.sheet.merged:
            positions = range(span.left, min(span.right + 1, self._width))
            units = {self._columns[at].unit for at in positions if at in self._columns}
            is_shared = len(positions) > 1 and len(units) == 1 and not any(unit.is_money for unit in units)
            if is_shared and span.top >= self._layout.first_row:
                for index in range(span.top, min(span.bottom + 1, self._layout.sheet.height)):
                    found[index + 1].append(positions)
        return found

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

    def _dropped(self, batch: list[Row], first: int) -> set[int]:
        """Return the places of the rows that are not data, and bring the others to the header's width."""
        skips = self._follow_rules(batch, first) if self._row_rules else {}
        lengths, whole = list(map(len, batch)), list(batch)
        if set(lengths) != {self._width}:
            for index, row in enumerate(batch):
                if any(map(cell_text, row[self._width :])) and "extra_cells" not in self._layout.rules.accept:
                    skips.setdefault(index, Skip.TOO_LONG)
                batch[index] = row[: self._width] + [""] * (self._width - len(row))
        probes = [row[self._probe] for row in batch]
        if odd := set(filter(self._is_odd, set(probes))):
            for index in (index for index, probe in enumerate(probes) if probe in odd):
                skip = self._skip_of(whole[index])
                if skip and (index not in skips or (skip is Skip.NOTE and skips[index] is Skip.TOO_LONG)):
                    skips[index] = skip
        for index, skip in sorted(skips.items()):
            self.skipped[skip].append(first + index)
            if skip is Skip.NOTE and (heading := self._headed_by(whole[index])):
                self.sections[first + index] = heading
            if skip in (Skip.TOTAL, Skip.UNNAMED_TOTAL, Skip.NOTE, Skip.TOO_LONG):
                self.set_aside[first + index] = whole[index]
        if self._layout.sheet.separator and set(lengths) != {self._usual_length}:
            self.uneven += [
                first + i for i, n in enumerate(lengths) if n != self._usual_length and i not in skips
            ]
        for index in range(len(batch)) if self._merged else ():
            for positions in self._merged.get(first + index, ()):
                batch[index][positions.start : positions.stop] = [batch[index][positions.start]] * len(
                    positions
                )
        if self._layout.is_prophet:
            for row in batch:
                row[0] = cell_text(row[0]).removeprefix("*")
        return set(skips)

    def _follow_rules(self, batch: list[Row], first: int) -> dict[int, Skip]:
        """Rewrite the rows that the user has retyped, and return those that the user has left out."""
        skips = {}
        for index, row in enumerate(batch):
            rule = self._row_rules.get(self.text_of(row))
            if rule and rule.skip:
                skips[index] = Skip.BY_RULE
            elif rule:
                line = " ".join(str(rule.now).splitlines())
                batch[index] = [*next(csv.reader([line], delimiter=self._layout.sheet.separator or ";"), [])]
                self.rewritten.append(first + index)
        return skips

    def _is_odd_probe(self, probe: Cell) -> bool:
        """Tell, from one cell, whether its row needs a closer look."""
        text = cell_text(probe)
        if self._layout.is_prophet:
            return not text.startswith("*")
        if self._probe in self._codes:
            return self._codes[self._probe].find(text) is None
        return not _FIGURE.fullmatch(text)

    def _skip_of(self, row: Row) -> Skip | None:
        filled = {at: text for at, cell in enumerate(row) if cell != "" and (text := cell_text(cell))}
        if not any(text.strip("-=_+") for text in filled.values()):
            return Skip.EMPTY
        for header in self._header_cells:
            if all(at < len(header) and cell_text(header[at]) == text for at, text in filled.items()):
                return Skip.HEADER
        if self._layout.is_prophet:
            return Skip.NOTE
        is_summary = _SUMMARY.fullmatch(plain(next(iter(filled.values())))) and filled.keys().isdisjoint(
            self._anchors
        )
        if is_summary or self._headed_by(row):
            return Skip.NOTE
        if self._is_total(filled):
            return Skip.TOTAL
        if filled.keys() <= self._amounts and self._anchors and not self._is_sentence(filled):
            return Skip.UNNAMED_TOTAL
        return Skip.NOTE if self._is_note(filled) else None

    def _headed_by(self, row: Row) -> dict[str, str]:
        """Return the column that a row fills for its section, if its only cell names a class or a phase."""
        texts = [text for text in map(cell_text, row) if text]
        if (
            len(texts) != 1
            or len(texts[0]) > _LONGEST_HEADING
            or re.search(r"\d", texts[0])
            or says_total(texts[0])
        ):
            return {}
        coded = (column for column in self._layout.kind.columns if column.name in ("class", "phase"))
        return {
            column.name: texts[0]
            for column in coded
            if Vocabulary(spellings_of(column)).find(texts[0]) or (column.decode and column.decode(texts[0]))
        }

    def _is_sentence(self, filled: dict[int, str]) -> bool:
        return len(filled) == 1 and bool(_SENTENCE.search(next(iter(filled.values()))[:200]))

    def _is_note(self, filled: dict[int, str]) -> bool:
        texts = list(filled.values())
        if len(texts) == 1:
            pieces = max((texts[0].split(separator) for separator in ";,\t|"), key=len)
            figures = sum(bool(_FIGURE.fullmatch(piece.strip(' "'))) for piece in pieces)
            is_data_with_another_separator = len(pieces) > 3 and figures > 1
            is_aside = filled.keys().isdisjoint(self._columns)
            return (self._is_sentence(filled) or is_aside) and not is_data_with_another_separator
        # The commas of a footnote cut it into cells, none of which is a figure or a code.
        has_data = any(map(_FIGURE.fullmatch, texts)) or any(
            at in self._codes and self._codes[at].find(text) is not None for at, text in filled.items()
        )
        is_prose = " " in texts[0] and len(" ".join(texts).split()) >= _SHORTEST_NOTE
        return is_prose and not has_data

    def _is_total(self, filled: dict[int, str]) -> bool:
        labels = {at: plain(text) for at, text in filled.items() if says_total(text)}
        others = filled.keys() - labels.keys()
        # “Total Energies” is a share: a longer label counts only on a row that has nothing else required.
        needs_blank = self._anchors if any(map(ONLY_TOTAL.fullmatch, labels.values())) else self._required
        return bool(labels) and others.isdisjoint(needs_blank)
